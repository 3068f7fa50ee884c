"""The variable node that adds its messages' reconstruction values, and quantizes the sums."""

from typing import Any

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Ints

from .base import Variable, messages_of, values_of


def first_message(tables: NodeTables, node_class: Any, tie: Any, channel: Any) -> Any:
    """The initial variable-to-check message: the channel's, requantized if its width differs."""
    if not tables.own_channel:
        return channel
    value = values_of(tables.channel[node_class], channel)
    return messages_of(tables.thresholds[node_class], value, tie)


class SumVariable(Variable):
    def sums(self, tables: NodeTables, node_class: Any, values: Ints) -> tuple[Any, Any]:
        total = values.sum(axis=-1)
        return total, total[..., None] - values
