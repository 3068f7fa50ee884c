from pathlib import Path

import ldpcgen
from ldpcgen.design.support import defaults

from .. import options as o
from .. import summaries
from ..command import Output, option


def verilog(
    file: o.DesignFile,
    output: o.Folder = Path("build/rtl"),
    *,
    circuit: o.HardwareOptions,
    clock_mhz: float = option("For the clock constraint.", defaults.CLOCK_MHZ),
    force: o.Force = False,
) -> Output:
    """Write Verilog, its file list and interface sheet, and a testbench with vectors."""
    o.require_other_file(output / f"{circuit.top}.json", file)
    hardware, design = circuit.hardware(), o.load_design_file(file)
    if not design.switches_codes:
        circuit.warn_of_size(design.code, design.schedule)
    export = ldpcgen.export(design, output, hardware, clock_mhz=clock_mhz, force=force)
    return Output(
        {key: getattr(export, key) for key in ("top", "folder", "files", "other_files")},
        f"Wrote {len(export.files)} Verilog files to {output}, listed in {export.top}.f",
        f"The top is {export.top}; its interface sheet is {output / export.top}.md",
    ) + summaries.llr_scale(design, export, hardware)
