"""The tables that the search for `StaticTables` starts from.

They follow from LLRs: a level's value is the middle of its interval, less an offset for the other
edges of the check. The constants are fits to free searches on 5G, 802.11n and DVB codes.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from ..evolution.specification import Specification
from ..record.tables import as_rows
from ..support.jit import Floats, Ints
from ..support.records import Row
from .static_tables import StaticTables, any_design, degree_groups, largest_c2v, value_scale

# Thresholds of 4-bit messages behind a 5-bit channel: fine steps below, and a far top level, which
# sets the floor. The first suits most codes, the second high rates, and the others low ones.
_SHAPES = (
    (2, 3, 5, 7, 10, 14, 21),
    (2, 4, 6, 8, 11, 15, 21),
    (1, 3, 5, 8, 11, 15, 21),
    (2, 5, 8, 11, 15, 20, 27),
)
_GAINS = 1.0, 0.8, 1.2


def static_starts(
    spec: Specification, snr_db: float, both_minima: bool, more_offset: float = 0.0
) -> list[StaticTables]:
    """For a decoder that works near `snr_db`. The likeliest first. `more_offset` is an LLR."""
    template, starts = any_design(spec), []
    for gain, thresholds in product(_GAINS, list(_thresholds(spec))):
        unit = _unit_llr(spec, snr_db) / gain
        per_amplitude = spec.channel.gain(snr_db) / unit
        edges, channel = _channel_quantizer(spec)
        lows = np.r_[0, thresholds]
        middles = np.r_[(lows[:-1] + thresholds - 1) / 2, 1.1 * thresholds[-1] + 1]
        start = StaticTables(
            spec,
            template,
            amplitudes=tuple((edges / per_amplitude).tolist()),
            channel=tuple(channel.tolist()),
            thresholds=tuple(thresholds.tolist()),
            values=as_rows(
                _values(spec, middles, unit, more_offset - (0.25 if both_minima else 0))
            ),
            both_minima=_both_minima(middles * unit) if both_minima else (),
            posterior_bits=spec.posterior_bits,
            saturation=spec.saturation,
        )
        starts.append(start)
    return starts


def _unit_llr(spec: Specification, snr_db: float) -> float:
    """The LLR that a value of 1 stands for. The channel's range must grow with its mean LLR."""
    channel, gain = spec.channel, spec.channel.gain(snr_db)
    if channel.is_hard:
        return gain / (_channel_range(spec) / 2)
    llrs = np.linspace(0, channel.largest_llr(snr_db), 64)
    right, wrong = channel.level_density(llrs[1:] / gain, snr_db)
    return float(3.5 + 0.8 * (right - wrong) @ (llrs + llrs[1] / 2)) / _channel_range(spec)


def _channel_range(spec: Specification) -> int:
    """One more than the channel's largest value, which leaves the checks room for theirs."""
    largest = largest_c2v(spec, spec.posterior_bits)
    return max(min(16 * value_scale(spec), (largest + 1) // 2), spec.channel_levels)


def _channel_quantizer(spec: Specification) -> tuple[Floats, Ints]:
    """Its thresholds and its values, in units. With few levels, none is spent on a 0."""
    levels, step = np.arange(spec.channel_levels), _channel_range(spec) // spec.channel_levels
    if spec.channel.is_hard:
        return np.empty(0), np.array([max(_channel_range(spec) // 2, 1)])
    if spec.kind.has_zero or step == 1 or spec.channel_levels >= 16:
        return (levels[1:] - 0.5) * step, levels * step
    return np.asarray(levels[1:] * step, np.float64), levels * step + step // 2


def _thresholds(spec: Specification) -> Iterator[Ints]:
    count, scale = spec.levels - 1, _channel_range(spec) / 16
    places = np.arange(1, spec.levels) * 7.5 / (spec.levels - 0.5)
    for shape in _SHAPES:
        wanted = np.interp(places, range(8), (0, *shape)) * scale
        if spec.kind.variable.uniform:
            shift = min(round(np.log2(wanted[-1] / count)), spec.internal_bits - spec.bits + 1)
            step = 1 << max(shift, 0)
            yield int(np.clip(round(wanted[0]), 1, step)) + step * np.arange(count)
        else:
            # Strictly rising, from 1 on.
            above = np.maximum.accumulate(np.round(wanted) - np.arange(1, spec.levels))
            yield np.arange(1, spec.levels) + np.maximum(above, 0).astype(np.int64)


def _values(spec: Specification, middles: Floats, unit: float, more_offset: float) -> Ints:
    degrees = spec.ensemble.check_degrees
    groups = degree_groups(degrees)
    means = [np.log(degrees[groups == group]).mean() for group in np.unique(groups)]
    offsets = 0.3 * np.array(means)[:, None] + more_offset
    values = middles - offsets * (1 - np.exp(-middles * unit)) / unit
    values[:, -1] = middles[-1]
    values = np.clip(np.round(values), 0, largest_c2v(spec, spec.posterior_bits))
    return np.maximum.accumulate(values, axis=1).astype(np.int64)


def _both_minima(llrs: Floats) -> Row:
    """For levels of these LLRs: where min1 boxplus min2 is nearer the level below min1."""
    bounds = [0] * len(llrs)
    for level in range(1, len(llrs) - 1):
        min1, min2 = llrs[level], llrs[level:]
        boxplus = np.logaddexp(0, min1 + min2) - np.logaddexp(min1, min2)
        count = int((boxplus < (min1 + llrs[level - 1]) / 2).sum())
        bounds[level] = level + count if count else 0
    return tuple(bounds)
