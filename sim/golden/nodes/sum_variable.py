"""The variable that adds up what its messages are worth."""

from typing import Any

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Bytes, Ints, broadcast

from .base import is_negative, message_of, value_of


def worth(tables: NodeTables, own: Any, senders: Ints, channel: Any, inputs: Bytes) -> Any:
    """The values of the channel message and of the inputs."""
    return values_of(tables.channel[own], channel), values_of(tables.translation[senders], inputs)


def first_message(tables: NodeTables, own: Any, tie: Any, channel: Any) -> Any:
    """The channel message as it is, or, if it has a width of its own, the message of its value."""
    if not tables.own_channel:
        return channel
    mine = values_of(tables.channel[own], channel)
    return quantized(tables.thresholds[own], tie, mine, mine[..., None])[0][..., 0]


class SumVariable:
    def update(
        self, tables: NodeTables, own: Any, senders: Ints, tie: Any, channel: Any, inputs: Bytes
    ) -> Any:
        mine, values = worth(tables, own, senders, channel, inputs)
        total = mine + values.sum(axis=-1)
        return quantized(tables.thresholds[own], tie, total, total[..., None] - values)


@broadcast("(l),()->()", "i8[:]", "u1", "i8[:]")
def values_of(table: Ints, message: int, value: Ints) -> None:
    value[0] = value_of(table, message)


@broadcast("(t),(),(),(d)->(d),()", "i8[:]", "u1", "i8", "i8[:]", "u1[:]", "u1[:]")
def quantized(
    thresholds: Ints, tie: bool, total: int, others: Ints, outputs: Bytes, decision: Bytes
) -> None:
    """A message for each extrinsic sum in `others`, and the decision for the `total`."""
    for port in range(len(others)):
        outputs[port] = message_of(thresholds, others[port], tie)
    decision[0] = is_negative(total, tie)
