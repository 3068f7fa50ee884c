"""The nodes as the paper draws them: what the compact nodes are proven equal to."""

import operator
from itertools import chain

from amaranth.hdl import Cat, Const, Mux, signed

from ldpcgen.rtl import ToSignMagnitude, ToTwosComplement
from ldpcgen.rtl.arithmetic.logic import balanced
from ldpcgen.rtl.arithmetic.series import largest
from ldpcgen.rtl.decoders.parallel.nodes.base import CheckNode, VariableNode


class SumCheckNode(CheckNode):
    """Translates the levels, adds them all, and takes each edge's own back out."""

    def series(self):
        quantizer = self.spec.quantizer
        return [*chain(*self.spec.translations), *quantizer.series, quantizer.rounding]

    def build(self, m):
        values = [
            m.named(f"value_{port}", self.look_up(table, message[:-1]))
            for port, (table, message) in enumerate(
                zip(self.spec.translations, self.inputs, strict=True)
            )
        ]
        shape = range(
            sum(map(largest, self.spec.translations)) + max(self.spec.quantizer.rounding) + 2
        )
        total = m.named(
            "total",
            balanced(operator.add, [*values, self.current(self.spec.quantizer.rounding)]),
            shape,
        )
        for port, negative in enumerate(self.extrinsic_signs(m)):
            others = m.named(f"others_{port}", total - values[port], shape)
            doubt = self.level(m, port, others)
            self.send(m, port, Cat(~doubt, negative))


class TwoMinimumCheckNode(CheckNode):
    """Finds the two least levels by a tree. An edge that holds the least is sent the second."""

    def build(self, m):
        width = self.spec.bits - 1

        def merge(left, right):
            swap = m.named("swap", right[0] < left[0])
            loser = m.named("loser", Mux(swap, left[0], right[0]))
            runner_up = m.named("runner_up", Mux(swap, right[1], left[1]))
            return (
                m.named("least", Mux(swap, right[0], left[0])),
                m.named("second", Mux(loser < runner_up, loser, runner_up)),
            )

        least, second = balanced(
            merge, [(each[:-1], Const((1 << width) - 1, width)) for each in self.inputs]
        )
        offset = int(self.spec.tables.offset[0])
        usual, exception = (
            m.named("reduced", Mux(level > offset, level - offset, 0), width)
            for level in (least, second)
        )
        for port, negative in enumerate(self.extrinsic_signs(m)):
            level = Mux(self.inputs[port][:-1] == least, exception, usual)
            self.send(m, port, Cat(level, negative))


class SumVariableNode(VariableNode):
    """Adds the translated messages in two's complement, and takes each edge's own back out.

    A node that reads zero as negative adds the negated values and inverts its outputs' signs.
    """

    def series(self):
        return [*self.spec.channel, *chain(*self.spec.translations), *self.spec.quantizer.series]

    def build(self, m):
        flip = Const(self.spec.negative_tie, 1)
        tables = [*self.spec.translations, self.spec.channel]
        values = []
        for port, (table, message) in enumerate(
            zip(tables, [*self.inputs, self.channel], strict=True)
        ):
            magnitude = self.look_up(table, message[:-1])
            converter = ToTwosComplement(width=len(magnitude))
            converted = m.place(
                f"term_{port}",
                converter,
                negative=message[-1] ^ flip,
                magnitude=magnitude,
            )
            values.append(converted["value"])
        width = sum(map(largest, tables)).bit_length() + 1
        total = m.named("total", balanced(operator.add, values), signed(width))
        m.d.comb += self.decision.eq(total[-1] ^ flip)
        splitter = ToSignMagnitude(width=width)
        messages = []
        for port in range(self.spec.degree):
            others = m.place(f"others_{port}", splitter, value=total - values[port])
            level = self.level(m, port, others["magnitude"])
            messages.append(Cat(level, others["negative"] ^ flip))
        self.send(m, messages)
