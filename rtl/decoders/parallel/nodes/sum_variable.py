"""The variable that adds up what its messages are worth."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from amaranth.hdl import Cat, Const, Value

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.rtl.arithmetic.adders import Term, bit_sum, times, weighted
from ldpcgen.rtl.arithmetic.logic import at_least, select
from ldpcgen.rtl.arithmetic.series import Series, SeriesTable, largest
from ldpcgen.rtl.circuit.block import Body

from . import two_levels
from .base import NodeSpec, VariableNode


class SumVariable(VariableNode):
    """A variable node. Adds by carry-save adders, and takes each edge's own value back out.

    The total is saturated once, so that each edge's subtractor is narrow. Where the tables fix the
    parity of every value, the lowest bit is left out; an odd value is then negated by inverting it.
    Two fixed levels need no subtractors: each edge picks from comparisons that all edges share.
    """

    arithmetic = """
        The channel message is worth `channel[class of the bit][level]`, and a check's message
        `translation[class of the check][level]`; either is negated if the message is negative.
        The decision is 1 if the sum of all these values is negative. Each check is sent the message
        of that sum without its own value, by `thresholds[class of the bit]`.
    """

    @staticmethod
    def stated_tables(tables: NodeTables) -> dict[str, Any]:
        names = "channel", "translation", "thresholds"
        return {name: getattr(tables, name).tolist() for name in names}

    def __init__(self, spec: NodeSpec, *, forwarding: bool = True) -> None:
        super().__init__(spec, forwarding=forwarding)
        own_channel = spec.tables.own_channel
        slope = spec.channel[1][0] if len(spec.channel) > 1 else 0
        is_even = all(set(each) == {slope * level} for level, each in enumerate(spec.channel))
        # What a step of the channel is worth, if that takes no table.
        self._slope = slope if own_channel and is_even and slope.bit_count() == 1 else 0
        self._two_levels = own_channel and not len(self.layout) and two_levels.suit(spec)
        self._negated = spec.negative_tie or self._two_levels
        self._halved = int(
            all(_parities(table) == {1} for table in spec.translations)
            and len(_parities(spec.channel)) == 1
            and not self._two_levels
        )
        self._forward_values = self._find_forward_values() if forwarding and not own_channel else []
        self._idle_sum = self._find_idle_sum() if forwarding and own_channel else None

    def series(self) -> list[Series]:
        return [*self.spec.channel, *chain(*self.spec.translations), *self.spec.quantizer.series]

    def _signed(self, table: SeriesTable) -> list[int]:
        """Each message's value. A node that reads zero as negative works on negated values."""
        sign = -1 if self._negated else 1
        return [side * sign * numbers[0] for side in (1, -1) for numbers in table]

    def _find_forward_values(self) -> list[int] | None:
        """Channel values that make the node forward without a multiplexer on each edge."""
        spec, levels = self.spec, len(self.spec.channel)
        if len(self.layout):
            return None
        cuts = [numbers[0] for numbers in spec.quantizer.thresholds]
        idle = [self._signed(table)[0] for table in spec.translations]
        reach = cuts[-1] + abs(sum(idle)) + 2

        def sends(value: int, message: int) -> bool:
            either_sign = spec.signless_zero and message % levels == 0
            return all(
                bisect_right(cuts, abs(total)) == message % levels
                and (either_sign or ((total < 0) ^ spec.negative_tie) == (message >= levels))
                for total in (value + sum(idle) - own for own in idle)
            )

        found = []
        for message, usual in enumerate(self._signed(spec.channel)):
            nearest = sorted(
                range(-reach - abs(usual), reach + abs(usual)), key=lambda v: abs(v - usual)
            )
            fitting = (v for v in nearest if not (v - usual) & self._halved and sends(v, message))
            found.append(next(fitting, None))
        return None if None in found else [value or 0 for value in found]

    def _find_idle_sum(self) -> int | None:
        """What every edge hears of the cleared others, if the adders can take that back out."""
        idle = {self._signed(table)[0] for table in self.spec.translations}
        total = (self.spec.degree - 1) * max(idle)
        # Halved sums are then odd, so an even value must stand in as its odd neighbour further out.
        even = self._slope == 2 and _parities(self.spec.quantizer.thresholds) == {0}
        return total if len(idle) == 1 and (even or not total & self._halved) else None

    def _channel_term(self, m: Body) -> Term:
        spec, halved, idle = self.spec, self._halved, self._idle_sum or 0
        if values := self._forward_values:
            index = Cat(self.channel, self.forward)
            return self._fixed_term(m, "own", self._signed(spec.channel) + values, index)
        if self._slope:
            size, power = self.channel[:-1], self._slope.bit_length() - 1 - halved
            negative = m.named("own_negative", self.channel[-1] ^ Const(self._negated, 1))
            word = m.named("own", Cat(size ^ negative.replicate(len(size)), ~negative))
            carry = negative & ~(self.forward & size.any()) if idle & halved else negative
            bits = [(bit, place + power) for bit, place in (*weighted(word), (carry, 0))]
            return Term(bits, -1 << len(size) + power)
        return self._term(m, "own", spec.channel, self.channel)

    def _fixed_term(self, m: Body, name: str, values: Sequence[int], index: Value) -> Term:
        halves = [value >> self._halved for value in values]
        # With this bias, subtracting the term takes no carry into the lowest bit.
        bias = (1 << max(map(abs, halves)).bit_length()) - 1
        word = m.named(name, select(index, [half + bias for half in halves]))
        return Term(weighted(word), -bias)

    def _term(self, m: Body, name: str, table: SeriesTable, message: Value) -> Term:
        odd = self._halved and _parities(table) == {1}
        if not odd and all(len(set(numbers)) == 1 for numbers in table):
            return self._fixed_term(m, name, self._signed(table), message)
        negative = m.named(f"{name}_negative", message[-1] ^ Const(self._negated, 1))
        size = m.named(f"{name}_size", self.look_up(table, message[:-1]))[self._halved :]
        word = m.named(name, Cat(size ^ negative.replicate(len(size)), ~negative))
        return Term(weighted(word) + [(negative, 0)] * (not odd), -1 << len(size))

    def build(self, m: Body) -> None:
        spec, halved = self.spec, self._halved
        flip, values = Const(self._negated, 1), self._forward_values
        # While forwarding, this takes the cleared inputs back out of the sum.
        idle = (self._idle_sum or 0) >> halved
        undo = times(~self.forward if idle > 0 else self.forward, abs(idle))
        if self._two_levels:
            terms, undo = [two_levels.counted(m, spec, self.inputs, undo)], []
        else:
            tables = enumerate(spec.translations)
            terms = [self._term(m, f"term_{port}", t, self.inputs[port]) for port, t in tables]
        own = self._channel_term(m)
        # The ones that halving leaves out: each edge's, and perhaps the channel's.
        ones = halved * (spec.degree + spec.channel[0][0] % 2)
        reach = max(largest(spec.channel), *map(abs, values or [0]))
        reach += sum(map(largest, spec.translations))
        width = max((reach >> halved).bit_length(), 1) + 1
        bits = [bit for term in (own, *terms) for bit in term.bits] + undo
        constant = sum(term.constant for term in (own, *terms)) + ones // 2 - max(idle, 0)
        total = bit_sum(m, "total", bits, constant, width)
        m.d.comb += self.decision.eq(total[-1] ^ flip)
        if self._two_levels:
            messages = two_levels.answers(m, spec, self.inputs, total)
        else:
            messages = self._answers(m, terms, total, odd=halved * (ones % 2 == 0))
        self.send(m, messages, forwarded=bool(values) or self._idle_sum is not None)

    def _answers(self, m: Body, terms: list[Term], total: Value, odd: int) -> Iterator[Value]:
        spec, halved, flip = self.spec, self._halved, Const(self._negated, 1)
        top, widest = largest(spec.quantizer.thresholds), max(map(largest, spec.translations))
        # Past `needed` every output saturates, whatever the edge's own value is.
        needed, slack = top + widest + halved >> halved, (widest >> halved) + halved - odd
        width = min((needed + slack).bit_length() + 1, len(total))
        if needed.bit_length() + 1 < len(total):
            room, kept = (1 << width - 1) - 1 - slack, 1 << needed.bit_length()
            total = _limited(m, total, max(-room, -kept), min(room, kept - 1))
        for port, term in enumerate(terms):
            # To subtract a bit is to add its inverse, less its weight.
            inverse = [(~bit, power) for bit, power in term.bits]
            bits = weighted(Cat(total[:-1], ~total[-1])) + inverse
            constant = (-1 << len(total) - 1) - term.constant - sum(1 << p for _, p in inverse)
            others = bit_sum(m, f"others_{port}", bits, constant - odd, width)
            size = others[:-1] ^ others[-1].replicate(width - 1)
            if not odd:
                size = bit_sum(m, f"size_{port}", [(others[-1], 0), *weighted(size)], 0, width - 1)
            magnitude = m.named(f"magnitude_{port}", Cat(Const(odd, halved), size))
            yield Cat(self.level(m, port, magnitude), others[-1] ^ flip)


def _parities(table: SeriesTable) -> set[int]:
    return {number % 2 for numbers in table for number in numbers}


def _limited(m: Body, value: Value, low: int, high: int) -> Value:
    """A two's-complement `value`, held between `low` and `high`, in as few bits as that takes."""
    sign, rest = value[-1], value[:-1]
    above = m.named("too_high", ~sign & at_least(rest, high + 1))
    below = m.named("too_low", sign & ~at_least(rest, low + (1 << len(rest))))
    bits = []
    for power in range(high.bit_length()):
        bit = value[power]
        for beyond, end in ((above, high), (below, low)):
            bit = bit | beyond if end >> power & 1 else bit & ~beyond
        bits.append(bit)
    return m.named("limited", Cat(*bits, sign))
