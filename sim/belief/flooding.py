"""Belief propagation with the flooding schedule."""

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import compiled

from ..outcome import Outcome
from ..simd.vectors import Vector, bits_of, inlined, load, mask_of, minimum, store, where
from .lanes import LANES, Lanes, Odds, Work, answer, finish, likelihoods, refill


class Flooding(Lanes):
    def __init__(self, design: Design) -> None:
        super().__init__(design, _decode)


@inlined
def _checks(work: Work, fresh: Vector) -> None:
    for check in range(len(work.check_start) - 1):
        first, stop = np.int64(work.check_start[check]), np.int64(work.check_start[check + 1])
        for edge in range(first, stop):
            own = load(work.channel, work.edge_variable[np.uint64(edge)], LANES)
            store(work.edges, edge, where(fresh, own, load(work.edges, edge, LANES)))
        answer(work, first, stop)


@inlined
def _variables(work: Work) -> int:
    """Returns the lanes with any 1."""
    edges, channel, ones = work.edges, work.channel, work.ones
    start, ports = work.variable_start, work.variable_edges
    wrong = 0
    for bit in range(len(ones)):
        zero, one = likelihoods(load(channel, bit, LANES))
        for port in range(start[bit], start[bit + 1]):
            for_zero, for_one = likelihoods(load(edges, ports[port], LANES))
            zero *= for_zero
            one *= for_one
        # A tie counts as an error, or an erased bit would look decoded.
        ones[bit] = ~bits_of(zero > one)
        wrong |= ones[bit]
        for port in range(start[bit], start[bit + 1]):
            for_zero, for_one = likelihoods(load(edges, ports[port], LANES))
            others_zero, others_one = zero * for_one, one * for_zero
            doubt = minimum(others_zero, others_one) / (others_zero + others_one)
            store(edges, ports[port], where(others_zero < others_one, 0.0 - doubt, doubt))
    return wrong


@compiled
def _decode(odds: Odds, work: Work, outcome: Outcome) -> None:
    active = taken = 0
    while active or taken < len(odds):
        fresh, taken = refill(odds, work, outcome, active, taken)
        _checks(work, mask_of(fresh, LANES))
        active = finish(work, outcome, active | fresh, _variables(work))
