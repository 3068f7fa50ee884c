"""Finds a flooding decoder's best tables in each node format, as density evolution scores them."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import count

import numpy as np

from ..evolution.ensemble import Side
from ..evolution.specification import Specification
from ..record.design import Design
from ..support.jit import Floats, Ints
from ..support.progress import Progress
from .coordinate_descent import CoordinateDescent, Scored
from .flooding import FloodingTables
from .flooding_starts import linear_starts, switching_starts, table_starts

# A finite frame's channel is better or worse than the mean, so a range of SNRs is scored.
_OFFSETS_DB = (-0.1, 0.1, 0.3, 0.5)
_NEGLIGIBLE = 1e-12
# Threads pay only with more sockets than this, when most of the time is spent outside Python.
_MANY_SOCKETS = 30


def best_of_each_format(
    base: Design,
    static: bool,
    max_cost: float,
    nanoseconds: float,
    parallel_map: Callable[[Callable[[float], float], Iterable[float]], Iterable[float]],
    progress: Progress,
) -> list[Scored]:
    """Each with its loss in dB against the best. Formats above `max_cost` go, unless all would."""
    spec = Specification.of(base)
    mapper = parallel_map if len(spec.ensemble.variables.socket_class) > _MANY_SOCKETS else map

    def score(tables: FloodingTables, snr_db: float = base.snr_db) -> float:
        """The mean logarithm of the last iteration's bit error probability, around `snr_db`."""
        iterations = list(tables.rounded())

        def last_errors(offset: float) -> float:
            evolution = spec.start(tables.amplitudes, snr_db + offset, quick=True)
            evolution.run(iterations)
            return evolution.bit_errors[-1]

        errors = np.fromiter(mapper(last_errors, _OFFSETS_DB), float)
        return float(np.log(errors + _NEGLIGIBLE).mean())

    is_linear = spec.kind.has_zero
    choices = list(linear_starts(spec, base) if is_linear else table_starts(spec, base, static))
    choices = [choice for choice in choices if choice[0].format.cost <= max_cost] or choices
    starts = sorted((min(choice, key=score) for choice in choices), key=score)
    # A linear channel value leaves few parameters to find.
    share, min_formats, enough, most = (1 / 4, 6, 40, 150) if is_linear else (1, 2, 150, 2500)
    affordable = share * nanoseconds / _nanoseconds_per_score(starts[0])
    # Where there are not enough evaluations for each format, they go to those that start best.
    starts = starts[: max(int(affordable // enough), min_formats)]
    evaluations = int(np.clip(affordable // len(starts), 30, most))

    def improved(starts: list[FloodingTables]) -> list[Scored]:
        calls = count(1)

        def reported(tables: FloodingTables) -> float:
            progress("tuning by density evolution", min(next(calls) / evaluations / len(starts), 1))
            return score(tables)

        descent = partial(CoordinateDescent, reported, evaluations, static, 1.1, min_gain=1e-4)
        return [descent().descend_with_restarts(start) for start in starts]

    results = improved(starts)
    if is_linear and not static:
        results += improved(switching_starts(min(results, key=lambda each: each[0])[1]))
    lowest, best = min(results, key=lambda each: each[0])
    per_db = max((score(best, base.snr_db - 0.05) - lowest) / 0.05, 1e-9)
    return [((value - lowest) / per_db, tables) for value, tables in results]


def _nanoseconds_per_score(tables: FloodingTables) -> float:
    """An estimate from the tables alone, so that no result depends on the machine's speed."""
    spec, rounded = tables.spec, tables.rounded()
    variables, checks = spec.ensemble.variables, spec.ensemble.checks

    def steps(side: Side, degrees: Ints) -> Floats:
        return np.asarray(degrees * (1 + np.log2(np.diff(side.socket_start))))

    degrees = spec.ensemble.variable_degrees
    length = degrees * rounded.variables.translation.max() + 2 * rounded.variables.channel.max()
    per_iteration = steps(variables, degrees) @ (400 + 0.3 * length * spec.levels)
    per_check_step = 100 + 2 * spec.levels * rounded.checks.thresholds.max(initial=0)
    per_iteration += steps(checks, spec.ensemble.check_degrees).sum() * per_check_step
    per_iteration += 600 * (len(variables.socket_class) + len(checks.socket_class))
    return float(300_000 + per_iteration * spec.iterations * len(_OFFSETS_DB))
