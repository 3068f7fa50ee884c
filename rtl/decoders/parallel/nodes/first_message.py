"""The first message of a bit whose channel message has a width of its own."""

from amaranth.hdl import Cat

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.rtl.arithmetic.logic import select
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.ports import Input, Output


class FirstMessage(Block):
    """A bit's first variable-to-check message: its channel value, quantized as a sum would be."""

    role = "variable_node"

    def __init__(self, tables: NodeTables, iteration: int, node_class: int, negative_tie: bool):
        self._values, self._negative_tie = tables.channel[iteration, node_class], negative_tie
        self._levels = tables.thresholds[iteration, node_class].searchsorted(self._values, "right")
        super().__init__(
            channel=Input(len(self._values).bit_length(), "the bit's channel message"),
            message=Output(tables.levels.bit_length(), "its message to every check"),
        )
        self.bench = {"bench": "first_message", "iterations": [iteration], "class": node_class}
        self.bench |= {"negative_tie": negative_tie}

    def build(self, m: Body) -> None:
        index, sign = self.channel[:-1], self.channel[-1]
        level = m.named("level", select(index, self._levels.tolist()), len(self.message) - 1)
        zero = m.named("is_zero", select(index, [int(value == 0) for value in self._values]), 1)
        m.d.comb += self.message.eq(Cat(level, sign | zero if self._negative_tie else sign & ~zero))
