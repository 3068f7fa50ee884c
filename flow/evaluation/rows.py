"""The result of a comparison: a row for each code in each circuit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ldpcgen.design import Design, Family
from ldpcgen.design.channels.model import AWGN
from ldpcgen.design.standards.catalog import outer_code_of
from ldpcgen.rtl import Hardware
from ldpcgen.sim.floor.estimate import FloorPoint
from ldpcgen.sim.montecarlo.error_rates import Point

from ..synth.area import Synthesis


@dataclass(frozen=True)
class Row:
    """One code in one circuit. `bp` has a curve only.

    `ebn0` is where the curve reaches the target FER, or None, and `margin` is the half-width of its
    95% interval. Both come from the points of the `waterfall`; `points` also has those of earlier
    runs. `floor` has what `estimate_floor` saved beside the candidate's results. `clocks` has the
    clocks of one iteration, then the latency and the period when every iteration runs.
    `sum_product` is the curve of `bp` with the same schedule and iterations. All curves count a
    frame as lost only with more than `outer_errors` wrong bits. `mean_bits_per_clock` is with early
    termination, at `mean_iterations`.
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
    sum_product: tuple[Point, ...] = ()
    outer_errors: int = 0
    mean_bits_per_clock: float | None = None

    @property
    def mean_iterations(self) -> float | None:
        """At the point nearest `ebn0`, or else at the last."""
        target = math.inf if self.ebn0 is None else self.ebn0
        nearest = min(self.waterfall[::-1], key=lambda p: abs(p.ebn0 - target), default=None)
        return round(nearest.mean_iterations, 2) if nearest else None

    def further_figures(self) -> dict[str, Any]:
        """With early termination; and for a standard with an outer code, as it counts."""
        figures = {"mean_bits_per_clock": rounded(self.mean_bits_per_clock)}
        if self.outer_errors:
            figures["outer_errors"] = self.outer_errors
        if (offset := esn0_offset(self.design)) is not None:
            figures["esn0"] = None if self.ebn0 is None else rounded(self.ebn0 + offset)
        return figures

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
            "mean_iterations": self.mean_iterations,
            **self.further_figures(),
        }


@dataclass(frozen=True)
class Comparison:
    """`size` names the figure that measures area.

    `family` is set if the rows are the codes of that family in one core. Reports then go by code.
    `remark` stands above their curves, and any table of `requirements` at the top of the page.
    """

    target_fer: float
    size: str
    rows: tuple[Row, ...]
    family: Family | None = None
    remark: str = ""
    requirements: Sequence[Sequence[str]] = ()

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


@dataclass(frozen=True)
class Survey:
    """The view of a family's `Comparison` by code: error rates, clocks and throughput.

    `rows` has flat figures for each code, as in the CSV file, and `curves` its points.
    """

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


def esn0_offset(design: Design) -> float | None:
    """From Eb/N0 to the Es/N0 in which the code's standard states its requirements, if it does."""
    outer = outer_code_of(design.code) if design.channel_model == AWGN else None
    return 10 * math.log10(outer.symbol_bits * design.code.rate) if outer else None


def rounded(value: float | None) -> float | None:
    """To the four decimals that reports have."""
    return None if value is None else round(value, 4)
