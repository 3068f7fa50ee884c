"""Changes to a finished design that can lower its floor, and need no new kind of hardware."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..record.design import Design
from ..record.stages import Stage
from ..record.tables import as_rows
from ..support.jit import Floats

# A design that changes its tables in more iterations than this has multiplexers for them anyway.
_FEW_SETS = 3


class Knob(NamedTuple):
    """Scales `what` in these iterations: the `gain`, the `channel`'s values, the checks' `values`,
    or only their `top` or their `low` one."""

    what: str
    iterations: range


def knobs_of(design: Design) -> Iterator[Knob]:
    """Few sets of tables get at most one more, for the late iterations."""
    count = design.iterations
    yield Knob("gain", range(count))
    if design.kind.min_sum:
        return
    changes = [at for at in range(1, count) if design.stages[at] != design.stages[at - 1]]
    if len(changes) < _FEW_SETS:
        starts = [0, *(changes or [count * 3 // 5])]
    else:
        starts = [0, count // 4, count // 2, count * 3 // 4]
    # A layered decoder reads the channel once, and a wide channel value has no table.
    has_table = not (design.posterior_bits or design.kind.has_zero)
    for start, stop in reversed(list(pairwise(sorted({*starts, count})))):
        for what in ("top", "values", *["channel"] * has_table, "low"):
            yield Knob(what, range(start, stop))


def reshaped(design: Design, settings: dict[Knob, float]) -> Design:
    """The settings are logarithms. No value gets more than one bit wider than the design's are."""
    tables = design.tables.variables
    factors = {what: np.ones(design.iterations) for what in ("gain", "channel", "values", "top", "low")}
    for knob, setting in settings.items():
        factors[knob.what][knob.iterations] *= np.exp(setting)
    values = tables.translation * factors["values"][:, None, None]
    values[..., -1] *= factors["top"][:, None]
    values[..., 0] *= factors["low"][:, None]
    widest = min(design.internal_bits, (design.posterior_bits or 99) - 1)

    def whole(wanted: Floats, old: np.ndarray) -> np.ndarray:
        most = max(min((2 << int(old.max()).bit_length()) - 1, (1 << widest - 1) - 1), old.max())
        rounded = np.clip(np.round(wanted), np.minimum(old, 1), most).astype(np.int64)
        is_kept = (rounded == old).all(axis=-1, keepdims=True)
        return np.where(is_kept, old, np.maximum.accumulate(rounded, axis=-1))

    translation = whole(values, tables.translation)
    channel = whole(tables.channel * factors["channel"][:, None, None], tables.channel)
    stages = (
        Stage(
            check=stage.check,
            variable=stage.variable.model_copy(
                update={"translation": as_rows(translation[at]), "channel": as_rows(channel[at])}
            ),
        )
        for at, stage in enumerate(design.stages)
    )
    thresholds = np.round(np.divide(design.channel_thresholds, factors["gain"][0]), 6)
    return design.model_copy(
        update={"stages": tuple(stages), "channel_thresholds": tuple(thresholds.tolist())}
    )
