"""Amaranth values as Verilog expressions.

Every expression is unsigned, and its operands are exactly as wide as its result. So none of
Verilog's rules for extending operands ever applies.
"""

import re
from collections.abc import Callable
from itertools import groupby
from operator import eq, ge, gt, le, lt, ne
from typing import Any, cast

from amaranth.hdl import ClockSignal, Const, ResetSignal, Shape, Signal, Value
from amaranth.hdl._ast import Concat, Operator, Slice, SwitchValue

# A longer operand gets a wire of its own.
_LONGEST_OPERAND = 120
_REDUCTIONS = {"b": "|", "r|": "|", "r&": "&", "r^": "^"}
_COMPARISONS = {"==": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}


class UntranslatableError(NotImplementedError):
    def __init__(self, what: object) -> None:
        super().__init__(f"the Verilog writer cannot translate {what}")


def literal(value: int, width: int) -> str:
    value &= (1 << width) - 1
    if width == 1:
        return f"1'b{value}"
    return f"{width}'d{value}" if value < 4096 else f"{width}'h{value:x}"


def _number(text: str) -> int | None:
    """The value of a `literal`, or None for any other text."""
    match = re.fullmatch(r"\d+'([bdh])([0-9a-f]+)", text)
    return int(match[2], 16 if match[1] == "h" else 10) if match else None


def state_names(value: Value) -> dict[int, str]:
    """By value, for a signal whose shape is an enumeration."""
    return dict(getattr(value._format, "_variants", {})) if isinstance(value, Signal) else {}


def selected(name: str, width: int, start: int, stop: int) -> str:
    if stop - start == width:
        return name
    return f"{name}[{stop - 1}:{start}]" if stop - start > 1 else f"{name}[{start}]"


def concatenated(parts: list[str]) -> str:
    """`parts` has the lowest first."""
    runs = [(part, len(list(run))) for part, run in groupby(reversed(parts))]
    texts = [part if copies == 1 else f"{{{copies}{{{part}}}}}" for part, copies in runs]
    return texts[0] if len(texts) == 1 else "{" + ", ".join(texts) + "}"


def _enclosed(text: str) -> str:
    """In parentheses, unless nothing but a name or number stands outside its brackets."""
    outside, changes = text, 1
    while changes:
        outside, changes = re.subn(r"[({][^(){}]*[)}]", "x", outside)
    return text if re.fullmatch(r"~?[\w$'\[\]:]+", outside) else f"({text})"


