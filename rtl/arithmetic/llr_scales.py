"""Which scales of a two's-complement LLR keep every level of the channel message."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from ldpcgen.design import InputError

WIDTHS = (2, 16)
SCALES = (1e-3, 1e6)
# A rounder scale is chosen while its error is within this factor of the minimum, or below this
# share of a level's mean width.
_TOLERATED_FACTOR, _NEGLIGIBLE_SHARE = 1.25, 0.03


def input_thresholds(llrs: Sequence[float], width: int, scale: float) -> list[int]:
    """For each threshold in `llrs`, the least input magnitude that reaches it."""
    magnitudes = range(1 << width - 1)
    return [bisect_left(magnitudes, llr, key=lambda count: count / scale) for llr in llrs]


def require_all_levels(llrs: Sequence[float], width: int, scale: float) -> None:
    if problem := _scale_problem(llrs, width, scale):
        low, high = _working_range(llrs, width)
        raise InputError(
            f"{width}-bit LLRs at scale {scale:g} {problem}; use a scale from {low:g} to {high:g}, "
            f"or leave out --llr-scale to get {good_scale(llrs, width):g}"
        )


def good_scale(llrs: Sequence[float], width: int) -> float:
    """The roundest scale among those that put the thresholds nearly where they belong."""

    def error(scale: float) -> float:
        # A rounded LLR steps half a count early, and so does its sign.
        steps = (np.array([0, *input_thresholds(llrs, width, scale)]) - 0.5) / scale
        return float(np.sqrt(np.mean((steps - [0, *llrs]) ** 2)))

    low, high = _working_range(llrs, width)
    decades = [10.0 ** (math.floor(math.log10(high)) - down) for down in range(3)]
    by_roundness = [
        [2.0**power for power in range(-9, 20)],
        *([float(f"{unit * count:.3g}") for count in range(1, 100)] for unit in decades),
        [low, high],
    ]
    usable = [[scale for scale in scales if low <= scale <= high] for scales in by_roundness]
    best = [min(scales, key=error) for scales in usable if scales]
    bound = max(_TOLERATED_FACTOR * min(map(error, best)), _NEGLIGIBLE_SHARE * llrs[-1] / len(llrs))
    return next(scale for scale in best if error(scale) <= bound)


def _scale_problem(llrs: Sequence[float], width: int, scale: float) -> str | None:
    counts = input_thresholds(llrs, width, scale)
    if counts[-1] == 1 << width - 1:
        return f"stop short of the top threshold, {llrs[-1]:.2f}"
    if len(set(counts)) < len(counts):
        return f"lose a level, as the thresholds become {', '.join(map(str, counts))}"
    return None


def _working_range(llrs: Sequence[float], width: int) -> tuple[float, float]:
    """The widest range of scales that all work. Others may work too, in islands."""
    for bits in range(width, WIDTHS[1] + 1):
        if scales := _widest_range(llrs, bits):
            if bits == width:
                return scales
            raise InputError(
                f"{width}-bit LLRs lose a level of the channel message at every scale; "
                f"use --llr-bits {bits} or more"
            )
    raise InputError("the design's thresholds are too close for any LLRs; leave out --llr-bits")


def _widest_range(llrs: Sequence[float], width: int) -> tuple[float, float] | None:
    top = min(((1 << width - 1) - 1) / llrs[-1], SCALES[1])
    # From here up, neighbours are a count apart. Below, a threshold moves only at these scales.
    safe = min(top, max((1 / (b - a) for a, b in pairwise(llrs)), default=0))
    moves = {count / llr for llr in llrs for count in range(1, int(safe * llr) + 1)}
    edges = sorted({SCALES[0], top, *(scale for scale in moves if SCALES[0] < scale < top)})
    ranges = []
    for lost, run in groupby(
        pairwise(edges), lambda ends: bool(_scale_problem(llrs, width, sum(ends) / 2))
    ):
        if not lost:
            spans = list(run)
            ranges.append((spans[0][0], spans[-1][1]))
    if not ranges:
        return None
    low, high = max(ranges, key=lambda ends: ends[1] - ends[0])
    # Inwards, to the fewest digits that leave a range.
    for digits in range(3, 7):
        up, down = (10.0 ** (math.floor(math.log10(end)) + 1 - digits) for end in (low, high))
        ends = math.floor(low / up + 1e-6) * up + up, math.ceil(high / down - 1e-6) * down - down
        if ends[0] <= ends[1]:
            return float(f"{ends[0]:g}"), float(f"{ends[1]:g}")
    return None
