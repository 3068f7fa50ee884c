"""Tables that are chosen for the whole decoder's error rate, and for small hardware."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count

import numpy as np

from ..evolution.ensemble import Side
from ..evolution.specification import Specification
from ..record.design import Design
from ..support.jit import Floats, Ints
from ..support.progress import Progress, no_progress
from .adjustable import Adjustable, Form
from .descent import descend, shaken
from .even_channel import even_starts, switching

# A finite frame's channel is better or worse than the mean, so a range of qualities is scored.
_OFFSETS_DB = (-0.1, 0.1, 0.3, 0.5)
_NEGLIGIBLE = 1e-12
# Evaluations times what `_effort` counts: about half a minute of one core.
_WORK = 3e10
_MOST_RESTARTS = 15
_MANY_SOCKETS = 30

Mapper = Callable[[Callable[[float], float], Iterable[float]], Iterable[float]]


def evolution_score(tables: Adjustable, snr_db: float, each: Mapper = map) -> float:
    """The mean logarithm of density evolution's last bit error probability, around `snr_db`."""
    iterations = list(tables.whole())

    def last_errors(offset: float) -> float:
        evolution = tables.wanted.start(tables.amplitudes, snr_db + offset, quick=True)
        evolution.run(iterations)
        return evolution.bit_errors[-1]

    return float(np.log(np.fromiter(each(last_errors, _OFFSETS_DB), float) + _NEGLIGIBLE).mean())


def tuned_tables(
    wanted: Specification,
    base: Design,
    *,
    static: bool,
    dearest: float = np.inf,
    in_parallel: Mapper = map,
    progress: Progress = no_progress,
) -> list[tuple[float, Adjustable]]:
    """The best tables of each form, with their loss in dB against the best of all.

    Forms that cost more than `dearest` are left out, unless all do.
    """
    # Threads pay only where an evaluation spends most of its time outside Python.
    each = in_parallel if len(wanted.ensemble.variables.socket_class) > _MANY_SOCKETS else map

    def score(tables: Adjustable) -> float:
        return evolution_score(tables, base.snr_db, each)

    is_even = wanted.kind.has_zero
    choices = list(even_starts(wanted, base) if is_even else _starts(wanted, base, static))
    choices = [choice for choice in choices if choice[0].form.cost <= dearest] or choices
    starts = sorted((min(choice, key=score) for choice in choices), key=score)
    # An even channel leaves few numbers to find.
    work, each_form, most = (_WORK / 4, 40, 150) if is_even else (_WORK, 150, 2500)
    evaluations = work / _effort(starts[0])
    # Where evaluations are dear, they go to the forms that begin best.
    starts = starts[: max(int(evaluations // each_form), 2 + 4 * is_even)]
    budget = int(np.clip(evaluations // len(starts), 30, most))

    def improved(starts: list[Adjustable]) -> list[tuple[float, Adjustable]]:
        spent = count(1)

        def counted(tables: Adjustable) -> float:
            progress("tuning by density evolution", min(next(spent) / budget / len(starts), 1))
            return score(tables)

        return [_with_restarts(start, counted, budget, static) for start in starts]

    found = improved(starts)
    if is_even and not static:
        found += improved(switching(min(found, key=lambda each: each[0])[1]))
    lowest, best = min(found, key=lambda each: each[0])
    per_db = max((evolution_score(best, base.snr_db - 0.05) - lowest) / 0.05, 1e-9)
    return [((value - lowest) / per_db, tables) for value, tables in found]


def _with_restarts(
    start: Adjustable, score: Callable[[Adjustable], float], budget: int, static: bool
) -> tuple[float, Adjustable]:
    spent, rng = 0, np.random.default_rng(0)

    def counted(tables: Adjustable) -> float:
        nonlocal spent
        spent += 1
        return score(tables)

    best = descend(start, counted, budget, static=static, least_gain=1e-4)
    # Small integers leave many local minima, so what is left of the budget goes to restarts.
    for _ in range(_MOST_RESTARTS):
        if spent < budget:
            again = descend(
                shaken(best[1], rng), counted, budget - spent, static=static, least_gain=1e-4
            )
            best = min(best, again, key=lambda each: each[0])
    return best


def _effort(tables: Adjustable) -> float:
    """About the nanoseconds that `evolution_score` takes."""
    wanted, whole = tables.wanted, tables.whole()
    variables, checks = wanted.ensemble.variables, wanted.ensemble.checks

    def steps(side: Side, degrees: Ints) -> Floats:
        return np.asarray(degrees * (1 + np.log2(np.diff(side.socket_start))))

    degrees = wanted.ensemble.variable_degrees
    length = degrees * whole.variables.translation.max() + 2 * whole.variables.channel.max()
    each = steps(variables, degrees) @ (400 + 0.3 * length * wanted.levels)
    each += steps(checks, wanted.ensemble.check_degrees).sum() * (
        100 + 2 * wanted.levels * whole.checks.thresholds.max(initial=0)
    )
    each += 600 * (len(variables.socket_class) + len(checks.socket_class))
    return float(300_000 + each * wanted.iterations * len(_OFFSETS_DB))


def _starts(wanted: Specification, base: Design, static: bool) -> Iterator[Sequence[Adjustable]]:
    """For each form, the tables to choose a start from."""
    widest = wanted.internal_bits - 1
    forms = [Form(0, widest, False)]
    if wanted.kind.variable.uniform:
        top = max(wanted.internal_bits - wanted.bits, 0)
        forms = [
            Form(shift, check_bits, odd)
            for shift in range(max(top - 2, 0), top + 1)
            for check_bits in range(
                shift + wanted.bits - 2, min(shift + wanted.bits - 1, widest) + 1
            )
            for odd in (False, True)
            if check_bits > odd and shift >= odd
        ]
    for form in forms:
        tables = Adjustable.of(wanted, base, form)
        yield [tables.frozen(iteration) for iteration in wanted.moments] + [tables] * (not static)
