"""The variable node of a layered decoder."""

from typing import NamedTuple

from amaranth.hdl import Cat, Const, Mux, Value

from ldpcgen.design.schedules.layered import LayeredArithmetic
from ldpcgen.design.support.records import Row
from ldpcgen.rtl.arithmetic.logic import look_up, negated_if, select
from ldpcgen.rtl.arithmetic.series import largest
from ldpcgen.rtl.circuit.block import Block, Body, fitted
from ldpcgen.rtl.circuit.ports import Input, Output

from .tables import LayeredTables


class SpecialCases(NamedTuple):
    """What a variable node must handle: three kinds of bit, and the edge that DVB's codes lack."""

    punctured: bool
    shortened: bool
    degree_one: bool
    missing_edge: bool


class LayeredVariableNode(Block):
    """The arithmetic on both sides of the shifter. Its three parts are independent.

    The first reconstructs the value of a channel message. The second adds a check-to-variable (c2v)
    message to an extrinsic value, which gives the posterior LLR. The third subtracts the next
    check's old c2v message, and quantizes the result to a variable-to-check (v2c) message.
    Values are in two's complement. They are held negated in the odd block columns, where a sum of
    zero decides for bit 1, so that here zero always counts as positive.
    """

    role = "variable_node"
    latency = 1

    def __init__(
        self, arithmetic: LayeredArithmetic, tables: LayeredTables, cases: SpecialCases
    ) -> None:
        self._tables, self._saturates = tables, arithmetic.saturates
        self._keeps_old = arithmetic.keeps_old
        if self._keeps_old:
            self.remark = "Nothing is subtracted from a posterior that is saturated."
        bits, width = arithmetic.bits, arithmetic.posterior_width
        wider = width + 1 if arithmetic.saturates else width
        table_bits, lacks_edge = len(tables.changing_bits), cases.missing_edge
        super().__init__(
            channel=Input(arithmetic.channel_bits, "a channel message: sign above magnitude"),
            negated=Input(1, "with channel: the bit's values are held negated"),
            punctured=Input(1, "the bit is punctured: its value is 0", present=cases.punctured),
            shortened=Input(1, "the bit is shortened: a certain 0", present=cases.shortened),
            degree_one=Input(1, "the bit has degree 1: its own table", present=cases.degree_one),
            channel_value=Output(width, "a clock later: the channel's reconstruction value"),
            stored_extrinsic=Input(wider, "a bit's extrinsic value, from the RAM"),
            c2v=Input(bits, "the message of the check that the value was computed for"),
            c2v_table=Input(table_bits, "that check's table of values: its bits, or its number"),
            c2v_missing=Input(1, "that edge does not exist: add nothing", present=lacks_edge),
            posterior=Output(width, "a clock later: their sum, saturated"),
            shifted_posterior=Input(width, "a posterior, from the shifter"),
            c2v_old=Input(bits, "the message that the current check last sent to that bit"),
            c2v_old_table=Input(table_bits, "as c2v_table, for c2v_old"),
            no_old=Input(1, "there is no old message yet", present=any(tables.c2v_values[0])),
            missing=Input(1, "this edge does not exist: send a certain 0", present=lacks_edge),
            missing_negated=Input(1, "with missing: that 0 is negated", present=lacks_edge),
            extrinsic=Output(wider, "a clock later: the posterior less the old message's value"),
            quantizer=Input(tables.quantizer_bits, "with extrinsic: which thresholds apply"),
            v2c=Output(bits, "with extrinsic: that value quantized, sign above magnitude"),
        )
        iterations, classes = range(len(arithmetic.stages)), range(len(tables.row_type))
        self.bench = {
            "bench": "layered_variable",
            "table_words": [[tables.word(i, c) for c in classes] for i in iterations],
            "quantizers": tables.quantizer.tolist(),
        }

    def build(self, m: Body) -> None:
        m.d.comb += [
            self.channel_value.eq(m.registered("channel_value_reg", self._channel_value(m))),
            self.posterior.eq(m.registered("posterior_reg", self._posterior(m))),
            self.extrinsic.eq(m.registered("extrinsic_reg", self._extrinsic(m))),
            self.v2c.eq(self._v2c(m)),
        ]

    def _channel_value(self, m: Body) -> Value:
        level, sign = self.channel[:-1], self.channel[-1]
        if len(self.shortened):
            level, sign = level | self.shortened.replicate(len(level)), sign & ~self.shortened
        index = Cat(m.named("channel_level", level), self.degree_one)
        magnitude = look_up(index, self._tables.channel_values[: 1 << len(index)])
        negative = m.named("channel_negative", sign ^ self.negated)
        value = negated_if(negative, m.named("channel_magnitude", magnitude), len(self.posterior))
        return _zero_if(self.punctured, value)

    def _posterior(self, m: Body) -> Value:
        tables, width = self._tables, len(self.posterior)
        magnitude = tables.changing_bits.look_up(self.c2v_table, tables.c2v_values, self.c2v)
        magnitude = m.named("c2v_magnitude", _zero_if(self.c2v_missing, magnitude))
        if not self._saturates:
            return _add(self.stored_extrinsic, self.c2v[-1], magnitude, width)
        # Two values of half the range can take the sum past one more bit.
        guard_bits = 2 if largest(tables.c2v_values) > 1 << width - 2 else 1
        total = _add(self.stored_extrinsic, self.c2v[-1], magnitude, width + guard_bits)
        total = m.named("unsaturated", total)
        overflow = m.named("overflow", _not_all_equal(total[width - 1 :]))
        limit = (~total[-1]).replicate(width - 1)
        saturated: Value = Cat(Mux(overflow, limit, total[: width - 1]), total[-1])
        return saturated

    def _extrinsic(self, m: Body) -> Value:
        tables, old = self._tables, self.c2v_old
        magnitude = tables.changing_bits.look_up(self.c2v_old_table, tables.c2v_values, old)
        magnitude = _zero_if(self.missing, _zero_if(self.no_old, magnitude))
        if self._keeps_old:
            digits, sign = self.shifted_posterior[:-1], self.shifted_posterior[-1]
            is_saturated = m.named("is_saturated", Mux(sign, ~digits.any(), digits.all()))
            magnitude = _zero_if(is_saturated, magnitude)
        magnitude = m.named("c2v_old_magnitude", magnitude)
        return _add(self.shifted_posterior, old[-1], magnitude, len(self.extrinsic), subtract=True)

    def _v2c(self, m: Body) -> Value:
        rows = enumerate(self._tables.thresholds)
        levels = [m.named(f"v2c_level_{number}", self._level(row)) for number, row in rows]
        level = fitted(select(self.quantizer, levels), len(self.v2c) - 1)
        v2c: Value = Cat(level, self.extrinsic[-1])
        if len(self.missing):
            certain = Cat(Const(-1, len(level)), m.registered("certain_sign", self.missing_negated))
            v2c = Mux(m.registered("missing_d1", self.missing), certain, v2c)
        return v2c

    def _level(self, thresholds: Row) -> Value:
        """A table of the sign and the low bits, unless the high bits show a larger magnitude."""
        low = min((max(thresholds) - 1).bit_length(), len(self.extrinsic) - 1)
        values = [*range(1 << low), *range(-(1 << low), 0)]
        table = [sum(abs(value) >= threshold for threshold in thresholds) for value in values]
        small = look_up(Cat(self.extrinsic[:low], self.extrinsic[-1]), table)
        level: Value = Mux(_not_all_equal(self.extrinsic[low:]), len(thresholds), small)
        return level


def _zero_if(flag: Value, value: Value) -> Value:
    """A flag whose port is absent is never set."""
    result: Value = Mux(flag, 0, value) if len(flag) else value
    return result


def _not_all_equal(bits: Value) -> Value:
    result: Value = bits.any() & ~bits.all() if len(bits) > 1 else Const(0, 1)
    return result


def _add(value: Value, sign: Value, magnitude: Value, width: int, subtract: bool = False) -> Value:
    """`value` plus or minus a signed `magnitude`, in one adder whose carry in ends a negation."""
    negative = ~sign if subtract else sign
    term = fitted(magnitude, width) ^ negative.replicate(width)
    # An extra lowest place makes that carry. Either form spares its case an inverter.
    lowest = 1 if subtract else negative
    total: Value = Cat(lowest, fitted(value.as_signed(), width)) + Cat(negative, term)
    result: Value = total[1 : width + 1]
    return result
