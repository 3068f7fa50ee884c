"""The check that adds up the other levels' doubts."""

from itertools import chain
from typing import Any

from amaranth.hdl import Cat

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.rtl.arithmetic.adders import bit_sum, weighted
from ldpcgen.rtl.arithmetic.series import Series, largest
from ldpcgen.rtl.circuit.block import Body

from .base import CheckNode


class SumCheck(CheckNode):
    """A check node that adds up the other levels' doubts.

    It adds by carry-save adders, and saturates the total once, so that subtractors are narrow.
    """

    arithmetic = """
        The message to a bit is made of those from the check's other bits. It is negative if an odd
        number of them are. Add `translation[class of the sending bit][level]` over them, and count
        the `thresholds[class of the check]` that the sum reaches (>=). The level is the top level
        less that count.
    """

    @staticmethod
    def stated_tables(tables: NodeTables) -> dict[str, Any]:
        return {name: getattr(tables, name).tolist() for name in ("translation", "thresholds")}

    def series(self) -> list[Series]:
        quantizer = self.spec.quantizer
        return [*chain(*self.spec.translations), *quantizer.series, quantizer.rounding]

    def build(self, m: Body) -> None:
        tables, quantizer = self.spec.translations, self.spec.quantizer
        values = [
            m.named(f"value_{port}", self.look_up(table, self.inputs[port][:-1]))
            for port, table in enumerate(tables)
        ]
        rounding, top = max(quantizer.rounding), largest(quantizer.thresholds)
        width = max(sum(map(largest, tables)) + rounding, 1).bit_length()
        terms = map(weighted, [*values, self.current(quantizer.rounding)])
        total = bit_sum(m, "total", chain(*terms), 0, width)
        width = min(width, (top + rounding + max(map(largest, tables))).bit_length())
        total = m.named("limited", total[:width] | total[width:].any().replicate(width))
        for port, negative in enumerate(self.extrinsic_signs(m)):
            bits = weighted(total) + weighted(~values[port])
            others = bit_sum(m, f"others_{port}", bits, 1 - (1 << len(values[port])), width)
            self.send(m, port, Cat(~self.level(m, port, others), negative))
