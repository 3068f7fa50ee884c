"""The search for a layered decoder's tables.

The channel's gain and the values are good only together, along a narrow ridge, so single steps get
stuck. A cloud of random candidates follows the ridge instead: the cross-entropy method.
"""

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
from ..schedules.layered import channel_tables, largest_values
from ..support.jit import Floats, Ints

# Rows have values of their own if their degree is this many times that of all lighter ones.
_HEAVY = 1.5
# What a second set of tables must gain, as it costs a few LUTs in each node.
_SWITCH_DB = 0.01
_CLOUD, _KEPT, _KNOTS = 16, 4, 4
# In each round: how many quantizers are still tried, their generations, and the share of frames.
_ROUNDS = ((5, 3, 1 / 32), (2, 4, 1 / 16), (1, 3, 1 / 8))
# A trial of one of DVB's long codes costs many times more, as it cannot have fewer frames.
_FEW_ROUNDS, _LONG_EDGES = ((2, 3, 1 / 16), (1, 4, 1 / 8)), 100_000
# Of tables, the share of the frames to try them on, and which frames. Lower is better, in dB.
Score = Callable[["LayeredTables", float, int], float]


@dataclass(frozen=True, eq=False)
class LayeredTables:
    """Real numbers, which are rounded to a design. The sets share the iterations evenly.

    Members
    -------
    amplitudes
        The channel quantizer's thresholds.
    cuts, values
        By set and level, and by set, by light or heavy row, and by level.
    shared
        Other codes have the same quantizers and channel table, so only values and gain may move.
    """

    wanted: Specification
    amplitudes: Floats
    channel: Floats
    cuts: Floats
    values: Floats
    shared: bool = False

    def moved(self, draw: Callable[..., Floats]) -> Self:
        """`draw` gives an array of a shape, in units of the spread with which a search begins."""
        kind, step = self.wanted.kind, self.cuts[0, -1] / self.cuts.shape[1]

        def smooth(numbers: Floats) -> Floats:
            count = numbers.shape[-1]
            knots = draw(*numbers.shape[:-1], min(count, _KNOTS))
            places = np.linspace(0, knots.shape[-1] - 1, count)
            return knots @ np.maximum(1 - abs(places - np.arange(knots.shape[-1])[:, None]), 0)

        changed = {
            "amplitudes": self.amplitudes * np.exp(0.12 * draw(1)),
            "values": self.values + smooth(self.values) * (step / 8 + self.values / 10),
        }
        if not (kind.variable.uniform or self.shared):
            changed["cuts"] = self.cuts + smooth(self.cuts) * (step / 8 + self.cuts / 20)
        if not (kind.has_zero or self.shared):
            changed["channel"] = self.channel + smooth(self.channel) * (0.3 + self.channel / 10)
            changed["amplitudes"] *= np.exp(0.06 * smooth(self.amplitudes))
        return replace(self, **changed)

    @property
    def whole_values(self) -> Ints:
        return _whole(self.values, 0, _limits(self.wanted)[1])

    def design(self, snr_db: float, *, evolved: bool = True) -> Design:
        """Only a design that is `evolved` has its mutual information."""
        wanted, sets, (top, _) = self.wanted, [], _limits(self.wanted)
        heard = (wanted.ensemble.channel_kinds != PUNCTURED) | wanted.kind.has_zero
        all_cuts = _whole(self.cuts, 1, 1 << wanted.internal_bits).tolist()
        channels = np.outer(heard, _whole(self.channel, 0, top))
        is_lone, clip = wanted.ensemble.variable_degrees == 1, lone_clip(wanted, np.max(all_cuts))
        channels[is_lone] = np.minimum(channels[is_lone], max(clip, 1))
        side = wanted.ensemble.checks
        rows = np.repeat(side.socket_class, np.diff(side.source_start))
        groups = np.unique(_groups(wanted)[rows[is_lone[side.source_class]]])
        for cuts, values in zip(all_cuts, self.whole_values, strict=True):
            values[groups, -1] = np.maximum(values[groups, -1], clip + 1)
            quantizer = Quantizer(thresholds=cuts)
            if wanted.kind.variable.uniform:
                shift = (cuts[0] - 1 if len(cuts) == 1 else cuts[1] - cuts[0] - 1).bit_length()
                quantizer = Quantizer(shift=shift, offset=(1 << shift) - cuts[0])
            variable = VariableStage(
                channel=as_rows(channels),
                translation=as_rows(values[_groups(wanted)]),
                quantizers=(quantizer,) * len(heard),
            )
            sets.append(Stage(check=CheckStage(), variable=variable))
        stages = tuple(sets[i * len(sets) // wanted.iterations] for i in range(wanted.iterations))
        llrs = np.sort(self.amplitudes * wanted.channel.gain(snr_db)).round(6)
        draft = wanted.draft(snr_db, tuple(llrs.tolist()), *stages * evolved)
        return wanted.finish(replace(draft, stages=stages), tuned=True)


def _whole(numbers: Floats, least: int, most: int) -> Ints:
    return np.maximum.accumulate(np.clip(np.round(numbers), least, most), axis=-1).astype(np.int64)


def _limits(wanted: Specification) -> tuple[int, int]:
    widest = max(wanted.bits, wanted.channel_bits)
    return largest_values(widest, wanted.internal_bits, wanted.posterior_bits)


def lone_clip(wanted: Specification, last_threshold: int) -> int:
    """A bit of degree 1 sends the same messages if it is clipped here. A check that is worth more
    can then overrule it, so that a frame whose other bits are right can stop."""
    return min(last_threshold, _limits(wanted)[1] - 1)


def _groups(wanted: Specification) -> Ints:
    return heavy(wanted.ensemble.check_degrees)


def heavy(degrees: Ints) -> Ints:
    """For each degree of check, 1 if it is heavy."""
    rising = np.unique(degrees)
    ratios = np.r_[0, rising[1:] / rising[:-1]]
    return np.asarray((degrees >= rising[ratios.argmax()]) & (ratios.max() >= _HEAVY), np.int64)


def layered_starts(wanted: Specification, base: Design) -> Iterator[LayeredTables]:
    """Static tables with several quantizers, from `base`'s in the middle iteration."""
    middle, groups = base.tables.variables.at(wanted.iterations // 2), _groups(wanted)
    values = np.array([middle.translation[groups == g].mean(axis=0) for g in np.unique(groups)])
    top, _ = _limits(wanted)
    steps = 1 << np.arange(max(wanted.internal_bits - wanted.bits + 2, 1))
    misfit = np.maximum(abs(np.log(steps * wanted.levels / top)), np.log(1.95))
    for step in steps[misfit == misfit.min()].tolist():
        for offset in sorted({0, step // 4, step // 2}):
            cuts = step * np.arange(1.0, wanted.levels) - offset
            scale = cuts.sum() / middle.thresholds[0].sum()
            amplitudes, channel = base.amplitudes / scale, channel_tables(base)[0] * 1.0
            if not wanted.kind.has_zero:
                amplitudes, channel = base.amplitudes, channel * scale
            yield LayeredTables(wanted, amplitudes, channel, cuts[None], values[None] * scale)


class _Cloud:
    """Candidates around `start`, whose centre and spread follow the best of them."""

    def __init__(self, start: LayeredTables, spread: float = 1.0) -> None:
        self._start, self._rng, self.generation = start, np.random.default_rng(0), 0
        sizes: list[int] = []
        start.moved(lambda *shape: sizes.append(int(np.prod(shape))) or np.zeros(shape))  # type: ignore[func-returns-value]
        self._ends = np.cumsum(sizes)
        self.centre, self._spread = np.zeros(self._ends[-1]), np.full(self._ends[-1], spread)

    def at(self, place: Floats) -> LayeredTables:
        parts = iter(np.split(place, self._ends))
        return self._start.moved(lambda *shape: next(parts).reshape(shape))

    def advance(self, score: Score, share: float) -> None:
        self.generation += 1
        # Opposite pairs, so that the draw itself does not move the centre.
        half = self._spread * self._rng.standard_normal((_CLOUD // 2, len(self.centre)))
        steps = sorted(
            [*half, *-half], key=lambda s: score(self.at(self.centre + s), share, self.generation)
        )[:_KEPT]
        self._spread = np.sqrt(0.6 * self._spread**2 + 0.4 * np.mean(np.square(steps), axis=0))
        self.centre = self.centre + np.mean(steps, axis=0)


def _polished(best: LayeredTables, score: Score, least_gain: float) -> tuple[float, LayeredTables]:
    """Round the other way those values that were most in doubt, and then settle the gain."""
    lowest, largest = score(best, 1, 0), _limits(best.wanted)[1]
    error = np.clip(best.values, 0, largest) - best.whole_values
    for place in np.argsort(-abs(error), axis=None, kind="stable")[: 2 * _KNOTS]:
        values = best.values.copy()
        values.flat[place] += np.sign(error.flat[place])
        if (value := score(tried := replace(best, values=values), 1, 0)) < lowest - least_gain:
            lowest, best = value, tried
    value, factor = best_factor(
        lambda factor: score(replace(best, amplitudes=best.amplitudes * factor), 1, 0)
    )
    return value, replace(best, amplitudes=best.amplitudes * factor)


def best_factor(score: Callable[[float], float], reach: float = 0.1) -> tuple[float, float]:
    """The lowest score, and the factor on the gain that gives it.

    Neighbouring gains differ by less than the noise, so a parabola finds the best.
    """
    steps = np.linspace(-reach, reach, 5)
    fit = np.polynomial.Polynomial.fit(steps, [score(np.exp(step)) for step in steps], 2)
    step = min(np.linspace(-reach, reach, 21), key=fit)
    return float(fit(step)), np.exp(step)


def is_long(wanted: Specification) -> bool:
    return wanted.interleaving > 1 and wanted.code.edges > _LONG_EDGES


def evaluations(static: bool, long: bool = False) -> int:
    """About how often `best_layered` asks for a score."""
    rounds = _FEW_ROUNDS if long else _ROUNDS
    clouds = sum(forms * generations for forms, generations, _ in rounds) + 6 * (not static)
    return (clouds + 1) * _CLOUD


def best_layered(
    starts: list[LayeredTables], score: Score, least_gain: float, *, static: bool
) -> LayeredTables:
    clouds = [_Cloud(start) for start in starts]
    for forms, generations, share in _FEW_ROUNDS if is_long(starts[0].wanted) else _ROUNDS:
        if len(clouds) > forms:
            clouds.sort(key=lambda cloud: score(cloud.at(cloud.centre), 8 * share, 0))
        clouds = clouds[:forms]
        for cloud, _ in product(clouds, range(generations)):
            cloud.advance(score, share)
    lowest, best = _polished(clouds[0].at(clouds[0].centre), score, least_gain)
    if static or best.wanted.iterations == 1:
        return best
    cloud = _Cloud(replace(best, cuts=best.cuts.repeat(2, 0), values=best.values.repeat(2, 0)), 0.7)
    for _ in range(5):
        cloud.advance(score, 1 / 8)
    value, twice = _polished(cloud.at(cloud.centre), score, least_gain)
    return twice if value < lowest - _SWITCH_DB else best
