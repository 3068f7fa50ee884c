"""Where the search begins for a wide channel message, whose value is a multiple of its level.

Such a node needs no table for the channel. What is left to find is the channel's gain, which with
the width gives its range, and the checks' values and the thresholds in the channel's steps.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ..evolution.ensemble import SENT
from ..evolution.specification import Specification
from ..record.design import Design
from .adjustable import Adjustable, Form

# The channel's range is within these multiples of a message's.
_RANGES = (0.7, 2.6)


def even_starts(wanted: Specification, base: Design) -> Iterator[list[Adjustable]]:
    """For each form, static tables to choose a start from."""
    variables, levels = base.tables.variables, np.arange(wanted.channel_levels)
    sent = np.argmax(wanted.ensemble.channel_kinds == SENT)
    lower = slice(wanted.channel_levels // 2 + 1)
    base_slopes = np.maximum(variables.channel[:, sent, lower].sum(axis=1), 1) / levels[lower].sum()
    for first, form in _forms(wanted):
        tables, starts = Adjustable.of(wanted, base, form), []
        for moment in wanted.moments:
            scale = first / np.median(variables.thresholds[moment, :, 0])
            uniform = wanted.kind.variable.uniform
            moved = replace(
                tables,
                amplitudes=base.amplitudes * form.slope / (base_slopes[moment] * scale),
                channel=0 * tables.channel + form.slope * levels,
                translation=variables.translation * scale,
                cuts=tables.cuts if uniform else variables.thresholds * scale,
            )
            starts.append(moved.frozen(moment))
        yield starts


def switching(tables: Adjustable) -> list[Adjustable]:
    """The same tables, free to change once or twice."""
    count = tables.wanted.iterations
    choices = {(count // 3,), (count // 2,), (2 * count // 3,), (count // 3, 2 * count // 3)}
    return [
        replace(tables, form=tables.form._replace(switches=switches))
        for switches in sorted(choices)
        if min(switches) > 0
    ]


def _forms(wanted: Specification) -> list[tuple[int, Form]]:
    """Each with its first threshold."""
    top, widest = wanted.channel_levels - 1, wanted.internal_bits - 1
    slopes = [slope for slope in (1, 2, 4) if (slope * top).bit_length() <= widest]
    if wanted.kind.variable.uniform:
        forms = [
            (1 << shift, Form(shift, min(shift + wanted.bits - spare, widest), odd, slope))
            for slope, odd, spare in product(slopes, (False, True), (1, 2))
            for shift in range(odd, wanted.internal_bits - wanted.bits + 2)
            if slope > odd and shift + wanted.bits - spare > odd
        ]
    else:
        firsts = sorted({odd << power for odd in (1, 3, 5) for power in range(6)})
        fine = slopes if top < 15 else slopes[:1]
        forms = [(first, Form(0, widest, False, slope)) for slope, first in product(fine, firsts)]

    def misfit(first: int, form: Form) -> float:
        ratio = form.slope * top / (first * wanted.levels)
        return max(_RANGES[0] / ratio, ratio / _RANGES[1], 1)

    least = min(misfit(*each) for each in forms)
    return [each for each in dict.fromkeys(forms) if misfit(*each) == least]
