"""The whole flow for one design or family."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ldpcgen.design import Design, Family, InputError
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import PathLike, require_writable
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.rtl import Hardware
from ldpcgen.sim.bench.hdl_simulators import choose_simulator
from ldpcgen.sim.bench.verdict import Verification
from ldpcgen.sim.montecarlo.results_file import results_path
from ldpcgen.sim.montecarlo.simulation import simulate
from ldpcgen.sim.montecarlo.stopping import Stop

from ..evaluation.against_baseline import BaselineResult, against_baseline
from ..evaluation.comparison import Candidate, compare, counted_outer_errors
from ..evaluation.rows import Comparison, Row
from ..evaluation.stated_loss import Loss, stated_loss
from ..handover.export_folder import Handover, export, require_room
from ..handover.verification import MAX_FRAMES, verify
from ..report.page import write_comparison
from ..synth.yosys import warming_up

# Edges times frames for one point: about 10 s of one core.
_WORK_PER_POINT = 10**10


@dataclass(frozen=True)
class Run:
    """The results of `run`, and the paths that it `made`. `bp` has no export and no verification.

    `row` is the first of `comparison`, which for a family has one for each code. A baseline is the
    second row, and `saving` has the design's area and gain relative to it. `loss` is against
    sum-product.
    """

    row: Row
    export: Handover | None
    verification: Verification | None
    made: dict[str, Path]
    comparison: Comparison
    saving: BaselineResult | None
    loss: Loss


def run(
    design: Design | Family,
    folder: PathLike,
    hardware: Hardware | None = None,
    *,
    baseline: Design | None = None,
    ebn0: Sequence[float] = (),
    errors: int = defaults.ERRORS,
    max_frames: int | None = None,
    frames: int = defaults.VERIFIED_FRAMES,
    simulator: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    force: bool = False,
    clock_mhz: float = defaults.CLOCK_MHZ,
    target: str | None = None,
    liberty: PathLike | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Save a design or family in `folder`; simulate, export, verify and synthesize it; report.

    Each curve goes down to FER 1e-3, and has the points `ebn0` besides. A `baseline` is saved,
    simulated and synthesized in the same hardware, and stands beside the design in the report.
    The other options are those of `simulate`, `export`, `verify` and `synthesize`.
    """
    hardware, folder = hardware or Hardware(), Path(folder)
    designs = {"design": design}
    if baseline:
        _require_comparable(design, baseline, hardware)
        require_writable(folder / "baseline.json")
        designs["baseline"] = baseline
    paths = {name: folder / f"{name}.json" for name in designs}
    default_frames = defaults.MAX_FRAMES
    if not design.switches_codes:
        default_frames = _WORK_PER_POINT // design.code.edges
        paths["results"] = results_path(paths["design"], design)
    budget: dict[str, Any] = {"errors": errors, "seed": seed, "jobs": jobs}
    budget["max_frames"] = default_frames if max_frames is None else max_frames
    bench: dict[str, Any] = {"frames": frames, "simulator": simulator}
    require_runnable(design, folder, hardware, ebn0=ebn0, **budget, **bench, force=force)
    candidates = [
        Candidate(name, each, [hardware], beside=paths[name]) for name, each in designs.items()
    ]
    exported: Handover | None = None
    verification: Verification | None = None
    with warming_up(design.kind.quantized):
        if design.kind.quantized:
            progress("writing Verilog", 0)
            exported = export(design, folder / "rtl", hardware, clock_mhz=clock_mhz, force=force)
            paths["verilog"] = exported.folder
            paths["interface sheet"] = exported.folder / f"{exported.top}.md"
        for name, each in designs.items():
            each.save(paths[name])
        if exported:
            bench |= {"seed": seed, "waveform": folder / "mismatch.vcd"}
            verification = verify(design, exported, **bench, progress=progress)
        for candidate in candidates:
            named = within(progress, candidate.name)
            for member, results in candidate.members():
                mended = counted_outer_errors(member, None)
                simulate(
                    member, ebn0, **budget, outer_errors=mended, results=results, progress=named
                )
        comparison = compare(
            candidates, **budget, target=target, liberty=liberty, progress=progress
        )
    loss = stated_loss(design, jobs, progress)
    comparison = replace(comparison, remark=loss.sentence)
    paths["table"], paths["report"] = write_comparison(comparison, folder)
    rows = comparison.rows
    relative = against_baseline(rows[0], rows[1], comparison.target_fer) if baseline else None
    return Run(rows[0], exported, verification, paths, comparison, relative, loss)


def require_runnable(
    design: Design | Family,
    folder: Path,
    hardware: Hardware,
    *,
    ebn0: Sequence[float],
    errors: int,
    max_frames: int = defaults.MAX_FRAMES,
    frames: int,
    simulator: str | None = None,
    seed: int,
    jobs: int | None = None,
    force: bool,
) -> None:
    """Refuse what `run` would, whatever the design's tables are. That can precede tuning."""
    Stop(errors, max_frames)
    require_range("the number of frames", frames, 1, MAX_FRAMES)
    require_range("the seed", seed, 0, 2**63 - 1)
    require_range("the number of jobs", 1 if jobs is None else jobs, 1, 1024)
    for value in ebn0:
        design.member(design.codes[0]).channel.require_snr(value)
    if design.kind.quantized:
        choose_simulator(simulator)
        hardware.decoder(design)
        require_room(folder / "rtl", hardware.top, force=force)
    for name in ("design.json", "compare.csv", "compare.html"):
        require_writable(folder / name)


def _require_comparable(design: Design | Family, baseline: Design, hardware: Hardware) -> None:
    if design.switches_codes:
        raise InputError("a family has a report of its own; drop the baseline")
    for each in (design, baseline):
        each.require_quantized("area to compare")
    codes = [each.code.model_dump(exclude={"name"}) for each in (design, baseline)]
    if codes[0] != codes[1]:
        raise InputError("the baseline is for another code; design it for the same one")
    if design.channel_model != baseline.channel_model:
        raise InputError("the baseline is for another channel; design it for the same one")
    try:
        hardware.decoder(baseline)
    except InputError as error:
        raise InputError(f"for the baseline, {error}") from None
