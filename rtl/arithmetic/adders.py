# amaranth: UnusedElaboratable=no
"""Adders of single bits. Left to itself, Yosys builds wide and fast ones at twice the size."""

import heapq
from collections.abc import Iterable
from functools import lru_cache, reduce
from itertools import count
from operator import and_
from typing import NamedTuple

from amaranth.hdl import Cat, Const, Value

from ..circuit.block import Block, Body
from ..circuit.ports import Input, Output

# A bit, and the exponent of its weight.
Weighted = tuple[Value, int]


class Term(NamedTuple):
    """A signed number: its `bits` plus a `constant`, so that nothing is sign-extended."""

    bits: list[Weighted]
    constant: int


def weighted(value: Value) -> list[Weighted]:
    return [(value[power], power) for power in range(len(value))]


def times(value: Value, factor: int) -> list[Weighted]:
    shifts = [shift for shift in range(factor.bit_length()) if factor >> shift & 1]
    return [(bit, power + shift) for shift in shifts for bit, power in weighted(value)]


def bit_sum(m: Body, name: str, bits: Iterable[Weighted], constant: int, width: int) -> Value:
    """`constant` plus the `bits`, modulo 2 ** `width`."""
    ordered = sorted((each for each in bits if each[1] < width), key=lambda each: each[1])
    adder = _shared_adder(tuple(power for _, power in ordered), constant % (1 << width), width)
    total: Value = m.place(name, adder, bits=Cat(bit for bit, _ in ordered)).sum
    return total


class _Adder(NamedTuple):
    power: int
    inputs: tuple[int, ...]
    total: int
    carry: int


class BitAdder(Block):
    """Carry-save adders. Each takes the three earliest bits of its column, to keep paths short."""

    is_function = True

    def __init__(self, powers: tuple[int, ...], constant: int, width: int) -> None:
        self._powers, self._constant = powers, constant
        super().__init__(
            bits=Input(len(powers), "the bits to add, by rising weight"),
            sum=Output(width, "their weighted sum, plus a constant"),
        )
        self.module_name = f"adder_{len(self.bits)}_to_{len(self.sum)}"

    def _plan(self) -> tuple[list[_Adder], list[int]]:
        """The adders and the result, on numbered bits: `bits`, 0, 1, and each sum and carry."""
        zero, width = len(self._powers), len(self.sum)
        numbers, adders, result = count(zero + 2), [], []
        # Heaps of depth and number.
        columns: list[list[tuple[int, int]]] = [[] for _ in range(width + 1)]
        for index, power in enumerate(self._powers):
            columns[power].append((0, index))
        for power, column in enumerate(columns[:width]):
            one = self._constant >> power & 1
            while len(column) + one > 1:
                # What a full adder cannot take is taken first, by a half adder.
                taken = 3 if (len(column) + one) % 2 else 2
                depths, inputs = zip(
                    *(heapq.heappop(column) for _ in range(taken - one)), strict=True
                )
                inputs = (*inputs, zero + 1) if one else inputs
                adder = _Adder(power, inputs, next(numbers), next(numbers))
                heapq.heappush(column, (max(depths) + 2, adder.total))
                heapq.heappush(columns[power + 1], (max(depths) + 1, adder.carry))
                adders.append(adder)
                one = 0
            result.append(column[0][1] if column else zero + one)
        return adders, result

    def build(self, m: Body) -> None:
        """The first and the last half adders are written as words, which simulate faster."""
        adders, result = self._plan()
        bits: dict[int, Value] = dict(enumerate([*self.bits, Const(0, 1), Const(1)]))
        early = [adder for adder in adders if max(adder.inputs[:2]) < len(bits)]
        pairs = _half_adders(m, "first", [[bits[i] for i in adder.inputs[:2]] for adder in early])
        first_halves, late = dict(zip(early, pairs, strict=True)), {}
        for adder in adders:
            name, no_carries = f"column_{adder.power}", []
            total, *others = (bits[number] for number in adder.inputs)
            for index, other in enumerate(others, 1):
                if index == 1 and adder in first_halves:
                    total, no_carry = first_halves[adder]
                elif index == len(others) and adder.total in result:
                    late[adder.total], no_carry = [total, other], ~(total & other)
                else:
                    ((total, no_carry),) = _half_adders(m, name, [[total, other]])
                no_carries.append(no_carry)
            bits[adder.total] = total
            bits[adder.carry] = m.named(f"{name}_carry", ~reduce(and_, no_carries))
        for number, (total, _) in zip(late, _half_adders(m, "last", [*late.values()]), strict=True):
            bits[number] = total
        m.d.comb += self.sum.eq(Cat(bits[number] for number in result))


# A library converts each object once, and most adders recur in every node.
_shared_adder = lru_cache(maxsize=4096)(BitAdder)


def _half_adders(m: Body, name: str, pairs: list[list[Value]]) -> list[tuple[Value, Value]]:
    """The sum and the inverse carry of each pair of bits.

    Two of these and a ninth NAND gate are the full adder that comes out of ABC smallest.
    """
    left, right = (Cat(pair[side] for pair in pairs) for side in range(2))
    if len(pairs) > 1:
        left, right = m.named(f"{name}_left", left), m.named(f"{name}_right", right)
    not_both = m.named(f"{name}_not_both", ~(left & right))
    total = m.named(f"{name}_sum", left & not_both | right & not_both)
    return [(total[index], not_both[index]) for index in range(len(pairs))]
