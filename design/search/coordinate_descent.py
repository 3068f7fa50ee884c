"""Coordinate descent over a flooding decoder's tables, for any score."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from ..support.jit import Floats, Ints
from .flooding import FloodingTables

_ALL = slice(None)
_MAX_RESTARTS = 15
Scored = tuple[float, FloodingTables]


@dataclass
class CoordinateDescent:
    """Minimizes `score` in steps of the factor `ratio`, until no `evaluations` are left."""

    score: Callable[[FloodingTables], float]
    evaluations: int
    static: bool
    ratio: float
    min_gain: float

    def descend(self, start: FloodingTables) -> Scored:
        scores: dict[int, float] = {}

        def cached_score(tables: FloodingTables) -> float:
            rounded = tables.rounded()
            arrays = tables.amplitudes.round(9), *rounded.checks, *rounded.variables
            key = hash(tuple(array.tobytes() for array in arrays))
            if key not in scores and self.evaluations:
                self.evaluations -= 1
                scores[key] = self.score(tables)
            return scores.get(key, np.inf)

        best, lowest, before_sweep = start, cached_score(start), np.inf
        while lowest < before_sweep:
            before_sweep = lowest
            for coordinate in _coordinates(start, self.static, self.ratio):
                if not self.evaluations:
                    return lowest, best
                for direction in (1, -1):
                    origin, candidate = best, coordinate.step(best, direction)
                    while (score := cached_score(candidate)) < lowest - self.min_gain:
                        best, lowest = candidate, score
                        candidate = coordinate.step(best, direction)
                    if best is not origin:
                        break
        return lowest, best

    def descend_with_restarts(self, start: FloodingTables) -> Scored:
        """Small integers leave many local minima, so spare evaluations go to random restarts."""
        best, rng = self.descend(start), np.random.default_rng(0)
        for _ in range(_MAX_RESTARTS):
            if self.evaluations:
                best = min(best, self.descend(_perturbed(best[1], rng)), key=lambda each: each[0])
        return best


class _Coordinate(NamedTuple):
    """Some entries of the named arrays, which one step scales by `ratio`. `where` indexes them."""

    arrays: tuple[str, ...]
    where: tuple[Any, ...]
    ratio: float

    def step(self, start: FloodingTables, direction: int) -> FloodingTables:
        changed: dict[str, Any] = {}
        for name in self.arrays:
            values = getattr(start, name).copy()
            entries = values[self.where]
            step = entries * (self.ratio**direction - 1)
            if name != "amplitudes" and self.where[-1] != _ALL:
                # A single entry of an integer table must reach its next valid value.
                keeps_parity = start.format.odd and name in ("channel", "translation")
                step = direction * np.maximum(abs(step), 2 if keeps_parity else 1)
            elif name == "check_thresholds" and start.spec.kind.check.uniform:
                step = direction * np.maximum(entries[..., :1] // 4, 1)
            # A punctured bit's table stays empty.
            used = values.any(axis=-1, keepdims=True) if name == "channel" else True
            values[self.where] = np.maximum(entries + step, 0)
            changed[name] = np.sort(values) if name == "amplitudes" else values * used
        return replace(start, **changed)


def _coordinates(start: FloodingTables, static: bool, ratio: float) -> Iterator[_Coordinate]:
    """From coarse to fine: all iterations and classes together first, single iterations last."""
    spec, has_channel_table = start.spec, not start.format.slope
    names = ["channel", "translation"] if has_channel_table else ["translation"]
    if not spec.kind.variable.uniform:
        names += ["thresholds"]
    if spec.kind.check.translates:
        names += ["check_translation", "check_thresholds"]

    def in_iterations(spans: list[slice]) -> Iterator[_Coordinate]:
        if has_channel_table:
            for span in spans:
                yield _Coordinate(("channel", "translation"), (span, _ALL, _ALL), ratio)
        for span, name in product(spans, names):
            yield _Coordinate((name,), (span, _ALL, _ALL), ratio)
            if name != "check_thresholds" or not spec.kind.check.uniform:
                for level in range(getattr(start, name).shape[2]):
                    yield _Coordinate((name,), (span, _ALL, slice(level, level + 1)), ratio)

    def by_degree(name: str, degrees: Ints) -> Iterator[_Coordinate]:
        if name in names and degrees.min() < degrees.max():
            for degree in np.unique(degrees):
                yield _Coordinate((name,), (_ALL, np.flatnonzero(degrees == degree), _ALL), ratio)

    yield from in_iterations([_ALL])
    yield _Coordinate(("amplitudes",), (_ALL,), ratio**0.5)
    if has_channel_table:
        for level in range(spec.channel_levels - 1):
            yield _Coordinate(("amplitudes",), (slice(level, level + 1),), ratio**0.5)
    yield from by_degree("channel", spec.ensemble.variable_degrees)
    yield from by_degree("translation", spec.ensemble.check_degrees)
    if switches := start.format.switches:
        yield from in_iterations([slice(*ends) for ends in pairwise((0, *switches, None))])
    length = spec.iterations
    while length > 1 and has_channel_table and not static:
        length = -(-length // 2)
        yield from in_iterations([slice(i, i + length) for i in range(0, spec.iterations, length)])


def _perturbed(start: FloodingTables, rng: np.random.Generator) -> FloodingTables:
    def factors(sigma: float, count: int) -> Floats:
        return np.exp(rng.normal(0, sigma) + rng.normal(0, sigma, count))

    if start.format.slope:
        amplitudes, channel = start.amplitudes * factors(0.05, 1), start.channel
    else:
        amplitudes = np.sort(start.amplitudes * factors(0.05, start.spec.channel_levels)[1:])
        channel = np.sort(start.channel * factors(0.15, start.spec.channel_levels))
    translation = np.sort(start.translation * factors(0.15, start.spec.levels))
    return replace(start, amplitudes=amplitudes, channel=channel, translation=translation)
