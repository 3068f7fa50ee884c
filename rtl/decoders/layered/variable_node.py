"""The variable node of a layered decoder."""

from amaranth.hdl import Cat, Const, Mux, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.design.schedules.layered import LayeredArithmetic
from ldpcgen.design.support.records import Row
from ldpcgen.rtl.arithmetic.logic import negated_if, select, truth_table
from ldpcgen.rtl.arithmetic.series import largest
from ldpcgen.rtl.circuit.block import Block, Body, fitted

from .tables import LayeredTables


class LayeredVariable(Block):
    """The arithmetic on either side of the shifter. Values are in two's complement, and negated
    where the bit's tie is negative, so that zero always counts as positive.

    Members
    -------
    channel, negated, punctured, shortened, lone, value : In, Out
        A clock later, what the channel message is worth. A lone bit has only one check.
    stored, answer, answer_table, posterior : In, Out
        A clock later, the stored extrinsic value plus what the answer is worth.
    shifted, old, old_table, silent, extrinsic : In, Out
        A clock later, the shifted posterior less what the old answer is worth, unless silent.
    quantizer, message : In, Out
        At once, the message of the extrinsic value.
    absent, absent_tie, unanswered : In
        Only in the node that meets a staircase's missing one. With absent, the old answer is worth
        nothing, and the message is a sure zero of a bit with that tie. With unanswered, the answer
        is worth nothing.
    """

    role = "variable_node"
    latency = 1

    def __init__(
        self,
        design: LayeredArithmetic,
        tables: LayeredTables,
        unsent: tuple[bool, bool],
        *,
        lone: bool = True,
        gap: bool = False,
    ) -> None:
        """Without `lone`, the node never meets such a bit. With `gap`, it meets the missing one."""
        self._tables, bits, width = tables, design.bits, tables.width
        given = {
            "channel": design.channel_bits,
            "negated": 1,
            "punctured": int(unsent[0]),
            "shortened": int(unsent[1]),
            "lone": int(lone and len(tables.channel) > design.channel_levels),
            "stored": width + tables.saturates,
            "answer": bits,
            "answer_table": len(tables.layout),
            "shifted": width,
            "old": bits,
            "old_table": len(tables.layout),
            "silent": int(any(tables.values[0])),
            "quantizer": (len(tables.cuts) - 1).bit_length(),
        } | dict.fromkeys(("absent", "absent_tie", "unanswered"), int(gap))
        results = {
            "value": width,
            "posterior": width,
            "extrinsic": given["stored"],
            "message": bits,
        }
        super().__init__(
            {name: In(size) for name, size in given.items()}
            | {name: Out(size) for name, size in results.items()}
        )
        classes = range(len(tables.group_of))
        self.bench = {
            "bench": "layered_variable",
            "table_words": [
                [tables.word(i, c) for c in classes] for i in range(len(design.stages))
            ],
            "quantizers": tables.cuts_of.tolist(),
        }

    def build(self, m: Body) -> None:
        tables, width = self._tables, self._tables.width
        m.d.comb += self.value.eq(m.registered("channel_value", self._channel_value(m)))

        # Two values of half the range can take the sum past one more bit.
        spare = tables.saturates * (1 + (largest(tables.values) > 1 << width - 2))
        worth = tables.layout.look_up(self.answer_table, tables.values, self.answer)
        worth = m.named("worth", _unless(self.unanswered, worth))
        total = m.named("total", _plus(self.stored, self.answer[-1], worth, width + spare))
        if spare:
            beyond = m.named("beyond", _differ(total[width - 1 :]))
            total = Cat(
                Mux(beyond, (~total[-1]).replicate(width - 1), total[: width - 1]), total[-1]
            )
        m.d.comb += self.posterior.eq(m.registered("sum", total))

        worth = tables.layout.look_up(self.old_table, tables.values, self.old)
        worth = m.named("old_worth", _unless(self.absent, _unless(self.silent, worth)))
        rest = _plus(self.shifted, ~self.old[-1], worth, len(self.extrinsic))
        m.d.comb += self.extrinsic.eq(m.registered("difference", rest))
        levels = [self._level(m, cuts) for cuts in tables.cuts]
        level = fitted(select(self.quantizer, levels), len(self.message) - 1)
        message = Cat(level, self.extrinsic[-1])
        if len(self.absent):
            sure = Cat(Const(-1, len(level)), self.absent_tie)
            message = Mux(m.registered("was_absent", self.absent), sure, message)
        m.d.comb += self.message.eq(message)

    def _channel_value(self, m: Body) -> Value:
        level, sign = self.channel[:-1], self.channel[-1]
        if len(self.shortened):
            level, sign = level | self.shortened.replicate(len(level)), sign & ~self.shortened
        index = Cat(m.named("channel_level", level), self.lone)
        size = _constant_table(index, self._tables.channel[: 1 << len(index)])
        negative = m.named("negative", sign ^ self.negated)
        value = negated_if(negative, m.named("size", size), len(self.value))
        return _unless(self.punctured, value)

    def _level(self, m: Body, cuts: Row) -> Value:
        """A table of the sign and the low bits, unless the others show a value beyond it."""
        low, sign = min((max(cuts) - 1).bit_length(), len(self.extrinsic) - 1), self.extrinsic[-1]
        values = [*range(1 << low), *range(-(1 << low), 0)]
        table = [sum(abs(value) >= cut for cut in cuts) for value in values]
        near = _constant_table(Cat(self.extrinsic[:low], sign), table)
        return m.named("level", Mux(_differ(self.extrinsic[low:]), len(cuts), near))


def _unless(flag: Value, value: Value) -> Value:
    """A flag without bits is never set."""
    result: Value = Mux(flag, 0, value) if len(flag) else value
    return result


def _constant_table(index: Value, table: list[int]) -> Value:
    bits = range(max(table).bit_length() or 1)
    word: Value = Cat(truth_table(index, [entry >> bit & 1 for entry in table]) for bit in bits)
    return word


def _differ(bits: Value) -> Value:
    differ: Value = bits.any() & ~bits.all() if len(bits) > 1 else Const(0, 1)
    return differ


def _plus(value: Value, negative: Value, size: Value, width: int) -> Value:
    """One adder, whose carry in completes the negation."""
    term = fitted(size, width) ^ negative.replicate(width)
    total: Value = Cat(negative, fitted(value.as_signed(), width)) + Cat(negative, term)
    result: Value = total[1 : width + 1]
    return result
