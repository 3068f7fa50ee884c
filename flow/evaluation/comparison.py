"""Error rates and area of several decoders, side by side."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ldpcgen.design import Design, Family
from ldpcgen.design.standards.catalog import outer_code_of
from ldpcgen.design.support import defaults
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.rtl import Hardware
from ldpcgen.rtl.core import Core
from ldpcgen.rtl.decoders.folded.nodes import can_be_folded
from ldpcgen.rtl.hardware import architectures_of
from ldpcgen.sim.floor.estimate import floor_path, stored_floor
from ldpcgen.sim.montecarlo.error_rates import Point, required_ebn0
from ldpcgen.sim.montecarlo.loss import sum_product_for
from ldpcgen.sim.montecarlo.results_file import results_path, stored_points
from ldpcgen.sim.montecarlo.simulation import open_simulator
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import waterfall

from ..synth.area import Synthesis, synthesize
from ..synth.targets import choose_target
from .rows import Comparison, Row, Survey

# Edges times iterations for a point of a candidate's sum-product curves: some seconds.
_SUM_PRODUCT_WORK = 10**10
# More curves than this get no legend, and are coloured by their code rate.
MOST_LABELLED_CURVES = 12


@dataclass(frozen=True)
class Candidate:
    """A design or a family, and the circuits to build of it.

    Error counts are kept in the file `results`, or else in one file for each code `beside` that
    design file.
    """

    name: str
    design: Design | Family
    hardware: Sequence[Hardware] = field(default_factory=lambda: [Hardware()])
    results: PathLike | None = None
    beside: PathLike | None = None

    def members(self) -> Iterator[tuple[Design, PathLike | None]]:
        """The design for each code, and the file of its error counts."""
        for member in map(self.design.member, self.design.codes):
            yield member, self.results or (self.beside and results_path(self.beside, member))


def compare(
    candidates: Sequence[Candidate],
    *,
    target_fer: float = defaults.TARGET_FER,
    errors: int = defaults.ERRORS,
    max_frames: int = defaults.MAX_FRAMES,
    target: str | None = None,
    liberty: PathLike | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = no_progress,
    outer_errors: int | None = None,
) -> Comparison:
    """Simulate each candidate's codes down to `target_fer`, and synthesize its circuits.

    `outer_errors` is by default what the BCH code of a DVB code corrects, and else 0.
    The other options are those of `simulate` and `synthesize`.
    """
    require_range("the target FER", target_fer, 1e-15, 0.5)
    stop, size = Stop(errors, max_frames), choose_target(target, liberty).size
    # Building every top first refuses a wrong option before time is spent.
    circuits = [
        [(hardware, hardware.decoder(c.design)) for hardware in circuits_of(c.design, c.hardware)]
        for c in candidates
    ]
    rows: list[Row] = []
    family, curves_of = None, _Curves(target_fer, stop, seed, jobs, outer_errors, progress).of
    for candidate, tops in zip(candidates, circuits, strict=True):
        design = candidate.design
        curves = list(curves_of(candidate))
        if not tops:
            rows += curves
        for hardware, top in tops:
            named = within(progress, candidate.name)
            area = synthesize(design, hardware, target=target, liberty=liberty, progress=named)
            rows += [_in_circuit(curve, hardware, top, area) for curve in curves]
        if design.switches_codes and len(candidates) == len(tops) == 1:
            family = design
    return Comparison(target_fer, size, tuple(rows), family)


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


@dataclass(frozen=True)
class _Curves:
    """Simulates curves down to `fer`."""

    fer: float
    stop: Stop
    seed: int
    jobs: int | None
    outer_errors: int | None
    progress: Progress
    _sum_product: dict[str, tuple[Point, ...]] = field(default_factory=dict)

    def of(self, candidate: Candidate) -> Iterator[Row]:
        """A row without a circuit for each of the candidate's codes."""
        count = len(candidate.design.codes)
        for number, (design, results) in enumerate(candidate.members(), 1):
            name = candidate.name if count == 1 else f"{design.code.name} ({number} of {count})"
            mended = counted_outer_errors(design, self.outer_errors)
            curve = self._curve(name, design, self.stop, results, mended)
            # Points of earlier runs are drawn, but may have too few errors to decide the crossing.
            ebn0 = required_ebn0(curve, self.fer)
            stored = stored_points(results, design, mended).values()
            points = {p.ebn0: p for p in (*curve, *stored) if p.seed == self.seed}
            # The floor's estimate knows no outer code.
            floor = stored_floor(floor_path(results) if results and not mended else None, design)
            yield Row(
                name,
                design,
                tuple(point for _, point in sorted(points.items())),
                ebn0,
                margin=0.0 if ebn0 is None else crossing_margin(curve, ebn0),
                floor=tuple(p for _, p in sorted(floor.items()) if p.seed == self.seed and p.fer),
                waterfall=curve,
                sum_product=self._reference(design, count, mended),
                outer_errors=mended,
            )

    def _curve(
        self, name: str, design: Design, stop: Stop, results: PathLike | None, mended: int
    ) -> tuple[Point, ...]:
        options: dict[str, Any] = {"seed": self.seed, "jobs": self.jobs, "outer_errors": mended}
        progress = within(self.progress, name)
        with open_simulator(design, **options, results=results, progress=progress) as simulator:
            return tuple(waterfall(simulator, self.fer, stop))

    def _reference(self, design: Design, codes: int, mended: int) -> tuple[Point, ...]:
        """Sum-product is slow, so its curve may end sooner. A large family's plot has none."""
        if not design.kind.quantized or codes > MOST_LABELLED_CURVES:
            return ()
        reference = sum_product_for(design)
        key = reference.model_copy(update={"design_ebn0": None}).fingerprint
        if key not in self._sum_product:
            work = _SUM_PRODUCT_WORK // codes // (design.code.edges * design.iterations)
            name = f"sum-product for {design.code.name}"
            stop = Stop(min(self.stop.errors, 200), min(self.stop.max_frames, max(work, 512)))
            self._sum_product[key] = self._curve(name, reference, stop, None, mended)
        return self._sum_product[key]


