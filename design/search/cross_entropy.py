"""The cross-entropy method, for a layered decoder's tables.

The channel's gain and the c2v values are good only together, so coordinate descent gets stuck.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ..support.jit import Floats
from .layered import KNOTS, LayeredTables, value_limits

_POPULATION, _ELITE = 16, 4
# What a second set of tables must gain, as it costs a few LUTs in each node.
_SECOND_SET_DB, _SECOND_SET_GENERATIONS = 0.01, 5
# Takes a candidate, the share of the frames to use, and which frames. Gives dB; lower is better.
Score = Callable[[LayeredTables, float, int], float]
Rounds = tuple["Round", ...]


class Round(NamedTuple):
    """The best `starts` go on for so many generations, scored on a share of the frames."""

    starts: int
    generations: int
    frame_share: float


def best_layered(
    starts: list[LayeredTables], rounds: Rounds, score: Score, min_gain: float, static: bool
) -> LayeredTables:
    """The best static tables; or two sets, if they are allowed and gain enough."""
    searches = [_Search(start) for start in starts]
    for count, generations, share in rounds:
        if len(searches) > count:
            searches.sort(key=lambda search: score(search.candidate(), 8 * share, 0))
        searches = searches[:count]
        for search, _ in product(searches, range(generations)):
            search.next_generation(score, share)
    lowest, best = _refined(searches[0].candidate(), score, min_gain)
    if static or best.spec.iterations == 1:
        return best
    start = replace(best, thresholds=best.thresholds.repeat(2, 0), values=best.values.repeat(2, 0))
    search = _Search(start, sigma=0.7)
    for _ in range(_SECOND_SET_GENERATIONS):
        search.next_generation(score, 1 / 8)
    two_sets_score, two_sets = _refined(search.candidate(), score, min_gain)
    return two_sets if two_sets_score < lowest - _SECOND_SET_DB else best


def expected_scores(rounds: Rounds, static: bool) -> int:
    """About how often `best_layered` calls its score. A refinement counts as a generation."""
    generations = sum(each.starts * each.generations for each in rounds) + 1
    return (generations if static else generations + _SECOND_SET_GENERATIONS + 1) * _POPULATION


class _Search:
    """A normal distribution of parameter vectors, which each generation fits to its elite."""

    def __init__(self, start: LayeredTables, sigma: float = 1.0) -> None:
        sizes = []

        def counted_zeros(*shape: int) -> Floats:
            sizes.append(np.prod(shape))
            return np.zeros(shape)

        start.perturbed(counted_zeros)
        self._start, self._part_ends = start, np.cumsum(sizes)
        self._mean, self._sigma = np.zeros(sum(sizes)), np.full(sum(sizes), sigma)
        self._rng, self._generation = np.random.default_rng(0), 0

    def candidate(self, step: Floats | float = 0.0) -> LayeredTables:
        """The tables at the mean, or a `step` away from it."""
        parts = iter(np.split(self._mean + step, self._part_ends))
        return self._start.perturbed(lambda *shape: next(parts).reshape(shape))

    def next_generation(self, score: Score, share: float) -> None:
        self._generation += 1
        # Antithetic pairs, so that the sample itself does not move the mean.
        half = self._sigma * self._rng.standard_normal((_POPULATION // 2, len(self._mean)))
        steps = [*half, *-half]
        steps.sort(key=lambda step: score(self.candidate(step), share, self._generation))
        elite = steps[:_ELITE]
        self._sigma = np.sqrt(0.6 * self._sigma**2 + 0.4 * np.mean(np.square(elite), axis=0))
        self._mean = self._mean + np.mean(elite, axis=0)


def _refined(best: LayeredTables, score: Score, min_gain: float) -> tuple[float, LayeredTables]:
    """Try the other rounding of the values with the largest rounding errors, then fit the gain."""
    lowest = score(best, 1, 0)
    error = np.clip(best.values, 0, value_limits(best.spec)[1]) - best.rounded_values
    for place in np.argsort(-abs(error), axis=None, kind="stable")[: 2 * KNOTS]:
        candidate = replace(best, values=best.values.copy())
        candidate.values.flat[place] += np.sign(error.flat[place])
        if (value := score(candidate, 1, 0)) < lowest - min_gain:
            lowest, best = value, candidate
    lowest, gain = best_gain(lambda g: score(replace(best, amplitudes=best.amplitudes * g), 1, 0))
    return lowest, replace(best, amplitudes=best.amplitudes * gain)


def best_gain(
    score: Callable[[float], float], reach: float = 0.1, each: Callable[..., Iterable[float]] = map
) -> tuple[float, float]:
    """The lowest score, and the factor within exp(±`reach`) on the channel's gain that gives it.

    Neighbouring gains differ by less than the noise, so a parabola is fitted. `each` may be a
    thread pool's `map`.
    """
    steps = np.linspace(-reach, reach, 5)
    fit = np.polynomial.Polynomial.fit(steps, list(each(score, map(np.exp, steps))), 2)
    step = min(np.linspace(-reach, reach, 21), key=fit)
    return float(fit(step)), np.exp(step)
