"""Belief propagation with the flooding schedule."""

import numpy as np

from ldpcgen.design.support.jit import compiled

from ..outcome import Outcome
from ..simd.vectors import Vector, bits_of, inlined, load, mask_of, minimum, store, where
from .lanes import LANES, Lanes, Odds, Work, finish, likelihoods, refill, update_check


@inlined
def _update_checks(work: Work, fresh: Vector) -> None:
    for check in range(len(work.check_start) - 1):
        first, stop = np.int64(work.check_start[check]), np.int64(work.check_start[check + 1])
        for edge in range(first, stop):
            channel = load(work.channel, work.edge_variable[np.uint64(edge)], LANES)
            store(work.edges, edge, where(fresh, channel, load(work.edges, edge, LANES)))
        update_check(work, first, stop)


@inlined
def _update_variables(work: Work) -> int:
    """Update all variable nodes. Returns the lanes in which any decision is 1."""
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
            error = minimum(others_zero, others_one) / (others_zero + others_one)
            store(edges, ports[port], where(others_zero < others_one, 0.0 - error, error))
    return wrong


@compiled
def _decode(odds: Odds, work: Work, outcome: Outcome) -> None:
    active = taken = 0
    while active or taken < len(odds):
        fresh, taken = refill(odds, work, outcome, active, taken)
        _update_checks(work, mask_of(fresh, LANES))
        active = finish(work, outcome, active | fresh, _update_variables(work))


class Flooding(Lanes):
    run = staticmethod(_decode)
