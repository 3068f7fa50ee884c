"""The first message of a bit whose channel message has a width of its own."""

from amaranth.hdl import Cat
from amaranth.lib.wiring import In, Out

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.rtl.arithmetic.logic import select
from ldpcgen.rtl.circuit.block import Block, Body


class FirstMessage(Block):
    """What the first checks hear: the channel's value, through the variable node's quantizer."""

    role = "variable_node"

    def __init__(self, tables: NodeTables, iteration: int, own: int, negative_tie: bool) -> None:
        self._values, self._negative_tie = tables.channel[iteration, own], negative_tie
        self._levels = tables.thresholds[iteration, own].searchsorted(self._values, "right")
        bits = len(self._values).bit_length(), tables.levels.bit_length()
        super().__init__({"channel": In(bits[0]), "message": Out(bits[1])})
        self.bench = {"bench": "first_message", "iterations": [iteration], "class": own}
        self.bench |= {"negative_tie": negative_tie}

    def build(self, m: Body) -> None:
        size, sign = self.channel[:-1], self.channel[-1]
        level = m.named("level", select(size, self._levels.tolist()), len(self.message) - 1)
        zero = m.named("is_zero", select(size, [int(value == 0) for value in self._values]), 1)
        m.d.comb += self.message.eq(Cat(level, sign | zero if self._negative_tie else sign & ~zero))
