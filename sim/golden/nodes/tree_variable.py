"""The variable made of two-input tables, each of which joins two runs of neighbouring inputs."""

from typing import Any

import numpy as np

from ldpcgen.design.record.stages import tree_splits
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Bytes, Ints, broadcast

from .base import message_of, value_of
from .sum_variable import quantized, worth


class TreeVariable:
    def update(
        self, tables: NodeTables, own: Any, senders: Ints, tie: Any, channel: Any, inputs: Bytes
    ) -> Any:
        mine, values = worth(tables, own, senders, channel, inputs)
        # The value of the run of each length that begins at each port.
        runs, degree = {0: 0 * values, 1: values}, inputs.shape[-1]
        for size, (first, second) in tree_splits(degree).items():
            table = tables.tree_thresholds[own, size], tables.tree_values[own, size]
            runs[size] = _joined(*table, runs[first], np.roll(runs[second], -first, axis=-1))
        others = mine[..., None] + np.roll(runs[degree - 1], -1, axis=-1)
        return quantized(tables.thresholds[own], tie, mine + runs[degree][..., 0], others)


@broadcast("(t),(l),(d),(d)->(d)", *["i8[:]"] * 5)
def _joined(thresholds: Ints, values: Ints, first: Ints, second: Ints, both: Ints) -> None:
    """Where two runs cancel, the first one's sign counts. No value in a tree is zero."""
    for port in range(len(first)):
        message = message_of(thresholds, first[port] + second[port], first[port] < 0)
        both[port] = value_of(values, message)
