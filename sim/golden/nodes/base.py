"""What a schedule asks of a node, and the arithmetic that nodes share.

`tables` are one iteration's. `own` is the node's class, and `senders` has the class behind each of
its `inputs`, along the last axis. Any leading axes count nodes or frames.
"""

from typing import Any, Protocol

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Bytes, Ints, compiled


class Check(Protocol):
    def update(self, tables: NodeTables, own: Any, senders: Ints, inputs: Bytes) -> Any:
        """Each output is made of all the other inputs."""


class Variable(Protocol):
    def update(
        self, tables: NodeTables, own: Any, senders: Ints, tie: Any, channel: Any, inputs: Bytes
    ) -> Any:
        """The outputs, each made of the channel and all the other inputs, and the hard decision.

        With `tie`, a sum of zero is negative.
        """


@compiled
def level_of(thresholds: Ints, size: int) -> int:
    level = 0
    for threshold in thresholds:
        level += size >= threshold
    return level


@compiled
def value_of(table: Ints, message: int) -> int:
    levels = len(table)
    return int(-table[message - levels] if message >= levels else table[message])


@compiled
def is_negative(total: int, tie: bool) -> bool:
    return total < 0 or (total == 0 and bool(tie))


@compiled
def message_of(thresholds: Ints, total: int, tie: bool) -> int:
    return is_negative(total, tie) * (len(thresholds) + 1) + level_of(thresholds, abs(total))
