"""What belief propagation does under any schedule: keep eight lanes busy, and test the checks.

A message is the probability that its likelier bit is wrong, negated where that bit is 1, so small
probabilities keep their precision. The decoder is symmetric, so the all-zero codeword measures it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Bytes, Floats, Indices, Ints

from ..outcome import Outcome
from ..simd.vectors import Vector, aligned_zeros, filled, inlined, load, maximum, store, where

LANES = 8
# An LLR of 20.7. The product of a node's 33 messages then stays within a double's range.
_LEAST_ERROR = 1e-9
Odds = NDArray[np.float32]


class Work(NamedTuple):
    """The graph; messages by edge and by bit; each bit's decisions, a lane a bit; lanes' frames."""

    check_start: Indices
    edge_variable: Indices
    variable_start: Indices
    variable_edges: Indices
    check_order: Indices
    edges: Floats
    channel: Floats
    scratch: Floats
    ones: Bytes
    frame_of: Ints
    is_information: Bytes
    limit: int


class Lanes:
    """Decodes eight frames side by side. For one thread at a time."""

    run: Callable[[Odds, Work, Outcome], None]  # The schedule's compiled decoding loop.

    def __init__(self, design: Design) -> None:
        self._code = code = design.code
        graph = code.graph
        order = design.blocks.checks[list(design.layer_order) or slice(None)]
        lists = graph.check_start, graph.edge_variable, graph.variable_start, graph.variable_edges
        rows = code.edges, code.n, int(graph.check_degrees.max())
        arrays = (
            *(indices.astype(np.uint32) for indices in (*lists, order.ravel())),
            *aligned_zeros(*((count, LANES, np.float64) for count in rows)),
            np.zeros(code.n, np.uint8),
            np.zeros(LANES, np.int64),
            np.isin(np.arange(code.n), code.information_positions).astype(np.uint8),
        )
        self._work = Work._make((*arrays, design.iterations))

    def decode(self, llrs: Odds) -> Outcome:
        """Decode rows of LLRs, and count the information bits decided as 1."""
        outcome = Outcome.empty(len(llrs))
        odds = np.abs(llrs)
        np.exp(np.negative(np.minimum(odds, 80, out=odds), out=odds), out=odds)
        np.copysign(odds, llrs, out=odds)
        odds[:, self._code.punctured], odds[:, self._code.shortened] = 1, 0
        self.run(odds, self._work, outcome)
        return outcome


@inlined
def _magnitude(message: Vector) -> Vector:
    return maximum(message, 0.0 - message)


@inlined
def _either(first: Vector, second: Vector) -> Vector:
    """The probability that exactly one of two bits is wrong."""
    return first + second * (1.0 - 2.0 * first)


@inlined
def likelihoods(message: Vector) -> tuple[Vector, Vector]:
    negative = message < 0.0
    return where(negative, 0.0 - message, 1.0 - message), where(negative, 1.0 + message, message)


@inlined
def update_check(work: Work, first: int, stop: int) -> None:
    """Replace the variable-to-check messages on a check's edges by its check-to-variable ones."""
    edges, scratch = work.edges, work.scratch
    before = after = filled(load(edges, 0, LANES), 0.0)
    parity = before < 0.0
    for edge in range(first, stop):
        message = load(edges, edge, LANES)
        store(scratch, edge - first, before)
        parity ^= message < 0.0
        before = _either(before, _magnitude(message))
    for edge in range(stop - 1, first - 1, -1):
        message = load(edges, edge, LANES)
        error = maximum(_either(load(scratch, edge - first, LANES), after), _LEAST_ERROR)
        store(edges, edge, where(parity ^ (message < 0.0), 0.0 - error, error))
        after = _either(after, _magnitude(message))


@inlined
def refill(odds: Odds, work: Work, outcome: Outcome, active: int, taken: int) -> tuple[int, int]:
    """Give idle lanes the frames from `taken` on. Returns those lanes, and the next frame."""
    fresh = 0
    for lane in range(LANES):
        if not active >> lane & 1 and taken < len(odds):
            for bit in range(odds.shape[1]):
                ratio = odds[taken, bit]
                error = max(abs(ratio) / (1.0 + abs(ratio)), _LEAST_ERROR)
                work.channel[bit, lane] = np.copysign(error, ratio)
            work.frame_of[lane], outcome.iterations[taken] = taken, 0
            fresh |= 1 << lane
            taken += 1
    return fresh, taken


@inlined
def finish(work: Work, outcome: Outcome, active: int, wrong: int) -> int:
    """End an iteration in which the lanes `wrong` have a 1. Returns the lanes that go on."""
    failing, ones, wrong = 0, work.ones, wrong & active
    for check in range(len(work.check_start) - 1):
        if failing == wrong:
            break
        parity = 0
        for edge in range(work.check_start[check], work.check_start[check + 1]):
            parity ^= ones[work.edge_variable[edge]]
        failing |= parity & wrong
    for lane in range(LANES):
        if active >> lane & 1:
            frame = work.frame_of[lane]
            outcome.iterations[frame] += 1
            if not failing >> lane & 1 or outcome.iterations[frame] == work.limit:
                active ^= 1 << lane
                outcome.parity_ok[frame], outcome.bit_errors[frame] = not failing >> lane & 1, 0
                if wrong >> lane & 1:
                    for bit in range(len(ones)):
                        outcome.bit_errors[frame] += ones[bit] >> lane & work.is_information[bit]
    return active
