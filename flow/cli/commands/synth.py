from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

from typer import Option

import ldpcgen
from ldpcgen.design.support import defaults
from ldpcgen.design.support.progress import Progress

from .. import families, summaries
from .. import options as o
from ..terminal import Answer, Paragraph
from ..unused import Typed

if TYPE_CHECKING:
    from ldpcgen.synth.placement import Placement


def synth(
    file: o.DesignFile,
    circuit: o.UnnamedHardware,
    cells: o.TargetOptions,
    progress: Progress,
    typed: Typed,
    nodes_only: Annotated[
        bool, Option("--nodes-only", help="Leave the whole decoder out.")
    ] = False,
    place: Annotated[
        bool, Option("--place", help="Place and route with nextpnr; for --target ecp5.")
    ] = False,
    device: Annotated[str, Option(help="The ECP5 to place on: 12k, 25k, 45k or 85k.")] = "85k",
    clock_mhz: Annotated[
        float, Option(help="The clock that placement aims at.")
    ] = defaults.CLOCK_MHZ,
) -> Answer:
    """Count gates, LUTs or cell area with Yosys."""
    if place and (cells.target != "ecp5" or nodes_only or cells.liberty):
        raise ldpcgen.InputError("--place needs --target ecp5, and the whole decoder")
    if not place:
        typed.unused("without --place", "device", "clock_mhz")
    if nodes_only:
        typed.unused("with --nodes-only", *vars(circuit))
    design, hardware, placed = families.load(file), circuit.hardware(), None
    if place:
        placed = ldpcgen.place_and_route(
            design, hardware, device=device, clock_mhz=clock_mhz, progress=progress
        )
    result = ldpcgen.synthesize(
        design, hardware, **cells.given(), nodes_only=nodes_only, progress=progress
    )
    data, paragraphs = (
        asdict(result),
        summaries.synthesis_paragraphs(result, of_family=isinstance(design, ldpcgen.Family)),
    )
    if placed:
        data["placement"] = asdict(placed)
        paragraphs += _placement_paragraphs(placed)
    return Answer(data, *paragraphs, failed=bool(placed and not placed.fits))


def _placement_paragraphs(placed: "Placement") -> list[Paragraph]:
    table = [[f"ECP5 {placed.device}", "used", "available"]]
    table += [
        [name.replace("_", " "), *(f"{n:,.0f}" for n in each.values())]
        for name, each in placed.utilization.items()
    ]
    if not placed.fits:
        advice = "No folded decoder of this code would either; try a larger device or fewer bits."
        if placed.fitting_parallelism:
            advice = f"It would with --arch folded --parallelism {placed.fitting_parallelism}."
        return [table, f"The design does not fit. {advice}"]
    speed = (
        f"{placed.fmax_mhz:.1f} MHz, which gives {placed.throughput_mbps:.1f} Mb/s of information"
    )
    return [table, f"Placed and routed: Fmax is {speed} when every iteration runs."]
