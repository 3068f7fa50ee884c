"""The `lut` variable node: a tree of two-input tables, each joining two runs of adjacent edges."""

from typing import Any

import numpy as np

from ldpcgen.design.record.stages import tree_splits
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Ints, broadcast

from .base import Variable, message_of, value_of


class TreeVariable(Variable):
    def sums(self, tables: NodeTables, node_class: Any, values: Ints) -> tuple[Any, Any]:
        # `runs[size]` has, for each edge, the value of the `size` edges from it on, cyclically.
        runs, degree = {0: 0 * values, 1: values}, values.shape[-1]
        for size, (first, second) in tree_splits(degree).items():
            table = tables.tree_thresholds[node_class, size], tables.tree_values[node_class, size]
            runs[size] = _joined(*table, runs[first], np.roll(runs[second], -first, axis=-1))
        return runs[degree][..., 0], np.roll(runs[degree - 1], -1, axis=-1)


@broadcast("(t),(l),(d),(d)->(d)", *["i8[:]"] * 5)
def _joined(thresholds: Ints, values: Ints, first: Ints, second: Ints, both: Ints) -> None:
    """One table: quantize the sum, and reconstruct it. A zero sum takes the first input's sign."""
    for edge in range(len(first)):
        message = message_of(thresholds, first[edge] + second[edge], first[edge] < 0)
        both[edge] = value_of(values, message)
