from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from ldpcgen.design import InputError
from ldpcgen.design.support import defaults
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..command import Output, TypedOptions, option
from ..design_options import read_family


def fit(
    code: o.CodesSource,
    throughput: float = option("Information Mb/s, when every iteration runs.", ..., metavar="MBPS"),
    clock_mhz: float | None = option("The clock. [default: what the --device reaches]"),
    device: str | None = option("An ECP5 to place on: 12k, 25k, 45k or 85k."),
    target_fer: float = option("The highest frame error rate.", defaults.TARGET_FER),
    ebn0: float | None = option("Where that rate is required, in dB."),
    max_loss: float = option("Or else so many dB from sum-product.", 0.5, metavar="DB"),
    channel: str = option(o.CHANNELS, "awgn", metavar="NAME|FILE"),
    member: o.MemberName = None,
    output: o.Folder = Path("build/fit"),
    *,
    target: o.TargetOptions,
    code_options: o.CodeOptions,
    circuit: Annotated[o.HardwareOptions, {"parallelism", "llr_scale"}],
    jobs: o.Jobs = None,
    force: o.Force = False,
    progress: Progress,
    typed: TypedOptions,
) -> Output:
    """Find the smallest decoder, of any --arch, that meets a requirement; then run the flow."""
    from ldpcgen.design.families.sources import names_a_family
    from ldpcgen.flows import fitting, requirement, search

    if ebn0 is not None and "max_loss" in typed:
        raise InputError("--ebn0 and --max-loss both say where the FER is required; give one")
    if device and (target.liberty or target.target not in (None, "ecp5")):
        raise InputError("a --device is an ECP5; for another target, give --clock-mhz instead")
    need = requirement.Requirement(
        throughput, clock_mhz, device, target_fer, ebn0, max_loss, member
    )
    o.require_other_file(output / "design.json", code)
    is_family = names_a_family(code)
    source = read_family(code, code_options, channel) if is_family else code_options.read(code).code
    cells = {"target": "ecp5"} if device else target.arguments()
    options = source, channel, need, circuit.hardware(), cells, jobs, progress
    found = fitting.fit(search.Search(*options), output, force=force)
    met = all(each.met for each in found.findings)
    data = {"met": met, "requirements": [each._asdict() for each in found.findings]}
    verdict = Output(data, requirement.findings_table(found.findings), failed=not met)
    if not (found.circuit and found.run):
        return Output({}, "No decoder meets the requirement. These came nearest:") + verdict
    design, hardware = found.circuit
    chosen = {key: asdict(hardware)[key] for key in ("arch", "parallelism", "lanes")}
    flags = " ".join(f"--{key} {value}" for key, value in chosen.items() if value)
    heading = Output(design.summary() | chosen, design.description, f"Hardware: {flags}", "")
    placement = summaries.placement(found.placement) if found.placement else Output({})
    return heading + summaries.whole_run(design, hardware, found.run) + placement + verdict
