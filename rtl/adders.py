"""Adders of single bits. Left to itself, Yosys builds wide and fast ones at twice the size."""

import heapq
from collections.abc import Iterable
from itertools import count

from amaranth.hdl import Cat, Const, Module, Value

from .logic import named

# A bit, and the power of two that it counts for.
Weighted = tuple[Value, int]


def weighted(value: Value) -> list[Weighted]:
    return [(value[power], power) for power in range(len(value))]


def bit_sum(m: Module, name: str, bits: Iterable[Weighted], constant: int, width: int) -> Value:
    """`constant` plus the `bits`, modulo 2 ** `width`, by carry-save adders.

    Each adder takes the three earliest bits of its column, which keeps the paths short.
    """
    order = count()
    columns: list[list[tuple[int, int, Value]]] = [[] for _ in range(width + 1)]

    def put(power: int, depth: int, bit: Value) -> None:
        heapq.heappush(columns[min(power, width)], (depth, next(order), bit))

    for bit, power in bits:
        put(power, 0, bit)
    result = []
    for power, column in enumerate(columns[:width]):
        one = bool(constant >> power & 1)
        while len(column) + one > 1:
            # What a full adder cannot take is taken first, by a half adder.
            taken = 3 if (len(column) + one) % 2 else 2
            depths, _, inputs = zip(
                *(heapq.heappop(column) for _ in range(taken - one)), strict=True
            )
            total, carry = _added(m, f"{name}_{power}", *inputs, *[Const(1)] * one)
            put(power, max(depths) + 2, total)
            put(power + 1, max(depths) + 1, carry)
            one = False
        result.append(column[0][2] if column else Const(one, 1))
    return named(m, name, Cat(result))


def _added(
    m: Module, name: str, first: Value, second: Value, third: Value | None = None
) -> tuple[Value, Value]:
    """Sum and carry. Written as nine NAND gates, a full adder comes out of ABC smallest."""

    def half(left: Value, right: Value) -> tuple[Value, Value]:
        not_both = named(m, f"{name}_not_both", ~(left & right))
        return named(m, f"{name}_sum", left & not_both | right & not_both), not_both

    total, no_carry = half(first, second)
    if third is None:
        return total, ~no_carry
    total, no_further_carry = half(total, third)
    return total, named(m, f"{name}_carry", ~(no_carry & no_further_carry))
