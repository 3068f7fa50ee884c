"""The whole flow for one design."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ldpcgen.design import Design, Family, InputError, save_design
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

from ..evaluation.against_baseline import Saving, saving
from ..evaluation.comparison import Candidate, Comparison, Row, compare
from ..handover.export_folder import Handover, export, require_room
from ..handover.verification import MAX_FRAMES, verify
from ..report.page import write_comparison
from ..synth.yosys import warming_up
from .background import in_background

# Edges times frames for one point: about 10 s of one core.
_WORK_PER_POINT = 10**10


@dataclass(frozen=True)
class Run:
    """What `run` found, and the paths that it `made`. `bp` has no export and no verification.

    With a baseline, that is the second row of `comparison`, and there is a `saving`.
    """

    row: Row
    export: Handover | None
    verification: Verification | None
    made: dict[str, Path]
    comparison: Comparison | None = None
    saving: Saving | None = None


def run(
    design: Design,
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
    progress: Progress = no_progress,
) -> Run:
    """Save a design in `folder`, simulate it, export, verify and synthesize it, and report.

    The curve goes down to FER 1e-3, and has the points `ebn0` besides. A `baseline` is saved,
    simulated and synthesized in the same hardware, and stands beside the design in the report.
    The other options are those of `simulate`, `export` and `verify`.
    """
    hardware, target = hardware or Hardware(), Path(folder)
    if max_frames is None:
        max_frames = _WORK_PER_POINT // design.code.edges
    limits: dict[str, Any] = {"errors": errors, "max_frames": max_frames, "seed": seed}
    bench: dict[str, Any] = {"frames": frames, "simulator": simulator}
    designs = {"design": design} | ({"baseline": baseline} if baseline else {})
    if baseline:
        _require_comparable(design, baseline, hardware)
        require_writable(target / "baseline.json")
    require_runnable(design, target, hardware, ebn0=ebn0, **limits, **bench, jobs=jobs, force=force)
    files = {name: target / f"{name}.json" for name in designs}
    candidates = [
        Candidate(name, each, [hardware], results_path(files[name], each))
        for name, each in designs.items()
    ]
    made = files | {"results": results_path(files["design"], design)}

    exported: Handover | None = None
    verification: Verification | None = None

    def measure(told: Progress) -> Comparison:
        for each in candidates:
            named = within(told, each.name)
            simulate(each.design, ebn0, **limits, jobs=jobs, results=each.results, progress=named)
        comparison = compare(candidates, **limits, jobs=jobs, progress=told)
        if exported and not verification:
            told("still verifying", 0)
        return comparison

    with warming_up() if design.kind.quantized else nullcontext():
        if design.kind.quantized:
            progress("writing Verilog", 0)
            exported = export(design, target / "rtl", hardware, force=force)
            sheet = exported.folder / f"{exported.top}.md"
            made |= {"verilog": exported.folder, "interface sheet": sheet}
        for name, each in designs.items():
            save_design(each, files[name])
        with in_background(measure, progress) as measured:
            if exported:
                waveform = target / "mismatch.vcd"
                verification = verify(
                    design, exported, **bench, seed=seed, waveform=waveform, progress=progress
                )
            comparison = measured()
    made["table"], made["report"] = write_comparison(comparison, target)
    row, *others = comparison.rows
    saved = saving(row, others[0], comparison.target_fer) if others else None
    return Run(row, exported, verification, made, comparison, saved)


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
    nodes = design.member(design.codes[0]) if isinstance(design, Family) else design
    for value in ebn0:
        nodes.channel.require_snr(value)
    if nodes.kind.quantized:
        choose_simulator(simulator)
        hardware.decoder(design)
        require_room(folder / "rtl", hardware.top, force=force)
    for name in ("design.json", "compare.csv", "compare.html"):
        require_writable(folder / name)


def _require_comparable(design: Design, baseline: Design, hardware: Hardware) -> None:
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
