from pathlib import Path
from typing import Annotated

from typer import Option

import ldpcgen
from ldpcgen.design.support import defaults

from .. import families, summaries
from .. import options as o
from ..terminal import Answer


def verilog(
    file: o.DesignFile,
    output: o.Folder = Path("build/rtl"),
    *,
    circuit: o.HardwareOptions,
    clock_mhz: Annotated[float, Option(help="For the clock constraint.")] = defaults.CLOCK_MHZ,
    force: o.Force = False,
) -> Answer:
    """Write Verilog, its file list and interface sheet, and a testbench with vectors."""
    o.require_other_file(output / f"{circuit.top}.json", file)
    hardware, design = circuit.hardware(), families.load(file)
    made = ldpcgen.export(design, output, hardware, clock_mhz=clock_mhz, force=force)
    scale, choice = summaries.llr_scale(made, hardware)
    return Answer(
        {key: getattr(made, key) for key in ("top", "folder", "files", "other_files")} | scale,
        f"Wrote {len(made.files)} Verilog files to {output}, listed in {made.top}.f",
        f"The top is {made.top}; its interface sheet is {output / made.top}.md",
        *choice,
    )
