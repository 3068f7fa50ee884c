import ldpcgen
from ldpcgen.design.support import defaults
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..command import Output, TypedOptions, flag, option


def synth(
    file: o.DesignFile,
    circuit: o.UnnamedHardware,
    target: o.TargetOptions,
    progress: Progress,
    typed: TypedOptions,
    nodes_only: bool = flag("--nodes-only", "Leave the whole decoder out."),
    place: bool = flag("--place", "Place and route with nextpnr; for --target ecp5."),
    device: str = option("The ECP5 to place on: 12k, 25k, 45k or 85k.", "85k"),
    clock_mhz: float = option("The clock that placement aims at.", defaults.CLOCK_MHZ),
) -> Output:
    """Count gates, LUTs or cell area with Yosys."""
    if place and (target.target != "ecp5" or nodes_only or target.liberty):
        raise ldpcgen.InputError("--place needs --target ecp5, and the whole decoder")
    if not place:
        typed.warn_unused("without --place", "device", "clock_mhz")
    if nodes_only:
        typed.warn_unused("with --nodes-only", *vars(circuit))
    design, hardware = o.load_design_file(file), circuit.hardware()
    placement = Output({})
    if place:
        placed = ldpcgen.place_and_route(
            design, hardware, device=device, clock_mhz=clock_mhz, progress=progress
        )
        placement = summaries.placement(placed)
    result = ldpcgen.synthesize(
        design, hardware, **target.arguments(), nodes_only=nodes_only, progress=progress
    )
    return summaries.synthesis(design, result) + placement