def counted_outer_errors(design: Design, chosen: int | None) -> int:
    outer = outer_code_of(design.code) if chosen is None else None
    return outer.errors if outer else chosen or 0


def _in_circuit(curve: Row, hardware: Hardware, top: Core, area: Synthesis) -> Row:
    code, iterations = curve.design.code.name, curve.design.iterations
    timing, counts = top.member_timing(code), range(1, iterations + 1)
    mean_period = float(
        np.interp(curve.mean_iterations or 1, counts, [*map(timing.period, counts)])
    )
    return replace(
        curve,
        hardware=hardware,
        synthesis=area,
        bits_per_clock=top.throughput(code),
        message_wires=top.message_wires,
        core_label=top.label,
        mean_bits_per_clock=curve.design.code.k / mean_period,
        clocks=(timing.per_iteration, timing.latency(iterations), timing.period(iterations)),
    )


def circuits_of(
    design: Design | Family,
    options: Sequence[Hardware],
    *,
    among: Sequence[Design | Family] = (),
    skip_unfoldable: bool = False,
) -> list[Hardware]:
    """The circuits to build of a design: the `options` that suit it, or else its default.

    `among` are all designs that get these options. If any of them is folded by default, a
    parallelism without an architecture is meant for those alone.
    """
    architectures = architectures_of(design)
    folded_only = architectures == ["folded"]
    if not folded_only and any(
        other.kind.quantized and architectures_of(other) == ["folded"] for other in among
    ):
        options = [each for each in options if each.arch_is_chosen] or [Hardware()]
    circuits = [each.suited(design) for each in options]
    if not design.kind.quantized:
        return []
    if design.switches_codes:
        # A family is reported alone, so an architecture that it lacks is the user's mistake.
        return circuits
    if folded_only and design.blocks.lifting == 1:
        warn(f"{design.code.name} is not quasi-cyclic, so a {design.schedule} design has no area")
        return []
    if skip_unfoldable and not can_be_folded(design):
        circuits = [each for each in circuits if each.arch != "folded"]
    suitable = [each for each in circuits if each.arch in architectures]
    return suitable or [replace(each, arch=architectures[0]) for each in circuits[:1]]


def crossing_margin(curve: Sequence[Point], ebn0: float) -> float:
    """The half-width in dB of a 95% interval for `ebn0`, where the curve crosses some FER."""
    measured = [point for point in curve if not point.upper_bound]
    left, right = next(
        (a, b) for a, b in pairwise(measured) if a.ebn0 <= ebn0 <= b.ebn0 + 1e-9 and a.fer > b.fer
    )
    gap = right.ebn0 - left.ebn0
    share = (ebn0 - left.ebn0) / gap
    variance = (1 - share) ** 2 / left.frame_errors + share**2 / right.frame_errors
    return 1.96 * math.sqrt(variance) * gap / math.log(left.fer / right.fer)
