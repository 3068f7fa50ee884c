"""Chooses a late phase on common frames: the best of a few starts, and then steepest descent."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from functools import cache

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.search.late_phase import LatePhase, first_phases
from ldpcgen.rtl.export.markdown import ranges

from .descent import Frames

# In nepers of the floor. Halving takes multiplexers in every variable node, the limit almost none.
_MIN_GAIN, _HALVING_PRICE = 0.15, 0.3
# A floor that is so many nepers lower is below what frames that were drawn for the start can show.
_MOST_GAIN = math.log(1e4)
_STEPS = 3


def best_late_phase(
    start: Design,
    start_floor: float,
    last: LatePhase | None,
    frames: Frames,
    waterfall_price: Callable[[Design], float],
    pool: Executor,
) -> LatePhase | None:
    """From the `last` phase, or from the best first one. None if `start` is too short for any.

    `start_floor` is the FER of `start`. `waterfall_price` is never negative, and in nepers.
    """

    @cache
    def floor(phase: LatePhase) -> float:
        measured = frames.score(phase.added_to(start))
        bounded = float(np.logaddexp(measured, math.log(start_floor) - _MOST_GAIN))
        return bounded + (_HALVING_PRICE if phase.halved else 0)

    @cache
    def score(phase: LatePhase) -> float:
        return floor(phase) + waterfall_price(phase.added_to(start))

    def best_of(phases: Iterable[LatePhase]) -> LatePhase | None:
        phases = [each for each in dict.fromkeys(phases) if each.suits(start)]
        floors = dict(zip(phases, pool.map(floor, phases), strict=True))
        best = None
        # The waterfall only adds to a score, so most phases need no simulation of it.
        for phase in sorted(phases, key=floors.__getitem__):
            if best is None or floors[phase] < score(best) > score(phase):
                best = phase
        return best

    phase = last or best_of(first_phases(start))
    if phase is None:
        return None
    for _ in range(_STEPS):
        better = best_of([phase, *phase.neighbours(start.iterations)]) or phase
        if score(better) > score(phase) - _MIN_GAIN:
            break
        phase = better
    return phase


def in_words(phase: LatePhase) -> str:
    """Iterations count from 1 here, as on the interface sheet."""
    rules = {
        f"satisfied checks send at most level {phase.limit}": phase.limited,
        "channel levels are halved": phase.halved,
    }
    parts = []
    for rule, when in rules.items():
        if numbers := [at + 1 for at in sorted(when)]:
            parts.append(f"{rule} in iteration{'s' if numbers[1:] else ''} {ranges(numbers)}")
    return f"Added a late phase: {'; '.join(parts)}."
