"""The view of a family's `Comparison` by code: error rates, clocks and throughput."""

from dataclasses import dataclass
from typing import Any

from ldpcgen.design import Family
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.progress import Progress, no_progress
from ldpcgen.rtl import Hardware
from ldpcgen.sim.montecarlo.error_rates import Point

from ..synth.area import Synthesis
from .comparison import Candidate, compare
from .rows import Comparison, Row, rounded


@dataclass(frozen=True)
class Survey:
    """`rows` has flat figures for each code, as in the CSV file, and `curves` its points."""

    family: Family
    architecture: str
    target_fer: float
    rows: tuple[dict[str, Any], ...]
    curves: tuple[tuple[Point, ...], ...]
    synthesis: Synthesis
    sum_product: tuple[tuple[Point, ...], ...] = ()
    remark: str = ""

    @classmethod
    def of(cls, comparison: Comparison) -> "Survey":
        """The view of a comparison that has a `family`."""
        family, rows = comparison.family, comparison.rows
        assert family and rows[0].synthesis
        figures, curves = tuple(map(_code_figures, rows)), tuple(row.waterfall for row in rows)
        core, area = rows[0].core_label, rows[0].synthesis
        references = tuple(row.sum_product for row in rows)
        fer, remark = comparison.target_fer, comparison.remark
        return cls(family, core, fer, figures, curves, area, references, remark)


def _code_figures(row: Row) -> dict[str, Any]:
    code = row.design.code
    return {
        "code": code.name,
        "n": code.n,
        "k": code.k,
        "rate": rounded(code.rate),
        "lifting": code.blocks.lifting,
        "ebn0": rounded(row.ebn0),
        "mean_iterations": row.mean_iterations,
        **dict(zip(("clocks_a_pass", "latency", "period"), row.clocks, strict=True)),
        "bits_per_clock": rounded(row.bits_per_clock),
        **row.further_figures(),
    }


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
    comparison = compare(
        [Candidate(family.name, family, [hardware or Hardware()], beside=beside)],
        target_fer=target_fer,
        errors=errors,
        max_frames=max_frames,
        target=target,
        liberty=liberty,
        seed=seed,
        jobs=jobs,
        progress=progress,
    )
    return Survey.of(comparison)
