"""Small combinational patterns."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import TypeVar, cast

from amaranth.hdl import Cat, Const, Mux, Value

from ..circuit.block import Body

_Item = TypeVar("_Item")


def balanced(join: Callable[[_Item, _Item], _Item], items: Sequence[_Item]) -> _Item:
    """`items` reduced by a tree of the least depth."""
    if len(items) == 1:
        return items[0]
    middle = len(items) // 2
    return join(balanced(join, items[:middle]), balanced(join, items[middle:]))


def select(index: Value, choices: Sequence[Value | int]) -> Value:
    """`choices[index]` as a tree of multiplexers. An index past the end gives any of them."""
    if all(isinstance(c, int) and c == choices[0] for c in choices) or len(choices) == 1:
        return cast(Value, Value.cast(choices[0]))
    top = (len(choices) - 1).bit_length() - 1
    chosen: Value = Mux(
        index[top], select(index, choices[1 << top :]), select(index, choices[: 1 << top])
    )
    return chosen


def truth_table(index: Value, bits: list[int]) -> Value:
    """`bits[index]`, without the index bits that do not matter. `bits` has a power of two."""
    if len(set(bits)) == 1:
        return Const(bits[0], 1)
    half = len(bits) // 2
    low, high, top = bits[:half], bits[half:], index[half.bit_length() - 1]
    if low == high:
        return truth_table(index, low)
    result: Value
    if len(set(low)) == 1:
        result = ~top | truth_table(index, high) if low[0] else top & truth_table(index, high)
    elif len(set(high)) == 1:
        result = top | truth_table(index, low) if high[0] else ~top & truth_table(index, low)
    else:
        result = Mux(top, truth_table(index, high), truth_table(index, low))
    return result


def look_up(index: Value, table: list[int]) -> Value:
    """`table[index]`, as a `truth_table` for each bit."""
    bits = range(max(table).bit_length() or 1)
    word: Value = Cat(truth_table(index, [entry >> bit & 1 for entry in table]) for bit in bits)
    return word


def at_least(value: Value, bound: int) -> Value:
    """`value >= bound` as a chain of gates, for a `bound` that fits in `value`'s width."""
    result: Value = Const(1)
    for power in range(len(value)):
        result = value[power] & result if bound >> power & 1 else value[power] | result
    return result


def signed_at_least(value: Value, bound: int) -> Value:
    """As `at_least`, for a `value` in two's complement and any `bound`."""
    half = 1 << len(value) - 1
    if not -half < bound < half:
        return Const(bound < 0, 1)
    return at_least(Cat(value[:-1], ~value[-1]), bound + half)


def magnitude_reaches(value: Value, threshold: int, plus: int, scale: int = 1) -> Value:
    """`abs(scale * value + plus) >= threshold`, for a `value` in two's complement."""
    high, low = -((plus - threshold) // scale), (-threshold - plus) // scale
    reaches: Value = signed_at_least(value, high) | ~signed_at_least(value, low + 1)
    return reaches


def below(left: Value, right: Value) -> Value:
    """`left < right` as gates: for few bits, a carry chain is larger and slower."""
    result: Value = Const(0)
    for power in range(len(left)):
        result = Mux(left[power] ^ right[power], right[power], result)
    return result


def negated_if(negative: Value, value: Value, width: int) -> Value:
    """In `width` bits of two's complement, as gates: the bits above the lowest one invert."""
    bits = [*value[:width], *[Const(0, 1)] * (width - len(value))]
    return cast(Value, Cat(bit ^ (negative & Cat(bits[:at]).any()) for at, bit in enumerate(bits)))


def thermometer(m: Body, name: str, value: Value, count: int) -> Value:
    """Bit i of `count` is set if i is below `value`. Each bit costs about two gates."""
    ones: Value = Const(0, 1)
    for power, bit in enumerate(value[:]):
        each = bit.replicate(len(ones))
        ones = m.named(f"{name}_{power}", Cat(ones | each, ones & each)[:count])
    return cast(Value, Cat(ones, Const(0, count - len(ones))))


def registered_thermometer(m: Body, name: str, value: Value, choices: Iterable[int]) -> Value:
    """As `thermometer`, a clock later, for a `value` that is one of few `choices`."""
    ones: Value = Cat(
        m.registered(f"{name}_{high}", at_least(value, high)).replicate(high - low)
        for low, high in pairwise([0, *sorted(set(choices))])
    )
    return ones
