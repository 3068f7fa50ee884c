"""The check that adds up the other levels' doubts."""

from functools import partial

import numpy as np
from amaranth.hdl import Cat, Mux
from amaranth.lib.wiring import In, Out

from ldpcgen.design.support.jit import Ints
from ldpcgen.rtl.arithmetic.quantizers import ChangingQuantizer
from ldpcgen.rtl.arithmetic.series import SeriesTable
from ldpcgen.rtl.circuit.block import Body
from ldpcgen.rtl.circuit.netlist import Net
from ldpcgen.rtl.lib.memories import READ_CLOCKS

from ..node_array import NodeArray, TableFeed
from .base import Collector, SerialNode


class SumCheck:
    send_clocks, lead = 3, 1

    def __init__(self, array: NodeArray) -> None:
        design, at, tables = array.design, array.at, array.design.tables.checks
        most = (at.position.max() + 1) * tables.translation.max() + tables.rounding.max()
        self.state_bits, self.kept_bits = max(int(most), 1).bit_length() + 1, design.bits
        self._array, self._widths = array, [(design.bits, self.state_bits - 1)]
        self._senders = np.take(design.variable_classes, at.across(at.bits, 1))

    def controls(self, side: str, clocks: Ints) -> dict[str, Net]:
        return {}

    def send(self, controls: dict[str, Net], **inputs: Net) -> dict[str, Net]:
        design, at = self._array.design, self._array.at
        tables, own = design.tables.checks, np.take(design.check_classes, at.checks)
        read, quantizer = at.gathered + READ_CLOCKS, partial(ChangingQuantizer.of, tables)
        feeds = {
            "translation": TableFeed("sender_translation", read, self._senders, tables.translation),
            "offset": TableFeed("sender_offset", read, own, tables.rounding),
            "quantizer": TableFeed("sender_quantizer", at.sent - 1, own, quantizer),
        }
        return self._array.add("sender", SumSender, self._widths, feeds, controls, **inputs)

    def collect(self, controls: dict[str, Net], **inputs: Net) -> dict[str, Net]:
        array, table = self._array, self._array.design.tables.checks.translation
        feed = TableFeed("collector_translation", array.at.returned, self._senders, table, lag=0)
        feeds = {"translation": feed}
        return array.add("collector", SumCollector, self._widths, feeds, controls, **inputs)


class SumCollector(Collector):
    """Takes one more answer into a check's state.

    The state is the sum of the translated levels. An edge keeps its whole message.
    """

    def __init__(self, bits: int, sum_bits: int, translation: SeriesTable) -> None:
        self._translation = translation
        super().__init__(bits, sum_bits, bits, {}, translation=translation)

    def build(self, m: Body) -> None:
        value = m.registered(
            "term", self.look_up(m, "translation", self._translation, self.answer[:-2])
        )
        answer, total = m.registered("heard", self.answer), self.state[:-2]
        self.update(m, answer, (Mux(self.first, 0, total) + value)[: len(total)])
        m.d.comb += self.kept.eq(answer[:-1])


class SumSender(SerialNode):
    """An edge's message, from a finished `state`. The `quantizer` counts two clocks later."""

    role = "check_node"
    latency = 3

    def __init__(
        self,
        bits: int,
        sum_bits: int,
        translation: SeriesTable,
        offset: SeriesTable,
        quantizer: ChangingQuantizer,
    ) -> None:
        self._translation, self._offset = translation, offset[0]
        self._quantizer = quantizer
        members = {"state": In(sum_bits + 1), "kept": In(bits), "message": Out(bits)}
        super().__init__(
            members, translation=translation, offset=offset, quantizer=quantizer.series
        )

    def build(self, m: Body) -> None:
        total, negative = self.state[:-1], self.state[-1] ^ self.kept[-1]
        value = m.registered(
            "term", self.look_up(m, "translation", self._translation, self.kept[:-1])
        )
        raised = m.registered(
            "raised", (total + self.current("offset", self._offset))[: len(total)]
        )
        others = m.registered("others", (raised - value)[: len(total)])
        negative = m.registered("negative_later", m.registered("negative", negative))
        doubt = self._quantizer.level(m, "doubt", others, self.layouts["quantizer"], self.quantizer)
        m.d.comb += self.message.eq(m.registered("reply", Cat(~doubt, negative)))
