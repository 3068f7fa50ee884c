"""The controls that depend on the pass as well as on its clock."""

from amaranth.hdl import Mux
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.arithmetic.logic import select
from ldpcgen.rtl.circuit.block import Block, Body

from ..tables import LayeredTables


class Steering(Block):
    """Joins the program's fields with the sequencer's state.

    Members
    -------
    opens, turn, first_turn, from_channel, amount : In, Out
        A clock later: whether the shifter takes the channel's values, and how far it turns.
    unheard, forget, silent : In, Out
        The edge has no old answer in this frame; silent says so a clock later.
    answer_is_earlier, answer_set, old_is_earlier, old_set, quantizer : In, Out
        The tables of an answer are those of the pass that made it.
    """

    latency = 1

    def __init__(self, tables: LayeredTables, iteration_bits: int, turn_bits: int) -> None:
        self._tables, sets = tables, tables.set_bits
        cut_bits = (len(tables.cuts) - 1).bit_length()
        given = {"fresh": 1, "opens": 1, "unheard": 1, "turn": turn_bits, "first_turn": turn_bits}
        given |= dict.fromkeys(("answer_is_earlier", "old_is_earlier"), min(sets, 1))
        given["iteration"] = iteration_bits * bool(sets or cut_bits)
        given["earlier"] = iteration_bits * bool(sets)
        results = {"from_channel": 1, "amount": turn_bits, "forget": 1}
        results |= {"silent": int(any(tables.values[0])), "quantizer": cut_bits}
        results |= {"answer_set": sets, "old_set": sets}
        super().__init__(
            {name: In(size) for name, size in given.items()}
            | {name: Out(size) for name, size in results.items()}
        )

    def build(self, m: Body) -> None:
        loads = m.named("loads", self.fresh & self.opens)
        m.d.comb += self.forget.eq(self.fresh & self.unheard)
        m.d.sync += [
            self.from_channel.eq(loads),
            self.amount.eq(Mux(loads, self.first_turn, self.turn)),
            self.silent.eq(self.forget),
            self.quantizer.eq(select(self.iteration, self._tables.cuts_of.tolist())),
        ]
        for name in ("answer", "old") if self._tables.set_bits else ():
            made_in = Mux(getattr(self, f"{name}_is_earlier"), self.earlier, self.iteration)
            chosen = select(m.named(f"{name}_made_in", made_in), self._tables.set_of.tolist())
            m.d.comb += getattr(self, f"{name}_set").eq(chosen)
