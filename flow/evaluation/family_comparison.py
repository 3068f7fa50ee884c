"""Error rates, clocks and throughput of every code of a family, and the area of its core."""

from dataclasses import dataclass
from typing import Any

from ldpcgen.design import Family
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.rtl import Hardware
from ldpcgen.sim.montecarlo.error_rates import Point, required_ebn0
from ldpcgen.sim.montecarlo.results_file import results_path
from ldpcgen.sim.montecarlo.simulation import open_simulator
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import waterfall

from ..synth.area import Synthesis, synthesize
from ..synth.targets import choose_target


@dataclass(frozen=True)
class Survey:
    """`rows` has flat figures for each code, as in the CSV file, and `curves` its points."""

    family: Family
    architecture: str
    target_fer: float
    rows: tuple[dict[str, Any], ...]
    curves: tuple[tuple[Point, ...], ...]
    synthesis: Synthesis


def survey(
    family: Family,
    hardware: Hardware | None = None,
    *,
    beside: PathLike | None = None,
    target_fer: float = defaults.TARGET_FER,
    errors: int = defaults.ERRORS,
    max_frames: int = defaults.MAX_FRAMES,
    target: str | None = None,
    liberty: PathLike | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Survey:
    """Simulate each code down to `target_fer`, with all its rows, and synthesize the core.

    Error counts are kept `beside` that file. The other options are those of `compare`.
    """
    require_range("the target FER", target_fer, 1e-15, 0.5)
    stop, core = Stop(errors, max_frames), (hardware or Hardware()).decoder(family)
    choose_target(target, liberty)
    rows, curves = [], []
    for number, name in enumerate(family.codes, 1):
        design, timing = family.member(name), core.timing(name)
        results = beside and results_path(beside, design)
        told = within(progress, f"{name} ({number} of {len(family.codes)})")
        with open_simulator(design, seed=seed, jobs=jobs, results=results, progress=told) as each:
            curves.append(tuple(waterfall(each, target_fer, stop)))
        needed, code = required_ebn0(curves[-1], target_fer), design.code
        usual = min(curves[-1], key=lambda point: abs(point.ebn0 - (needed or 99)))
        rows.append(
            {
                "code": name,
                "n": code.n,
                "k": code.k,
                "rate": round(code.rate, 4),
                "lifting": code.blocks.lifting,
                "ebn0": needed and round(needed, 4),
                "mean_iterations": round(usual.mean_iterations, 2),
                "clocks_a_pass": timing.per_pass,
                "latency": timing.latency(family.iterations),
                "period": timing.period(family.iterations),
                "bits_per_clock": round(core.throughput(name), 4),
            }
        )
    area = synthesize(family, hardware, target=target, liberty=liberty, progress=progress)
    return Survey(family, core.label, target_fer, tuple(rows), tuple(curves), area)
