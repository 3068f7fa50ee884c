"""The search for a layered decoder's tables, which are few enough to try in single steps."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Self

import numpy as np

from ..evolution.ensemble import PUNCTURED
from ..evolution.specification import Specification
from ..record.design import Design
from ..record.stages import CheckStage, Quantizer, Stage, VariableStage
from ..record.tables import as_rows
from ..schedules.layered import channel_table, largest_values
from ..support.jit import Floats, Ints

# Rows have values of their own if their degree is this many times that of all lighter ones.
_HEAVY = 1.5
_GAIN_STEP = 1.06
# What a second set of tables must gain, as it costs a few LUTs in each node.
_SWITCH_DB = 0.01


@dataclass(frozen=True, eq=False)
class LayeredTables:
    """`cuts` are by set and level, and `values` by set, by light or heavy row, and by level.

    The sets share the iterations evenly. `amplitudes` are the channel quantizer's thresholds.
    """

    wanted: Specification
    amplitudes: Floats
    channel: Ints
    cuts: Ints
    values: Ints

    def is_legal(self) -> bool:
        wanted, (top, largest) = self.wanted, _limits(self.wanted)
        rising = all((np.diff(each) >= 0).all() for each in (self.channel, self.cuts, self.values))
        in_range = self.values.max() <= largest and self.channel[-1] <= top
        in_range &= self.cuts.max() <= 1 << wanted.internal_bits - 1
        uniform = not wanted.kind.variable.uniform or (self.cuts[:, 0] <= self._step()).all()
        positive = min(self.values.min(), self.channel[0], self.cuts.min() - 1) >= 0
        return bool(rising and in_range and uniform and positive)

    def _step(self) -> Ints:
        """For each set. A lone threshold has the least step that reaches it."""
        if self.cuts.shape[1] > 1:
            return np.asarray(self.cuts[:, 1] - self.cuts[:, 0])
        return np.array([1 << int(cut - 1).bit_length() for cut in self.cuts[:, 0]])

    def neighbours(self) -> Iterator[Callable[[Self, int], Self]]:
        """Moves, from coarse to fine. Each takes tables and a direction."""

        def gain(part: slice) -> Callable[[Self, int], Self]:
            def move(tables: Self, way: int) -> Self:
                amplitudes = tables.amplitudes.copy()
                amplitudes[part] *= _GAIN_STEP**way
                return replace(tables, amplitudes=np.sort(amplitudes))

            return move

        def count(name: str, *part: slice | int) -> Callable[[Self, int], Self]:
            def move(tables: Self, way: int) -> Self:
                numbers = getattr(tables, name).copy()
                numbers[part] += way * max(numbers[part].min() // 12, 1)
                return replace(tables, **{name: numbers})

            return move

        every, (sets, groups, levels) = slice(None), self.values.shape
        # Many levels move in runs.
        runs = [slice(at, at + -(-levels // 4)) for at in range(0, levels, -(-levels // 4))]
        yield gain(every)
        for each in range(sets):
            for group in [every, *range(groups)] if groups > 1 else [every]:
                yield from (count("values", each, group, run) for run in [*runs[::-1], every])
            cuts = [every] if self.wanted.kind.variable.uniform else [every, *runs[:-1]]
            yield from (count("cuts", each, cut) for cut in cuts)
        if not self.wanted.kind.has_zero:
            yield from (count("channel", level) for level in range(min(len(self.channel), 4)))
            yield from (gain(slice(at, at + 1)) for at in range(min(len(self.amplitudes), 3)))

    def design(self, quality: float, *, evolved: bool = True) -> Design:
        """The design with these tables. Only one that is `evolved` has its mutual information."""
        wanted, sets = self.wanted, []
        heard = (wanted.ensemble.channel_kinds != PUNCTURED) | wanted.kind.has_zero
        for cuts, step, values in zip(self.cuts, self._step().tolist(), self.values, strict=True):
            quantizer = Quantizer(thresholds=cuts.tolist())
            if wanted.kind.variable.uniform:
                quantizer = Quantizer(shift=step.bit_length() - 1, offset=step - int(cuts[0]))
            variable = VariableStage(
                channel=as_rows(np.outer(heard, self.channel)),
                translation=as_rows(values[_groups(wanted)]),
                quantizers=(quantizer,) * len(heard),
            )
            sets.append(Stage(check=CheckStage(), variable=variable))
        stages = tuple(sets[i * len(sets) // wanted.iterations] for i in range(wanted.iterations))
        llrs = (self.amplitudes * wanted.channel.gain(quality)).round(6)
        draft = wanted.draft(quality, tuple(llrs.tolist()), *stages * evolved)
        return wanted.finish(replace(draft, stages=stages), tuned=True)


def _limits(wanted: Specification) -> tuple[int, int]:
    widest = max(wanted.bits, wanted.channel_bits)
    return largest_values(widest, wanted.internal_bits, wanted.posterior_bits)


def _groups(wanted: Specification) -> Ints:
    """For each class of checks, 1 if it is heavy."""
    degrees = wanted.ensemble.check_degrees
    rising = np.unique(degrees)
    ratios = np.r_[0, rising[1:] / rising[:-1]]
    return np.asarray((degrees >= rising[ratios.argmax()]) & (ratios.max() >= _HEAVY), np.int64)


def layered_starts(wanted: Specification, base: Design) -> Iterator[LayeredTables]:
    """Static tables with several scales and quantizers, from `base`'s in the middle iteration."""
    middle, groups = base.tables.variables.at(wanted.iterations // 2), _groups(wanted)
    values = np.array([middle.translation[groups == g].mean(axis=0) for g in np.unique(groups)])
    (top, largest), levels = _limits(wanted), np.arange(1, wanted.levels)
    steps = np.array([1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 64])
    if wanted.kind.variable.uniform:
        steps = steps[np.bitwise_count(steps) == 1]
    misfit = np.maximum(abs(np.log(steps * wanted.levels / top)), np.log(2.2))
    for step, lower, gain in product(steps[misfit == misfit.min()], (0, 0.25, 0.5), (1, 0.8, 1.25)):
        cuts = step * levels - int(step * lower)
        scale = cuts.sum() / middle.thresholds[0].sum()
        amplitudes, channel = base.amplitudes / (scale * gain), channel_table(base)
        if not wanted.kind.has_zero:
            amplitudes, channel = base.amplitudes, np.minimum(np.round(channel * scale * gain), top)
        scaled = np.minimum(np.round(values * scale), largest).astype(np.int64)
        tables = LayeredTables(
            wanted, amplitudes, channel.astype(np.int64), cuts[None], scaled[None]
        )
        if lower == 0 or int(step * lower) > int(step * (lower - 0.25)):
            yield tables


def best_layered(
    starts: list[LayeredTables],
    score: Callable[[LayeredTables], float],
    budget: int,
    least_gain: float,
    *,
    static: bool,
) -> LayeredTables:
    """Descend from the first of the `starts` that differ in their quantizer."""
    known: dict[bytes, float] = {}

    def scored(tables: LayeredTables, limit: float) -> float:
        arrays = tables.amplitudes.round(9), tables.channel, tables.cuts, tables.values
        key = b"".join(array.tobytes() for array in arrays)
        if key not in known and len(known) < limit and tables.is_legal():
            known[key] = score(tables)
        return known.get(key, np.inf)

    def descended(best: LayeredTables, share: float) -> tuple[float, LayeredTables]:
        limit = len(known) + max(budget * share, 1)
        lowest, before = scored(best, limit), np.inf
        while lowest < before:
            before = lowest
            for move, way in product(best.neighbours(), (1, -1)):
                while (value := scored(tried := move(best, way), limit)) < lowest - least_gain:
                    best, lowest = tried, value
        return lowest, best

    firsts = list({each.cuts.tobytes(): None for each in starts})[:3]
    chosen = [next(each for each in starts if each.cuts.tobytes() == cuts) for cuts in firsts]
    _, best = min((descended(start, 0.2) for start in chosen), key=lambda each: each[0])
    lowest, best = descended(best, 0.4 if static else 0.15)
    if static or best.wanted.iterations == 1:
        return best
    twice = replace(best, cuts=best.cuts.repeat(2, axis=0), values=best.values.repeat(2, axis=0))
    value, twice = descended(twice, 0.25)
    return twice if value < lowest - _SWITCH_DB else best
