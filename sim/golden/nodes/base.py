"""The interface of a node, and the arithmetic that nodes share.

A message is a sign and a magnitude, its level: the byte `level`, or `levels + level` if negative.
`tables` are one iteration's. The last axis of the messages counts a node's edges, and any leading
axes count nodes or frames. `sources` has the class of the node at each edge's other end.
"""

from typing import Any, Protocol

import numpy as np

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Bytes, Ints, broadcast, compiled


class Check(Protocol):
    def update(self, tables: NodeTables, node_class: Any, sources: Ints, v2c: Bytes) -> Any:
        """Each edge's check-to-variable message, from the messages `v2c` of the other edges."""


class Variable:
    """Kinds of variable node differ only in how they form their `sums`."""

    def update(
        self,
        tables: NodeTables,
        node_class: Any,
        sources: Ints,
        tie: Any,
        channel: Any,
        c2v: Bytes,
        previous: Any = 0,
    ) -> Any:
        """Each edge's variable-to-check message, from the channel and the other edges' `c2v`; the
        hard decision; and the posterior as a 2-bit message, which is the next iteration's
        `previous`. With `tie`, a sum of zero counts as negative."""
        memory_value = values_of(np.array([0, tables.memory_value]), np.uint8(previous))
        own = values_of(tables.channel[node_class], channel) + memory_value
        total, others = self.sums(tables, node_class, values_of(tables.translation[sources], c2v))
        posterior, extrinsic = own + total, own[..., None] + others
        thresholds = tables.thresholds[node_class][..., None, :]
        v2c = messages_of(thresholds, extrinsic, np.expand_dims(tie, -1))
        memory = messages_of(np.array([tables.memory_threshold]), posterior, tie)
        # The decision is 1 where the posterior is negative, or is zero with `tie`.
        return v2c, (posterior < tie).astype(np.uint8), memory

    def sums(self, tables: NodeTables, node_class: Any, values: Ints) -> tuple[Any, Any]:
        """The sum of the check-to-variable `values`, and for each edge that of the others."""
        raise NotImplementedError


@compiled
def level_of(thresholds: Ints, magnitude: int) -> int:
    """Quantize a magnitude: count the thresholds that it reaches."""
    level = 0
    for threshold in thresholds:
        level += magnitude >= threshold
    return level


@compiled
def value_of(table: Ints, message: int) -> int:
    """The signed reconstruction value of a message, by a translation table."""
    levels = len(table)
    return int(-table[message - levels] if message >= levels else table[message])


@compiled
def message_of(thresholds: Ints, total: int, tie: bool) -> int:
    """Quantize a signed sum to a message."""
    level, levels = level_of(thresholds, abs(total)), len(thresholds) + 1
    return levels + level if total < 0 or (total == 0 and tie) else level


@broadcast("(l),()->()", "i8[:]", "u1", "i8[:]")
def values_of(table: Ints, message: int, value: Ints) -> None:
    value[0] = value_of(table, message)


@broadcast("(t),(),()->()", "i8[:]", "i8", "u1", "u1[:]")
def messages_of(thresholds: Ints, total: int, tie: bool, message: Bytes) -> None:
    message[0] = message_of(thresholds, total, tie)
