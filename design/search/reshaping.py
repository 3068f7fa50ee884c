"""Changes to a finished design that can lower its floor, and need no new kind of hardware."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..record.design import Design
from ..record.stages import Stage
from ..record.tables import as_rows
from ..support.jit import Floats, Ints

# A design that changes its tables in more iterations than this has multiplexers for them anyway.
_FEW_SETS = 3


class Knob(NamedTuple):
    """Scales some levels of the channel's `thresholds`, or in some iterations those of the
    `channel`'s or the checks' values."""

    what: str
    levels: slice
    iterations: slice = slice(None)


def knobs_of(design: Design, static: bool) -> Iterator[Knob]:
    """Few sets of tables get at most one more, for the late iterations, and `static` ones none."""
    kind, count, whole = design.kind, design.iterations, slice(None)
    yield Knob("thresholds", whole)
    if kind.min_sum:
        return
    # A wide channel value has even steps, and a layered decoder reads the channel only once.
    if not kind.has_zero:
        yield from (Knob("thresholds", part) for part in _parts(design.channel_levels - 1, 3))
    changes = [at for at in range(1, count) if design.stages[at] != design.stages[at - 1]]
    starts = changes or [count * 3 // 5] * (not static)
    if len(changes) >= _FEW_SETS:
        starts = [count // 5, count // 2, count * 3 // 4]
    for phase in [slice(*ends) for ends in pairwise(sorted({0, *starts, count}))][::-1]:
        yield from (Knob("checks", part, phase) for part in (whole, *_parts(design.levels, 4)))
        if not (kind.has_zero or design.posterior_bits):
            yield from (Knob("channel", part, phase) for part in (whole, slice(-1, None)))


def _parts(count: int, most: int) -> list[slice]:
    return [
        slice(*ends) for ends in pairwise(sorted({count * at // most for at in range(most + 1)}))
    ]


def reshaped(design: Design, knobs: list[Knob], settings: Floats) -> Design:
    """`settings` has a logarithm for each knob. No value gets more than one bit wider."""
    tables = design.tables.variables
    numbers = {"checks": tables.translation.astype(float), "channel": tables.channel.astype(float)}
    numbers["thresholds"] = np.array([design.channel_thresholds])
    for knob, setting in zip(knobs, settings, strict=True):
        # Thresholds act on all iterations at once, so they take smaller steps.
        factor = np.exp(setting / 3 if knob.what == "thresholds" else setting)
        numbers[knob.what][knob.iterations, ..., knob.levels] *= factor
    widest = min(design.internal_bits, (design.posterior_bits or 99) - 1)

    def whole(wanted: Floats, old: Ints) -> Ints:
        most = max(min((2 << int(old.max()).bit_length()) - 1, (1 << widest - 1) - 1), old.max())
        rounded = np.clip(np.round(wanted), np.minimum(old, 1), most).astype(np.int64)
        is_kept = (rounded == old).all(axis=-1, keepdims=True)
        return np.where(is_kept, old, np.maximum.accumulate(rounded, axis=-1))

    translation = whole(numbers["checks"], tables.translation)
    channel = whole(numbers["channel"], tables.channel)
    stages = (
        Stage(
            check=stage.check,
            variable=stage.variable.model_copy(
                update={"translation": as_rows(translation[at]), "channel": as_rows(channel[at])}
            ),
        )
        for at, stage in enumerate(design.stages)
    )
    thresholds = np.sort(numbers["thresholds"][0]).round(6)
    return design.model_copy(
        update={"stages": tuple(stages), "channel_thresholds": tuple(thresholds.tolist())}
    )