class Expressions:
    """`name_of` names a signal. `wire` names a new wire, given its purpose, width and text.
    `state` names a value of a state register."""

    def __init__(
        self,
        name_of: Callable[[Any], str],
        wire: Callable[[str, int, str], str],
        state: Callable[[Any, int], str],
    ) -> None:
        self._name_of, self._wire, self.state = name_of, wire, state
        # The value is kept, so that its id is not used again.
        self._known: dict[tuple[int, int, int], tuple[Value, str]] = {}
        self._shapes: dict[int, tuple[Value, Shape]] = {}

    def bits(self, value: Value, start: int, stop: int) -> str:
        """Bits `start` up to `stop` of `value`, which is extended as far as that takes."""
        key = id(value), start, stop
        if key not in self._known:
            self._known[key] = value, self._extended(value, start, stop)
        return self._known[key][1]

    def value_for(self, signal: Value, value: Value, width: int) -> str:
        """`value`, as it is assigned to or compared with `signal`: a state by its name."""
        if isinstance(value, Const) and width == len(signal) and value.value in state_names(signal):
            return self.state(signal, value.value)
        return self.bits(value, 0, width)

    def _shape(self, value: Value) -> Shape:
        """Amaranth walks the whole expression each time that it is asked."""
        if id(value) not in self._shapes:
            self._shapes[id(value)] = value, value.shape()
        return self._shapes[id(value)][1]

    def _extended(self, value: Value, start: int, stop: int) -> str:
        shape = self._shape(value)
        if isinstance(value, Const):
            return literal(value.value >> start, stop - start)
        # An operator extends its operands instead.
        if stop <= shape.width or _is_arithmetic(value):
            return self._within(value, start, stop)
        low = [self.bits(value, start, shape.width)] if start < shape.width else []
        missing = stop - max(start, shape.width)
        if not shape.signed:
            return concatenated([*low, literal(0, missing)])
        return concatenated(low + [self.bits(value, shape.width - 1, shape.width)] * missing)

    def _operand(self, value: Value, start: int, stop: int) -> str:
        text = self.bits(value, start, stop)
        if len(text) > _LONGEST_OPERAND:
            return self._wire("term", stop - start, text)
        return _enclosed(text)

    def _within(self, value: Any, start: int, stop: int) -> str:
        if isinstance(value, Signal | ClockSignal | ResetSignal):
            # A selection is unsigned even where it has all the bits of a signed wire.
            whole = len(value) + (self._shape(value).signed and len(value) > 1)
            return selected(self._name_of(value), whole, start, stop)
        if isinstance(value, Slice):
            return self.bits(value.value, value.start + start, value.start + stop)
        if isinstance(value, Concat):
            return concatenated([self.bits(*run) for run in self._runs(value, start, stop)])
        if isinstance(value, Operator):
            return self._operation(value, start, stop)
        if isinstance(value, SwitchValue):
            test, patterns = value.test, [patterns for patterns, _ in value.cases]
            if patterns in ([("0" * len(test),), None], [("0",), None]):
                condition = self._reduced("|", test)
                if (known := _number(condition)) is not None:
                    return self.bits(value.cases[known][1], start, stop)
                low, high = (self._operand(case, start, stop) for _, case in value.cases)
                return f"{_enclosed(condition)} ? {high} : {low}"
        raise UntranslatableError(repr(value))

    def _runs(self, value: Concat, start: int, stop: int) -> list[tuple[Value, int, int]]:
        """The pieces of a concatenation, with neighbouring slices of one value joined."""
        runs: list[tuple[Value, int, int]] = []
        for part in value.parts:
            width = self._shape(part).width
            low, high = max(start, 0), min(stop, width)
            start, stop = start - width, stop - width
            if low >= high:
                continue
            while isinstance(part, Slice):
                part, low, high = part.value, low + part.start, high + part.start
            if runs and runs[-1][0] is part and runs[-1][2] == low:
                low = runs.pop()[1]
            elif runs and isinstance(part, Const) and isinstance(runs[-1][0], Const):
                below, first, last = runs.pop()
                part = Const.cast(Concat([below[first:last], part[low:high]]))
                low, high = 0, len(part)
            runs.append((part, low, high))
        return runs

    def _reduced(self, symbol: str, value: Value) -> str:
        width = self._shape(value).width
        if width <= 1:
            return self.bits(value, 0, 1) if width else literal(symbol == "&", 1)
        return _prefixed(symbol, self._operand(value, 0, width))

    def _comparison(self, symbol: str, left: Value, right: Value) -> str:
        if state_names(left) and isinstance(right, Const) and right.value in state_names(left):
            return f"{self._name_of(left)} {symbol} {self.state(left, right.value)}"
        shape = Shape._unify(map(self._shape, (left, right)))
        sides = [self._operand(each, 0, max(shape.width, 1)) for each in (left, right)]
        if shape.signed and symbol not in ("==", "!="):
            return f"$signed({sides[0]}) {symbol} $signed({sides[1]})"
        if None not in (numbers := [_number(side) for side in sides]):
            return literal(_COMPARISONS[symbol](*cast(list[int], numbers)), 1)
        return f"{sides[0]} {symbol} {sides[1]}"

    def _operation(self, value: Operator, start: int, stop: int) -> str:
        symbol, operands = value.operator, value.operands
        if symbol in ("s", "u"):
            return self.bits(operands[0], start, stop)
        if symbol in ("<<", ">>") and isinstance(operands[1], Const):
            places = operands[1].value if symbol == "<<" else -operands[1].value
            return self.bits(operands[0].shift_left(places), start, stop)
        if symbol in _REDUCTIONS:
            return self._reduced(_REDUCTIONS[symbol], operands[0])
        if symbol in _COMPARISONS:
            return self._comparison(symbol, *operands)
        if _is_arithmetic(value) and start:
            # Verilog cannot select from an expression, and the low bits give a carry.
            return selected(self._wire("sum", stop, self.bits(value, 0, stop)), stop, start, stop)
        if symbol not in ("~", "&", "|", "^", "+", "-"):
            raise UntranslatableError(f"the operator {symbol}")
        texts = [self._operand(each, start, stop) for each in operands]
        if folded := _without_constants(symbol, texts, stop - start):
            return folded
        if _is_arithmetic(value) and [self._shape(each).signed for each in operands] == [True] * 2:
            # The same bits, but synthesis then drops the copies of the signs, and saves LUTs.
            return f"{{$signed({texts[0]}) {symbol} $signed({texts[1]})}}"
        return _prefixed(symbol, texts[0]) if len(texts) == 1 else f" {symbol} ".join(texts)


def _without_constants(symbol: str, texts: list[str], width: int) -> str | None:
    """The result, where an operand of all zeros or all ones leaves nothing to do."""
    zeros, ones = literal(0, width), literal(-1, width)
    if len(texts) == 1:
        return {zeros: ones, ones: zeros}.get(texts[0]) if symbol == "~" else None
    neutral = ones if symbol == "&" else zeros
    if texts[1] == neutral:
        return texts[0]
    if texts[0] == neutral and symbol != "-":
        return texts[1]
    dominant = {"&": zeros, "|": ones}.get(symbol)
    return dominant if dominant in texts else None


def _prefixed(symbol: str, operand: str) -> str:
    return f"{symbol}({operand})" if operand.startswith("~") else symbol + operand


def _is_arithmetic(value: Value) -> bool:
    return isinstance(value, Operator) and value.operator in ("+", "-")
