"""Quantizers that maximize mutual information.

A density has two rows, for the right and the wrong sign, and a column per magnitude. Searches
minimize the equivocation 1 - I, which unlike I keeps its precision as decoding converges.
"""

import numpy as np

from ..channels import Channel
from ..support.jit import Floats, Ints, compiled
from .ensemble import Side, pooled

_LARGEST_LLR = 24.0
_GRID_CELLS = 640


@compiled
def _cell_equivocation(right: float, wrong: float) -> float:
    small, large = min(right, wrong), max(right, wrong)
    if small < 1e-300:
        return 0.0
    return float((small + large) * np.log1p(small / large) + small * np.log(large / small))


@compiled
def equivocation(density: Floats) -> float:
    """H(X | T) in bits."""
    total = 0.0
    for cell in range(density.shape[1]):
        total += _cell_equivocation(density[0, cell], density[1, cell])
    return float(total / np.log(2))


@compiled
def quantized(density: Floats, thresholds: Ints) -> Floats:
    """The density of the number of thresholds reached."""
    result = np.zeros((2, len(thresholds) + 1))
    level = 0
    for magnitude in range(density.shape[1]):
        while level < len(thresholds) and magnitude >= thresholds[level]:
            level += 1
        result[0, level] += density[0, magnitude]
        result[1, level] += density[1, magnitude]
    return result


@compiled
def optimal_thresholds(density: Floats, levels: int) -> Ints:
    """The best `levels - 1` thresholds, exactly, by dynamic programming."""
    cells = np.flatnonzero(density[0] + density[1] > 0)
    count = len(cells)
    used = min(levels, count)
    cost = np.full((count + 1, used + 1), np.inf)
    cost[0, 0] = 0.0
    origin = np.zeros((count + 1, used + 1), np.int64)
    for stop in range(1, count + 1):
        right = wrong = 0.0
        for start in range(stop - 1, -1, -1):
            right += density[0, cells[start]]
            wrong += density[1, cells[start]]
            last = _cell_equivocation(right, wrong)
            for level in range(1, used + 1):
                if cost[start, level - 1] + last < cost[stop, level]:
                    cost[stop, level] = cost[start, level - 1] + last
                    origin[stop, level] = start
    thresholds = np.full(levels - 1, density.shape[1] - 1)
    stop = count
    for level in range(used, 1, -1):
        stop = origin[stop, level]
        thresholds[level - 2] = (cells[stop - 1] + cells[stop]) // 2 + 1
    return thresholds


@compiled
def optimal_shift(density: Floats, levels: int, with_offset: bool) -> tuple[float, int, int]:
    """Equivocation, shift and offset of the best uniform quantizer."""
    best = (np.inf, 0, 0)
    shift = 0
    while levels << shift < density.shape[1]:
        step = 1 << shift
        for offset in range(0, step if with_offset else 1, max(1, step // 16)):
            loss = equivocation(quantized(density, np.arange(1, levels) * step - offset))
            if loss < best[0]:
                best = (loss, shift, offset)
        shift += 1
    return best


def optimal_channel_thresholds(channel: Channel, snr_db: float, levels: int) -> tuple[float, ...]:
    """The LLR thresholds of the best symmetric channel quantizer."""
    grid = np.linspace(0, min(16.0, channel.largest_llr(snr_db)), _GRID_CELLS + 1)[1:-1]
    cells = optimal_thresholds(channel.level_density(grid / channel.gain(snr_db), snr_db), levels)
    # A channel of few values leaves levels unused, whose thresholds must still rise.
    cells = np.minimum(cells, len(grid) - np.arange(len(cells))[::-1])
    return tuple(round(float(grid[cut - 1]), 6) for cut in cells)


def even_thresholds(step: float, levels: int) -> tuple[float, ...]:
    """Those that round a magnitude to whole steps."""
    return tuple(round((level - 0.5) * step, 6) for level in range(1, levels))


def with_erasure(density: Floats) -> Floats:
    """The same density once the sign of level 0 is ignored."""
    return np.column_stack([np.full(2, density[:, 0].mean()), density[:, 1:]])


def best_even_thresholds(channel: Channel, snr_db: float, levels: int) -> tuple[float, ...]:
    """The LLR thresholds of the best channel quantizer that rounds."""

    def loss(thresholds: tuple[float, ...]) -> float:
        amplitudes = np.divide(thresholds, channel.gain(snr_db))
        return equivocation(with_erasure(channel.level_density(amplitudes, snr_db)))

    return min(
        (even_thresholds(top / levels, levels) for top in np.geomspace(2, 16, 40).tolist()),
        key=loss,
    )


def information_at(side: Side, messages: Floats) -> float:
    """The mutual information between a bit and the messages that leave this side's sockets."""
    return float(1 - sum(map(equivocation, pooled(side, messages))))


def level_llrs(densities: Floats) -> Floats:
    """The LLR magnitude of each level. A level that never occurs gets that of the one below."""
    right, wrong = densities[..., 0, :], densities[..., 1, :]
    llrs = np.log((right + 1e-200) / (wrong + 1e-200))
    return np.maximum.accumulate(np.clip(llrs, 0, _LARGEST_LLR), axis=-1)


def scaled(values: Floats, step: float, internal_bits: int) -> Ints:
    """A translation table: reconstruction values in units of `step`, rounded and capped."""
    largest = (1 << internal_bits - 1) - 1
    return np.minimum(np.floor(values / step + 0.5), largest).astype(np.int64)
