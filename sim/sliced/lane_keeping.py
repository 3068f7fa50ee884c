"""The steps of the decoding loop that all schedules share.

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
    """A design as the decoding loop needs it."""

    least_refill: int  # New frames are taken once lanes have idled for so many iterations in all.
    prepares: bool  # Whether the kernel of `first` must run on new frames.
    first: Nodes
    checks: Nodes
    variables: Nodes
    matrix: Nodes  # The rows of the parity-check matrix, for early termination.
    iterations: int
    # By eight iterations and by row of the tables: in which of the eight that bit is set.
    patterns: Bytes
    punctured: Indices
    shortened: Indices
    is_information: Bytes


@inlined
def lane_is_set(planes: Words, row: int, lane: int) -> bool:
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
    zeros = filled(plane_at(unions, 0), 0)
    store(unions, 0, zeros)
    for row in range(len(tables)):
        store(tables, row, zeros)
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
    """A punctured bit gets level 0 and its tie's sign, and a shortened one the largest message."""
    zeros, sign, tie = filled(plane_at(channel, 0), 0), planes - 2, planes - 1
    for bit in plan.punctured:
        for place in range(sign):
            store(channel, bit * planes + place, zeros)
        store(channel, bit * planes + sign, plane_at(channel, bit * planes + tie))
    for bit in plan.shortened:
        for place in range(sign):
            store(channel, bit * planes + place, filled(zeros, -1))
        store(channel, bit * planes + sign, zeros)


@inlined
def failing_lanes(checks: Nodes, decisions: Words, suspects: Vector) -> Vector:
    """Those of the lanes `suspects` with an unsatisfied check. Mostly the first checks settle
    it."""
    failing = zeros = filled(suspects, 0)
    for check in range(len(checks.start) - 1):
        if not bits_of((failing ^ suspects) > 0):
            break
        parity = zeros
        for edge in range(checks.start[check], checks.start[check + 1]):
            parity ^= plane_at(decisions, checks.links[np.uint64(edge)])
        failing |= parity & suspects
    return failing


@inlined
def count_errors(plan: Plan, decisions: Words, lane: int) -> int:
    errors = 0
    for bit in range(len(plan.is_information)):
        errors += lane_is_set(decisions, bit, lane) & plan.is_information[bit]
    return errors
