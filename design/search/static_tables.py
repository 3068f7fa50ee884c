"""One set of integer tables for all iterations of a layered decoder, and its neighbours."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from ..evolution.information import even_thresholds
from ..evolution.specification import Specification
from ..record.design import Design
from ..record.kinds import Saturation
from ..record.stages import Quantizer
from ..record.tables import as_rows
from ..support.jit import Ints
from ..support.records import Row
from .layered import quantizer_of, with_degree_one_clip

_CHECKS_AT_ONCE = 5


class Move(NamedTuple):
    """A coordinate of the search. `onward` moves the thresholds and values from a level on,
    `offset` all values of a group of rows, and the others one number."""

    kind: Literal["onward", "threshold", "both_minima", "offset", "value"]
    level: int
    group: int = 0

    @property
    def is_shared(self) -> bool:
        """Whether it changes what all codes of a family have in common."""
        return self.kind in ("onward", "threshold", "both_minima")


@dataclass(frozen=True)
class StaticTables:
    """A candidate. `template`, any design of `spec` but for its bits, spares validating each."""

    spec: Specification = field(compare=False)
    template: Design = field(compare=False)
    amplitudes: tuple[float, ...]  # The channel quantizer's thresholds.
    channel: Row  # The channel's reconstruction values.
    thresholds: Row  # Of the v2c quantizer.
    values: tuple[Row, ...]  # The c2v reconstruction values of each of the `degree_groups`.
    both_minima: Row
    posterior_bits: int
    saturation: Saturation

    @property
    def quantizer(self) -> Quantizer:
        return quantizer_of(self.spec, self.thresholds)

    @property
    def degree_one_channel(self) -> Row:
        """Clipped so that a check can correct such a bit, or decoding would not terminate early."""
        clip = min(self.thresholds[-1], *(table[-1] - 1 for table in self.values))
        return tuple(min(value, max(clip, 1)) for value in self.channel)

    def design(self, snr_db: float) -> Design:
        """Not validated, and without density evolution's figures."""
        spec, ensemble = self.spec, self.spec.ensemble
        values = np.array(self.values)[degree_groups(ensemble.check_degrees, len(self.values))]
        stage = spec.min_sum_stage(np.array(self.channel), values, self.quantizer)
        stage = with_degree_one_clip(stage, spec, max(self.degree_one_channel))
        llrs = np.multiply(self.amplitudes, spec.channel.gain(snr_db)).round(6)
        rules = "both_minima", "posterior_bits", "saturation"
        update = {key: getattr(self, key) for key in rules}
        update |= {"design_ebn0": round(snr_db, 3), "channel_thresholds": tuple(llrs.tolist())}
        update |= {"bits": spec.bits, "stages": (stage,) * spec.iterations}
        return self.template.model_copy(update=update)

    def finished(self, snr_db: float) -> Design:
        design = self.design(round(snr_db, 3))
        spec = Specification.of(design)
        draft = spec.draft(design.snr_db, design.channel_thresholds, *design.stages)
        return spec.finish(draft, tuned=True)

    def moves(self) -> Iterator[Move]:
        """The coarse ones first."""
        levels, groups = range(1, self.spec.levels), range(len(self.values))
        yield from (Move("offset", 1, group) for group in groups)
        if self.spec.kind.variable.uniform:
            yield Move("threshold", 1)
        else:
            yield from (Move("onward", level) for level in reversed(levels))
        # Among many levels, the least is worth 0, which needs no logic and adds no noise.
        for level in reversed(levels if len(levels) > 3 else range(self.spec.levels)):
            yield from (Move("value", level, group) for group in groups)
            if level and not self.spec.kind.variable.uniform:
                yield Move("threshold", level)
            if self.both_minima and level in levels[:-1]:
                yield Move("both_minima", level)

    def moved(self, move: Move, direction: int) -> "StaticTables | None":
        """None if that leaves the valid tables."""
        (kind, level, group), changes = move, dict[str, Any]()
        thresholds, values = np.array(self.thresholds), np.array(self.values)
        # Large numbers take larger steps, or each would gain too little to be seen.
        step = direction * max(round(thresholds[level - 1] / 8) if level else 1, 1)
        if kind == "onward":
            thresholds[level - 1 :] += step
            values[:, level:] += step
        elif kind == "threshold" and self.spec.kind.variable.uniform:
            thresholds += direction
            if not 0 < thresholds[0] <= 1 << (self.quantizer.shift or 0):
                return None
        elif kind == "threshold":
            thresholds[level - 1] += step
        elif kind == "offset":
            values[group, 1:] = np.maximum(values[group, 1:] + direction, values[group, 0])
        elif kind == "value":
            values[group, level] += step
        else:
            bounds = list(self.both_minima)
            bounds[level] = max(bounds[level], level) + direction
            if not level <= bounds[level] <= len(bounds):
                return None
            changes["both_minima"] = tuple(b if b > at else 0 for at, b in enumerate(bounds))
        changes |= {"thresholds": tuple(thresholds.tolist()), "values": as_rows(values)}
        candidate = replace(self, **changes)
        return candidate if candidate.is_valid else None

    def for_code(self, spec: Specification) -> "StaticTables":
        return replace(self, spec=spec, template=any_design(spec))

    def for_code_of(self, other: "StaticTables") -> "StaticTables":
        """As `for_code`, but far quicker."""
        return replace(self, spec=replace(other.spec, bits=self.spec.bits), template=other.template)

    def with_amplitudes(self, factor: float) -> "StaticTables":
        return replace(self, amplitudes=tuple(float(factor * each) for each in self.amplitudes))

    def with_fewer_bits(self) -> "StaticTables":
        """Neighbouring levels are joined in pairs, but the far top level stays."""
        spec, values = replace(self.spec, bits=self.spec.bits - 1), np.array(self.values)
        joined = (values[:, ::2] + values[:, 1::2] + 1) // 2
        thresholds = np.array(self.thresholds[1::2])
        thresholds[-1], joined[:, -1] = np.mean(self.thresholds[-2:]), values[:, -1] * 7 // 8
        return replace(
            self,
            spec=spec,
            thresholds=tuple(thresholds.tolist()),
            values=as_rows(np.maximum.accumulate(joined, axis=1)),
            both_minima=(),
        )

    def coarser(self) -> "StaticTables":
        """A decoder that is a little worse, and rounds in other places."""
        if self.spec.bits < 4 or self.spec.kind.variable.uniform:
            return self.moved(Move("offset", 1), -1) or self
        return self.with_fewer_bits()

    def similar(self) -> "StaticTables":
        """A decoder that is about as good, but if possible rounds a large sum differently."""
        if self.spec.bits < 3 or self.spec.kind.variable.uniform:
            return self
        return self.moved(Move("threshold", self.spec.levels - 2), 1) or self

    @property
    def has_room(self) -> bool:
        """Whether plain clipping is safe: if several checks turn at once, what was clipped must
        not be missed. Rare frames are lost whole otherwise, which few simulations show."""
        checks = min(int(self.spec.ensemble.variable_degrees.max()), _CHECKS_AT_ONCE)
        return self.channel[-1] + checks * max(map(max, self.values)) < 1 << self.posterior_bits - 1

    @property
    def is_valid(self) -> bool:
        largest = largest_c2v(self.spec, self.posterior_bits)
        rising = all(a < b for a, b in pairwise((0, *self.thresholds, 2 * largest + 2)))
        return rising and all(
            a <= b for table in self.values for a, b in pairwise((0, *table, largest))
        )


def any_design(spec: Specification) -> Design:
    values = np.zeros((len(spec.ensemble.check_degrees), spec.levels), np.int64)
    quantizer = quantizer_of(spec, range(1, spec.levels))
    stage = spec.min_sum_stage(np.zeros(spec.channel_levels, np.int64), values, quantizer)
    draft = spec.draft(spec.channel.best / 4, even_thresholds(1.0, spec.channel_levels))
    return spec.finish(replace(draft, stages=(stage,) * spec.iterations))


def value_scale(spec: Specification) -> int:
    """By how much all numbers are larger than with a 5-bit channel."""
    return 1 << max(spec.channel_bits - 5, spec.bits - 4, 0)


def largest_c2v(spec: Specification, posterior_bits: int) -> int:
    return min(32 * value_scale(spec), 1 << spec.internal_bits - 1, 1 << posterior_bits - 2) - 1


def degree_groups(degrees: Ints, count: int = 2) -> Ints:
    """For each check degree, 1 for the high ones, if `count` is 2 and they are far apart."""
    if count == 1 or degrees.max() < 2 * degrees.min():
        return np.zeros(len(degrees), np.int64)
    return np.asarray(degrees**2 > degrees.min() * degrees.max(), np.int64)
