"""The check node of a layered decoder."""

from amaranth.hdl import Cat, Mux, Value

from ldpcgen.design.support.records import Row
from ldpcgen.rtl.arithmetic.logic import below, truth_table
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.ports import Input, Output


class LayeredCheckNode(Block):
    """A serial min-sum check node, which takes one edge a clock. Its three parts are independent.

    The first finds min1, min2 and the sign product of a check's variable-to-check (v2c) messages.
    The second makes an edge's check-to-variable (c2v) message from these, once they are stored.
    The third makes the same message again an iteration later, when it must be subtracted.
    A message has its sign on top, 1 for negative, and its magnitude below.
    """

    role = "check_node"
    latency = 1

    def __init__(self, bits: int, both_minima: Row = ()) -> None:
        size, self._both_minima = bits - 1, both_minima
        if both_minima:
            self.remark = f"For min1 = 0, 1, ..., a min2 below {both_minima} lowers min1 by 1."
        super().__init__(
            v2c=Input(bits, "an edge's variable-to-check message"),
            first=Input(1, "a clock after v2c: that edge is the first of its check"),
            sign_init=Input(1, "with first: the start of the sign product"),
            min1=Output(size, "a clock after v2c: the check's least magnitude so far"),
            min2=Output(size, "its second least magnitude so far"),
            sign_product=Output(1, "the product of its signs so far"),
            stored_min1=Input(size, "min1 of a finished check"),
            stored_min2=Input(size, "min2 of that check"),
            stored_sign_product=Input(1, "the sign product of that check"),
            stored_v2c=Input(bits, "the message that one of its edges brought"),
            is_min1=Output(1, "at once: that message has the magnitude min1"),
            c2v_sign=Output(1, "at once: the sign of that edge's check-to-variable message"),
            c2v=Output(bits, "a clock later: that check-to-variable message"),
            old_min1=Input(size, "min1 of a check's last update"),
            old_min2=Input(size, "min2 of that update"),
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
        new = self._c2v(m, "new", self.stored_min1, self.stored_min2, self.is_min1)
        old = self._c2v(m, "old", self.old_min1, self.old_min2, self.old_is_min1)
        new, old = Cat(new, self.c2v_sign), Cat(old, self.old_c2v_sign)
        m.d.comb += [
            self.c2v.eq(m.registered("c2v_reg", new)),
            self.c2v_old.eq(m.registered("c2v_old_reg", Mux(self.clear_old, 0, old))),
        ]

    def _find_minima(self, m: Body) -> None:
        magnitude = m.registered("v2c_magnitude", self.v2c[:-1])
        sign = m.registered("v2c_sign", self.v2c[-1])
        min1 = m.registered("min1_reg", self.min1)
        min2 = m.registered("min2_reg", self.min2)
        sign_product = m.registered("sign_product_reg", self.sign_product)
        new_min1 = m.named("new_min1", self.first | below(magnitude, min1))
        new_min2 = m.named("new_min2", below(magnitude, min2))
        second = Mux(new_min1, min1, Mux(new_min2, magnitude, min2))
        m.d.comb += [
            self.min1.eq(Mux(new_min1, magnitude, min1)),
            self.min2.eq(second | self.first.replicate(len(min2))),
            self.sign_product.eq(Mux(self.first, self.sign_init, sign_product) ^ sign),
        ]

    def _c2v(self, m: Body, name: str, min1: Value, min2: Value, is_min1: Value) -> Value:
        """The least magnitude among the other edges, or one less by the table of both minima."""
        if table := self._both_minima:
            near = [int(b < table[a]) for a in range(len(table)) for b in range(len(table))]
            is_near = m.named(f"{name}_min2_is_near", truth_table(Cat(min2, min1), near))
            # A decrement as gates: a carry chain would be larger.
            bits = (bit ^ (is_near & ~min1[:at].any()) for at, bit in enumerate(min1[:]))
            min1 = m.named(f"{name}_corrected_min1", Cat(bits))
        magnitude: Value = Mux(is_min1, min2, min1)
        return magnitude
