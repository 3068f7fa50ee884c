"""The check node of a layered decoder."""

from amaranth.hdl import Cat, Mux, Signal, Value

from ldpcgen.design.support.records import Row
from ldpcgen.rtl.arithmetic.logic import below, truth_table
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.ports import Input, Output


class LayeredCheckNode(Block):
    """A serial min-sum check node, which takes one edge a clock. Its three parts are independent.

    The first finds min1, min2 and the sign product of a check's variable-to-check (v2c) messages.
    The second makes an edge's check-to-variable (c2v) message from these, once they are stored.
    The third makes the same message again an iteration later, when it must be subtracted.
    A message has its sign on top, 1 for negative, and its magnitude below. Offset and scaling are
    not here, but in the variable node's thresholds and reconstruction values.
    """

    role = "check_node"
    latency = 1

    def __init__(self, bits: int, both_minima: Row = (), *, late_phase: bool = False) -> None:
        size, self._both_minima, has_table = bits - 1, both_minima, bool(both_minima)
        if both_minima:
            self.remark = f"For min1 = 0, 1, ..., a min2 below {both_minima} lowers min1 by 1."
        super().__init__(
            v2c=Input(bits, "an edge's variable-to-check message"),
            first=Input(1, "with v2c: that edge is the first of its check"),
            sign_init=Input(1, "a clock after first: the start of the sign product"),
            satisfied_limit=Input(
                size, "a clock after v2c: the most that a satisfied check sends", present=late_phase
            ),
            min1=Output(size, "a clock after v2c: the check's least magnitude so far"),
            min2=Output(size, "its second least magnitude so far"),
            sign_product=Output(1, "the product of its signs so far"),
            lowers=Output(1, "the table of both minima lowers min1", present=has_table),
            stored_min1=Input(size, "min1 of a finished check"),
            stored_min2=Input(size, "min2 of that check"),
            stored_sign_product=Input(1, "the sign product of that check"),
            stored_lowers=Input(1, "lowers of that check", present=has_table),
            stored_v2c=Input(bits, "the message that one of its edges brought"),
            is_min1=Output(1, "at once: that message has the magnitude min1"),
            c2v_sign=Output(1, "at once: the sign of that edge's check-to-variable message"),
            c2v=Output(bits, "a clock later: that check-to-variable message"),
            old_min1=Input(size, "min1 of a check's last update"),
            old_min2=Input(size, "min2 of that update"),
            old_lowers=Input(1, "lowers of that update", present=has_table),
            old_is_min1=Input(1, "is_min1 of one of its edges in that update"),
            old_c2v_sign=Input(1, "c2v_sign of that edge in that update"),
            clear_old=Input(1, "there was no such update yet in this frame"),
            c2v_old=Output(bits, "a clock later: that edge's old message; 0 with clear_old"),
        )
        self.bench = {"bench": "layered_check"}

    def build(self, m: Body) -> None:
        self._find_minima(m)
        m.d.comb += [
            self.is_min1.eq(self.stored_v2c[:-1] == self.stored_min1),
            self.c2v_sign.eq(self.stored_v2c[-1] ^ self.stored_sign_product),
        ]
        new = _c2v(self.stored_min1, self.stored_lowers, self.stored_min2, self.is_min1)
        old = _c2v(self.old_min1, self.old_lowers, self.old_min2, self.old_is_min1)
        new, old = Cat(new, self.c2v_sign), Cat(old, self.old_c2v_sign)
        m.d.comb += [
            self.c2v.eq(m.registered("c2v_reg", new)),
            self.c2v_old.eq(m.registered("c2v_old_reg", Mux(self.clear_old, 0, old))),
        ]

    def _find_minima(self, m: Body) -> None:
        magnitude = m.registered("v2c_magnitude", self.v2c[:-1])
        sign = m.registered("v2c_sign", self.v2c[-1])
        # Between two checks the registers are set to the largest magnitude, which takes no LUT.
        new_min1 = Signal(len(magnitude))
        new_min2 = Signal(len(magnitude))
        min1 = m.registered("min1_reg", Mux(self.first, (1 << len(magnitude)) - 1, new_min1))
        min2 = m.registered("min2_reg", Mux(self.first, (1 << len(magnitude)) - 1, new_min2))
        first = m.registered("first_d1", self.first)
        sign_product = m.registered("sign_product_reg", self.sign_product)
        smaller, larger = _sorted(magnitude, min1)
        m.d.comb += [
            new_min1.eq(smaller),
            new_min2.eq(_sorted(m.named("larger", larger), min2)[0]),
            self.sign_product.eq(Mux(first, self.sign_init, sign_product) ^ sign),
        ]
        m.d.comb += [self.min1.eq(new_min1), self.min2.eq(new_min2)]
        if table := self._both_minima:
            # Looked up beside the minima, not after them. It holds until min1 changes.
            lowers = Signal(name="is_lowered")
            levels = range(len(table))
            near = [int(max(a, b) < table[min(a, b)]) for a in levels for b in levels]
            holds = m.registered("lowers_reg", Mux(self.first, 0, lowers)) & ~below(magnitude, min1)
            m.d.comb += lowers.eq(holds | truth_table(Cat(magnitude, min1), near))
            m.d.comb += self.lowers.eq(lowers)
        if len(limit := self.satisfied_limit):
            # Where min1 is limited, all edges get the limit, so it does not matter which sent min1.
            with m.If(~self.sign_product & below(limit, new_min1)):
                m.d.comb += [self.min1.eq(limit), self.lowers.eq(0)]
            with m.If(~self.sign_product & below(limit, new_min2)):
                m.d.comb += self.min2.eq(limit)


def _c2v(min1: Value, lowers: Value, min2: Value, is_min1: Value) -> Value:
    """The least magnitude among the other edges, or one less by the table of both minima."""
    if len(lowers):
        # A decrement as gates: a carry chain would be larger.
        min1 = Cat(bit ^ (lowers & ~min1[:at].any()) for at, bit in enumerate(min1[:]))
    magnitude: Value = Mux(is_min1, min2, min1)
    return magnitude


def _sorted(a: Value, b: Value) -> tuple[Value, Value]:
    """The lesser and the greater. Each of their bits depends only on the bits from it upward."""
    picks = [(below(a[at:], b[at:]), a[at], b[at]) for at in range(len(a))]
    lesser = Cat(Mux(is_less, x, y) for is_less, x, y in picks)
    return lesser, Cat(Mux(is_less, y, x) for is_less, x, y in picks)
