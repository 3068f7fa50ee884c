"""What any schedule does to keep its lanes busy.

A lane whose frame is finished takes the next at once, so lanes are at different iterations, and
each has its own iteration's numbers in the tables.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ldpcgen.design.support.jit import Bytes, Indices, Ints, Words

from ..simd.planes import WORDS
from ..simd.vectors import Vector, bits_of, filled, inlined, load, store
from .nodes.base import Nodes

ONE = np.uint64(1)


class Plan(NamedTuple):
    """A design as a schedule needs it.

    `patterns` has a row for each eight iterations, and in it a byte for each row of the tables,
    which says in which of those iterations that bit is set. New frames are taken once
    lanes have been idle for `least_refill` iterations in all.
    `matrix` has the checks as the code has them.
    """

    least_refill: int
    prepares: bool
    first: Nodes
    checks: Nodes
    variables: Nodes
    matrix: Nodes
    iterations: int
    patterns: Bytes
    punctured: Indices
    shortened: Indices
    is_information: Bytes


@inlined
def has(planes: Words, row: int, lane: int) -> bool:
    return bool(planes[row, lane >> 6] >> np.uint64(lane & 63) & ONE)


@inlined
def plane_at(planes: Words, row: int) -> Vector:
    return load(planes, row, WORDS)


@inlined
def list_lanes(plane: Words, lanes: Ints) -> int:
    """Put the lanes that are set into `lanes`, and return how many they are."""
    count = 0
    for index in range(WORDS):
        word = plane[0, index]
        while word:
            lanes[count] = 64 * index + trailing_zeros(word)  # type: ignore[call-arg]
            word &= word - ONE
            count += 1
    return count


@inlined
def set_tables(patterns: Bytes, at_iteration: Words, unions: Words, tables: Words) -> None:
    """Give each lane the numbers of its own iteration."""
    nobody = filled(plane_at(unions, 0), 0)
    store(unions, 0, nobody)
    for row in range(len(tables)):
        store(tables, row, nobody)
    for group in range(len(patterns)):
        for place in range(8):
            lanes = plane_at(at_iteration, 8 * group + place)
            for pattern in range(1 << place):
                store(unions, pattern + (1 << place), plane_at(unions, pattern) | lanes)
        if bits_of(plane_at(unions, 255) > 0):
            for row in range(len(tables)):
                store(tables, row, plane_at(tables, row) | plane_at(unions, patterns[group, row]))


@inlined
def set_unsent(plan: Plan, channel: Words, planes: int) -> None:
    """A punctured bit has the least level and its tie's sign. A shortened one is a sure zero."""
    nobody, sign, tie = filled(plane_at(channel, 0), 0), planes - 2, planes - 1
    for bit in plan.punctured:
        for place in range(sign):
            store(channel, bit * planes + place, nobody)
        store(channel, bit * planes + sign, plane_at(channel, bit * planes + tie))
    for bit in plan.shortened:
        for place in range(sign):
            store(channel, bit * planes + place, filled(nobody, -1))
        store(channel, bit * planes + sign, nobody)


@inlined
def failing_lanes(checks: Nodes, decisions: Words, suspects: Vector) -> Vector:
    """Those of the lanes `suspects` that fail a check. Mostly the first checks settle it."""
    found = nobody = filled(suspects, 0)
    for check in range(len(checks.start) - 1):
        if not bits_of((found ^ suspects) > 0):
            break
        parity = nobody
        for edge in range(checks.start[check], checks.start[check + 1]):
            parity ^= plane_at(decisions, checks.links[np.uint64(edge)])
        found |= parity & suspects
    return found


@inlined
def count_errors(plan: Plan, decisions: Words, lane: int) -> int:
    errors = 0
    for bit in range(len(plan.is_information)):
        errors += has(decisions, bit, lane) & plan.is_information[bit]
    return errors
