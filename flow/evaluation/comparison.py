"""Error rates and area of several decoders, side by side."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from ldpcgen.design import Design
from ldpcgen.design.support import defaults
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress, within
from ldpcgen.rtl import Hardware
from ldpcgen.rtl.hardware import tops_for
from ldpcgen.sim.floor.estimate import FloorPoint, floor_path, stored_floor
from ldpcgen.sim.montecarlo.error_rates import Point, required_ebn0
from ldpcgen.sim.montecarlo.results_file import stored_points
from ldpcgen.sim.montecarlo.simulation import open_simulator
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import waterfall

from ..synth.area import Synthesis, synthesize
from ..synth.targets import choose_target


@dataclass(frozen=True)
class Candidate:
    """A design, the circuits to build of it, and the file that keeps its error counts."""

    name: str
    design: Design
    hardware: Sequence[Hardware] = field(default_factory=lambda: [Hardware()])
    results: PathLike | None = None


@dataclass(frozen=True)
class Row:
    """One circuit. `bp` has a curve only; `ebn0` is None if the curve misses the target FER.

    `margin` is the half-width of a 95% interval for `ebn0`. `floor` has what `estimate_floor`
    saved beside the candidate's results.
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
            "arch": self.hardware and self.hardware.label,
            "iterations": design.iterations,
            "ebn0": self.ebn0 and round(self.ebn0, 4),
            "bits_per_clock": self.bits_per_clock and round(self.bits_per_clock, 4),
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
            "ram_bits": synthesis and synthesis.ram_bits,
            "throughput_for_area": efficiency and float(f"{efficiency:.4g}"),
        }


@dataclass(frozen=True)
class Comparison:
    """`size` names the figure that measures area."""

    target_fer: float
    size: str
    rows: tuple[Row, ...]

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

    def _placed(self) -> list[tuple[float, float, Row]]:
        placed = [
            (r.size, r.ebn0, r) for r in self.rows if r.size is not None and r.ebn0 is not None
        ]
        return sorted(placed, key=lambda each: each[:2])

    def pareto_front(self) -> list[Row]:
        """The rows that no other beats in both area and `ebn0`, the smallest first."""
        front, best = [], float("inf")
        for _, ebn0, row in self._placed():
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
        placed = self._placed()
        best = min((ebn0 for _, ebn0, _ in placed), default=0)
        return [row for _, ebn0, row in placed if ebn0 <= best + decibels]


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
    """Simulate each design down to `target_fer`, and synthesize each of its circuits.

    The other options are those of `simulate` and `synthesize`.
    """
    require_range("the target FER", target_fer, 1e-15, 0.5)
    stop, size = Stop(errors, max_frames), choose_target(target, liberty).size
    # Building every top first refuses a wrong option before time is spent.
    tops = [
        [(h, h.decoder(c.design)) for h in circuits_of(c.design, c.hardware)] for c in candidates
    ]
    rows: list[Row] = []
    for candidate, decoders in zip(candidates, tops, strict=True):
        design, name = candidate.design, candidate.name
        named = within(progress, name)
        with open_simulator(
            design, seed=seed, jobs=jobs, results=candidate.results, progress=named
        ) as simulator:
            points = {point.ebn0: point for point in waterfall(simulator, target_fer, stop)}
        # Points from earlier runs are drawn, but may have too few errors to decide the crossing.
        needed = required_ebn0(list(points.values()), target_fer)
        margin = 0.0 if needed is None else crossing_margin(list(points.values()), needed)
        points |= {
            e: p for (s, e), p in stored_points(candidate.results, design).items() if s == seed
        }
        found = name, design, tuple(points[ebn0] for ebn0 in sorted(points)), needed
        estimates = stored_floor(candidate.results and floor_path(candidate.results), design)
        floor = tuple(p for (s, _), p in sorted(estimates.items()) if s == seed and p.fer)
        for hardware, top in decoders:
            area = synthesize(design, hardware, target=target, liberty=liberty, progress=named)
            built = hardware, area, top.bits_per_clock, top.message_wires
            rows.append(Row(*found, *built, margin, floor))
        rows += [Row(*found, margin=margin, floor=floor)] * (not decoders)
    return Comparison(target_fer, size, tuple(rows))


def circuits_of(design: Design, wanted: Sequence[Hardware]) -> list[Hardware]:
    """The `wanted` that the design's schedule has. If none, its default."""
    tops, circuits = tops_for(design.schedule), [each.suited(design) for each in wanted]
    if not design.kind.quantized:
        return []
    if list(tops) == ["folded"] and design.blocks.lifting == 1:
        warn(f"{design.code.name} is not quasi-cyclic, so a {design.schedule} design has no area")
        return []
    return [each for each in circuits if each.arch in tops] or [
        replace(each, arch=next(iter(tops))) for each in circuits[:1]
    ]


def crossing_margin(curve: Sequence[Point], ebn0: float) -> float:
    """By how many dB chance can move the place `ebn0` at which a curve passes a rate, at 95%."""
    seen = [point for point in curve if not point.upper_bound]
    left, right = next(
        (a, b) for a, b in pairwise(seen) if a.ebn0 <= ebn0 <= b.ebn0 + 1e-9 and a.fer > b.fer
    )
    gap = right.ebn0 - left.ebn0
    share = (ebn0 - left.ebn0) / gap
    variance = (1 - share) ** 2 / left.frame_errors + share**2 / right.frame_errors
    return 1.96 * math.sqrt(variance) * gap / math.log(left.fer / right.fer)
