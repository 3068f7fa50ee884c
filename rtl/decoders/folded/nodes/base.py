"""What serial nodes have in common."""

from typing import Any

from amaranth.hdl import Cat, Mux, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.arithmetic.series import Series, SeriesTable, TableBits
from ldpcgen.rtl.circuit.block import Block, Body


class SerialNode(Block):
    """Its tables are series over the addresses of a ROM. Each has a port for its changing bits."""

    latency = 1

    def __init__(self, members: dict[str, Any], **tables: SeriesTable) -> None:
        self.layouts = {name: TableBits(series) for name, series in tables.items()}
        super().__init__(members | {name: In(len(layout)) for name, layout in self.layouts.items()})

    def current(self, port: str, numbers: Series) -> Value:
        return self.layouts[port].value(getattr(self, port), numbers)

    def look_up(self, m: Body, port: str, table: SeriesTable, level: Value) -> Value:
        entry = self.layouts[port].look_up(getattr(self, port), table, level)
        return m.named(f"{port}_entry", entry)


class Collector(SerialNode):
    """Takes one more answer into a check's state.

    Members
    -------
    answer : In
        From a variable node. Where it must be translated, it comes a clock before the rest.
    state : In
        Ignored if `first`. It ends with the parity of the signs and that of the decisions.
    updated, kept : Out
        At once: the new state, and what must be kept of this edge.
    odd : Out(1)
        A clock later: the parity of the decisions so far.
    """

    role = "check_node"

    def __init__(
        self,
        bits: int,
        state_bits: int,
        kept_bits: int,
        members: dict[str, Any],
        **tables: SeriesTable,
    ) -> None:
        inputs = {"answer": In(bits + 1), "state": In(state_bits + 2), "first": In(1)}
        outputs = {"updated": Out(state_bits + 2), "kept": Out(kept_bits), "odd": Out(1)}
        super().__init__(inputs | outputs | members, **tables)

    def latency_in_words(self) -> str:
        return "none from state to updated, and 1 clock to odd"

    def update(self, m: Body, answer: Value, magnitudes: Value) -> None:
        parities = m.named("parities", Mux(self.first, 0, self.state[-2:]) ^ answer[-2:])
        m.d.comb += [
            self.updated.eq(Cat(magnitudes, parities)),
            self.odd.eq(m.registered("syndrome", parities[1])),
        ]
