"""The node formats to try for a flooding decoder, and the tables that each search starts from."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ..evolution.ensemble import SENT
from ..evolution.specification import Specification
from ..record.design import Design
from .flooding import FloodingTables, NodeFormat

# A linear channel value's range lies within these multiples of a message's range.
_MIN_RANGE, _MAX_RANGE = 0.7, 2.6


def table_starts(spec: Specification, base: Design, static: bool) -> Iterator[list[FloodingTables]]:
    """For each format with a channel table, the candidates to choose a start from."""
    widest = spec.internal_bits - 1
    formats = [NodeFormat(0, widest, False)]
    if spec.kind.variable.uniform:
        top = max(spec.internal_bits - spec.bits, 0)
        formats = [
            NodeFormat(shift, c2v_bits, odd)
            for shift in range(max(top - 2, 0), top + 1)
            for c2v_bits in (shift + spec.bits - 2, shift + spec.bits - 1)
            for odd in (False, True)
            if odd < c2v_bits <= widest and shift >= odd
        ]
    for format in formats:
        tables = FloodingTables.of(spec, base, format)
        static_starts = [tables.static_from(iteration) for iteration in spec.moments]
        yield static_starts if static else [*static_starts, tables]


def linear_starts(spec: Specification, base: Design) -> Iterator[list[FloodingTables]]:
    """The same for a wide channel message, whose value is its level times the format's slope.

    That leaves the channel's gain, the c2v values and the thresholds to find.
    """
    variables, levels = base.tables.variables, np.arange(spec.channel_levels)
    transmitted = np.argmax(spec.ensemble.channel_kinds == SENT)
    lower = slice(spec.channel_levels // 2 + 1)
    slopes = np.maximum(variables.channel[:, transmitted, lower].sum(1), 1) / levels[lower].sum()
    uniform = spec.kind.variable.uniform
    for first_threshold, format in _linear_formats(spec):
        tables, starts = FloodingTables.of(spec, base, format), []
        for iteration in spec.moments:
            scale = first_threshold / np.median(variables.thresholds[iteration, :, 0])
            scaled = replace(
                tables,
                amplitudes=base.amplitudes * format.slope / (slopes[iteration] * scale),
                channel=np.zeros_like(tables.channel) + format.slope * levels,
                translation=variables.translation * scale,
                thresholds=tables.thresholds if uniform else variables.thresholds * scale,
            )
            starts.append(scaled.static_from(iteration))
        yield starts


def switching_starts(tables: FloodingTables) -> list[FloodingTables]:
    """The same tables, in formats that let them change once or twice."""
    count = tables.spec.iterations
    choices = {(count // 3,), (count // 2,), (2 * count // 3,), (count // 3, 2 * count // 3)}
    formats = [tables.format._replace(switches=each) for each in sorted(choices) if min(each) > 0]
    return [replace(tables, format=format) for format in formats]


def _linear_formats(spec: Specification) -> list[tuple[int, NodeFormat]]:
    """The formats whose channel range suits the messages best, each with its first threshold."""
    top, widest = spec.channel_levels - 1, spec.internal_bits - 1
    slopes = [slope for slope in (1, 2, 4) if (slope * top).bit_length() <= widest]
    if spec.kind.variable.uniform:
        formats = [
            (1 << shift, NodeFormat(shift, min(shift + spec.bits - spare, widest), odd, slope))
            for slope, odd, spare in product(slopes, (False, True), (1, 2))
            for shift in range(odd, spec.internal_bits - spec.bits + 2)
            if slope > odd and shift + spec.bits - spare > odd
        ]
    else:
        firsts = sorted({odd << power for odd in (1, 3, 5) for power in range(6)})
        pairs = product(slopes if top < 15 else slopes[:1], firsts)
        formats = [(first, NodeFormat(0, widest, False, slope)) for slope, first in pairs]

    def misfit(first_threshold: int, format: NodeFormat) -> float:
        ratio = format.slope * top / (first_threshold * spec.levels)
        return max(_MIN_RANGE / ratio, ratio / _MAX_RANGE, 1)

    smallest = min(misfit(*each) for each in formats)
    return [each for each in dict.fromkeys(formats) if misfit(*each) == smallest]
