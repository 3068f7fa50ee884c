"""What becomes of the posteriors that a pass finds: a test of the checks, and the output."""

from amaranth.hdl import Cat, Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.arithmetic.logic import negated_if
from ldpcgen.rtl.arithmetic.thermometer import thermometer
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import cut

_GROUP = 16


class ParityTest(Block):
    """Adds up a word of checks' decisions, an edge a clock, from `negated` at the `first`.

    A clock after the `last`, `odd` has a bit for each group of checks in which one fails.
    Where there is a port `absent`, check 0 then takes `absent_tie` in place of its decision.
    Where there is a port `size`, only so many checks count.
    """

    role = "syndrome"
    latency = 1

    def __init__(self, checks: int, *, gap: bool = False, sized: bool = False) -> None:
        flags = dict.fromkeys(("first", "last", "negated"), In(1))
        flags |= dict.fromkeys(("absent", "absent_tie"), In(int(gap)))
        flags["size"] = In(checks.bit_length() * sized)
        super().__init__(flags | {"decisions": In(checks), "odd": Out(-(-checks // _GROUP))})

    def build(self, m: Body) -> None:
        so_far = Signal(len(self.decisions), reset_less=True)
        before = Mux(self.first, self.negated.replicate(len(so_far)), so_far)
        decisions = self.decisions
        if len(self.absent):
            decisions = Cat(Mux(self.absent, self.absent_tie, decisions[0]), decisions[1:])
        parities = m.named("parities", before ^ decisions)
        failing = parities
        if len(self.size):
            failing &= m.registered("active", thermometer(m, "counts", self.size, len(so_far)))
        groups = Cat(self.last & group.any() for group in cut(failing, _GROUP))
        m.d.sync += [so_far.eq(parities), self.odd.eq(groups)]


class Results(Block):
    """From the top bits of posteriors that may be `negated` to decisions and, below each, any
    magnitude. The one magnitude that does not fit saturates."""

    role = "decisions"

    def __init__(self, count: int, bits: int) -> None:
        self._bits = bits
        super().__init__({"negated": In(1), "given": In(count * bits), "data": Out(count * bits)})

    def build(self, m: Body) -> None:
        words, width = [], self._bits - 1
        for value in cut(self.given, self._bits):
            least = (value[-1] & ~value[:-1].any()).replicate(width)
            words += [negated_if(value[-1], value, width) | least] * bool(width)
            words.append(value[-1] ^ self.negated)
        m.d.comb += self.data.eq(Cat(words))
