"""Error rates and area of several decoders, side by side."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from ldpcgen.design import Design, Family
from ldpcgen.design.support import defaults
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.rtl import Hardware
from ldpcgen.rtl.decoders.base import DecoderCore
from ldpcgen.rtl.decoders.folded.nodes import can_be_folded
from ldpcgen.rtl.hardware import architectures_of
from ldpcgen.sim.floor.estimate import FloorPoint, floor_path, stored_floor
from ldpcgen.sim.montecarlo.error_rates import Point, required_ebn0
from ldpcgen.sim.montecarlo.results_file import results_path, stored_points
from ldpcgen.sim.montecarlo.simulation import open_simulator
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import waterfall

from ..synth.area import Synthesis, synthesize
from ..synth.targets import choose_target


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


@dataclass(frozen=True)
class Row:
    """One code in one circuit. `bp` has a curve only.

    `ebn0` is where the curve reaches the target FER, or None, and `margin` is the half-width of its
    95% interval. Both come from the points of the `waterfall`; `points` also has those of earlier
    runs. `floor` has what `estimate_floor` saved beside the candidate's results. `clocks` has the
    clocks of one iteration, then the latency and the period when every iteration runs.
    """

    name: str
    design: Design
    points: tuple[Point, ...]
    ebn0: float | None
    hardware: Hardware | None = None
    synthesis: Synthesis | None = None
    bits_per_clock: float | None = None
    message_wires: int | None = None
    margin: float = 0.0
    floor: tuple[FloorPoint, ...] = ()
    waterfall: tuple[Point, ...] = ()
    core_label: str = ""
    clocks: tuple[int, ...] = ()

    @property
    def size(self) -> float | None:
        synthesis = self.synthesis
        return synthesis.decoder[synthesis.size] if synthesis and synthesis.decoder else None

    @property
    def throughput_for_area(self) -> float | None:
        """Bits a clock for each 1,000 of `size`."""
        return 1000 * self.bits_per_clock / self.size if self.bits_per_clock and self.size else None

    def summary(self) -> dict[str, Any]:
        """Flat figures, as in the CSV file."""
        design, synthesis = self.design, self.synthesis
        figures: dict[str, Any] = {
            "name": self.name,
            "code": design.code.name,
            "label": design.label,
            "arch": self.hardware.label if self.hardware else None,
            "iterations": design.iterations,
            "ebn0": rounded(self.ebn0),
            "bits_per_clock": rounded(self.bits_per_clock),
            "message_wires": self.message_wires,
        }
        if synthesis:
            figures |= {k: v for k, v in (synthesis.decoder or {}).items() if k != "other_cells"}
            figures |= {f"area_{part}": size for part, size in (synthesis.parts or {}).items()}
            figures["one_check_node"] = synthesis.check_node[synthesis.size]
            figures["one_variable_node"] = synthesis.variable_node[synthesis.size]
        efficiency = self.throughput_for_area
        return figures | {
            "channel_bits": design.channel_bits or None,
            "schedule": design.schedule,
            "ram_bits": synthesis.ram_bits if synthesis else None,
            "throughput_for_area": float(f"{efficiency:.4g}") if efficiency else None,
        }


@dataclass(frozen=True)
class Comparison:
    """`size` names the figure that measures area.

    `family` is set if the rows are the codes of that family in one core. Reports then go by code.
    """

    target_fer: float
    size: str
    rows: tuple[Row, ...]
    family: Family | None = None

    @property
    def measure(self) -> str:
        """What the rows' `ebn0` is called."""
        return " or ".join(dict.fromkeys(row.design.channel.measure for row in self.rows))

    def one_row_a_design(self) -> list[Row]:
        return list({(row.name, row.design.fingerprint): row for row in self.rows}.values())

    @property
    def has_trade_off(self) -> bool:
        """Whether several designs were built, so that a Pareto front says something."""
        return len({(row.name, row.design.fingerprint) for row in self.rows if row.synthesis}) > 1

    def _by_size(self) -> list[tuple[float, Row]]:
        """The rows that have both an area and an `ebn0`, each with the latter, smallest first."""
        rows = [(r.ebn0, r) for r in self.rows if r.size is not None and r.ebn0 is not None]
        return sorted(rows, key=lambda each: (each[1].size, each[0]))

    def pareto_front(self) -> list[Row]:
        """The rows that no other beats in both area and `ebn0`, the smallest first."""
        front, best = [], float("inf")
        for ebn0, row in self._by_size():
            if ebn0 < best:
                front.append(row)
                best = ebn0
        return front

    def smallest_within(self, decibels: float) -> Row | None:
        """The smallest circuit that needs at most this many dB more than the best one."""
        return next(iter(self._within(decibels)), None)

    def most_efficient_within(self, decibels: float) -> Row | None:
        """Like `smallest_within`, but the circuit with the most throughput for its area."""
        rows = self._within(decibels)
        return max(rows, key=lambda row: row.throughput_for_area or 0, default=None)

    def _within(self, decibels: float) -> list[Row]:
        rows = self._by_size()
        best = min((ebn0 for ebn0, _ in rows), default=0)
        return [row for ebn0, row in rows if ebn0 <= best + decibels]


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
) -> Comparison:
    """Simulate each candidate's codes down to `target_fer`, and synthesize its circuits.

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
    family = None
    for candidate, tops in zip(candidates, circuits, strict=True):
        design = candidate.design
        curves = list(_curves(candidate, target_fer, stop, seed, jobs, progress))
        if not tops:
            rows += curves
        for hardware, top in tops:
            named = within(progress, candidate.name)
            area = synthesize(design, hardware, target=target, liberty=liberty, progress=named)
            rows += [_in_circuit(curve, hardware, top, area) for curve in curves]
        if design.switches_codes and len(candidates) == len(tops) == 1:
            family = design
    return Comparison(target_fer, size, tuple(rows), family)


def _curves(
    candidate: Candidate, fer: float, stop: Stop, seed: int, jobs: int | None, progress: Progress
) -> Iterator[Row]:
    """A row without a circuit for each of the candidate's codes, simulated down to `fer`."""
    count = len(candidate.design.codes)
    for number, (design, results) in enumerate(candidate.members(), 1):
        name = candidate.name if count == 1 else f"{design.code.name} ({number} of {count})"
        with open_simulator(
            design, seed=seed, jobs=jobs, results=results, progress=within(progress, name)
        ) as simulator:
            curve = tuple(waterfall(simulator, fer, stop))
        # Points from earlier runs are drawn, but may have too few errors to decide the crossing.
        ebn0 = required_ebn0(curve, fer)
        points = {point.ebn0: point for point in curve}
        points |= {p.ebn0: p for p in stored_points(results, design).values() if p.seed == seed}
        floor = stored_floor(floor_path(results) if results else None, design)
        yield Row(
            name,
            design,
            tuple(point for _, point in sorted(points.items())),
            ebn0,
            margin=0.0 if ebn0 is None else crossing_margin(curve, ebn0),
            floor=tuple(p for _, p in sorted(floor.items()) if p.seed == seed and p.fer),
            waterfall=curve,
        )


def _in_circuit(curve: Row, hardware: Hardware, top: DecoderCore, area: Synthesis) -> Row:
    code, iterations = curve.design.code.name, curve.design.iterations
    timing = top.member_timing(code)
    return replace(
        curve,
        hardware=hardware,
        synthesis=area,
        bits_per_clock=top.throughput(code),
        message_wires=top.message_wires,
        core_label=top.label,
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


def rounded(value: float | None) -> float | None:
    """To the four decimals that reports have."""
    return None if value is None else round(value, 4)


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
