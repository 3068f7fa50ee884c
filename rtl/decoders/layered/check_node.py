"""The check node of a layered decoder."""

from amaranth.hdl import Cat, Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.arithmetic.logic import below
from ldpcgen.rtl.circuit.block import Block, Body


class LayeredCheck(Block):
    """Finds a check's two least levels, an edge a clock, and makes answers of stored ones.

    Members
    -------
    heard, first, negated, state : In, Out
        A clock after a message is heard, state has it too: the least level, the second least and
        the product of the signs. In that clock, first begins a check, and negated is its sign.
    finished, sent, kept, answer : In, Out
        From a finished state and the message that an edge sent: at once what is kept of the edge,
        which is whether it sent the least level and the answer's sign; a clock later the answer.
    minima, recalled, forget, old : In, Out
        A clock later, old is that answer again, or zero with forget.
    """

    role = "check_node"
    latency = 1

    def __init__(self, bits: int) -> None:
        flags = dict.fromkeys(("first", "negated", "forget"), In(1))
        given = {"heard": In(bits), "sent": In(bits), "recalled": In(2)}
        given |= {"finished": In(2 * bits - 1), "minima": In(2 * bits - 2)}
        results = {"state": Out(2 * bits - 1), "kept": Out(2), "answer": Out(bits)}
        super().__init__(flags | given | results | {"old": Out(bits)})
        self.bench = {"bench": "layered_check"}

    def build(self, m: Body) -> None:
        width = len(self.heard) - 1
        message = m.registered("message", self.heard)
        so_far = Signal(len(self.state), reset_less=True)
        level, least, second = message[:-1], so_far[:width], so_far[width:-1]
        lower = m.named("lower", self.first | below(level, least))
        runner_up = Mux(lower, least, Mux(below(level, second), level, second))
        signs = Mux(self.first, self.negated, so_far[-1]) ^ message[-1]
        m.d.comb += self.state.eq(
            Cat(Mux(lower, level, least), runner_up | self.first.replicate(width), signs)
        )
        m.d.sync += so_far.eq(self.state)

        sent_least = self.sent[:-1] == self.finished[:width]
        m.d.comb += self.kept.eq(Cat(sent_least, self.sent[-1] ^ self.finished[-1]))
        answer, old = (
            Cat(Mux(kept[0], minima[width : 2 * width], minima[:width]), kept[1])
            for kept, minima in ((self.kept, self.finished), (self.recalled, self.minima))
        )
        m.d.comb += [
            self.answer.eq(m.registered("new_answer", answer)),
            self.old.eq(m.registered("old_answer", Mux(self.forget, 0, old))),
        ]
