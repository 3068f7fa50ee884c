from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

import ldpcgen
from ldpcgen.design.support.progress import Progress

from .. import families, summaries
from .. import options as o
from ..terminal import Answer
from ..unused import Typed


def verify(
    file: o.DesignFile,
    circuit: o.UnnamedHardware,
    bench: o.BenchOptions,
    progress: Progress,
    typed: Typed,
    netlist: Annotated[
        bool, Option("--netlist", help="Check the synthesized gates instead.")
    ] = False,
    seed: o.Seed = 0,
    code: families.MemberName = None,
    waveform: Annotated[Path, Option(help="Where a mismatch leaves one.")] = Path(
        "build/mismatch.vcd"
    ),
) -> Answer:
    """Check the Verilog against the golden model, bit for bit."""
    o.require_other_file(waveform, file, bench.replay or file)
    design, hardware, settings = families.load(file), circuit.hardware(), bench.given()
    if bench.replay:
        typed.unused("with --replay", "frames")
        member = families.MemberOptions(code).chosen(design)
        rows = ldpcgen.load_failures(bench.replay, member)
        settings["replay"] = rows if member is design else [(member.code.name, rows)]
    else:
        typed.unused("without --replay", "code")
    result = ldpcgen.verify(
        design,
        hardware,
        **settings,
        netlist=netlist,
        seed=seed,
        waveform=waveform,
        progress=progress,
    )
    return Answer(asdict(result), *summaries.verification_lines(result), failed=not result.passed)
