"""Belief propagation with the layered schedule: one row after another.

A bit's posterior is the ratio of the likelihoods of 1 and 0, and takes its channel message's place.
"""

import numpy as np

from ldpcgen.design.support.jit import compiled

from ..outcome import Outcome
from ..simd.vectors import Vector, bits_of, inlined, load, mask_of, minimum, store, where
from .lanes import LANES, Lanes, Odds, Work, finish, likelihoods, refill, update_check


@inlined
def _ratio(message: Vector) -> Vector:
    zero, one = likelihoods(message)
    return one / zero


@inlined
def _update_row(work: Work, first: int, stop: int, fresh: Vector) -> None:
    posteriors, edges, bit_of = work.channel, work.edges, work.edge_variable
    for edge in range(first, stop):
        c2v_old = where(fresh, 1.0, _ratio(load(edges, edge, LANES)))
        v2c = load(posteriors, bit_of[np.uint64(edge)], LANES) / c2v_old
        store(posteriors, bit_of[np.uint64(edge)], v2c)
        error = minimum(v2c, 1.0) / (v2c + 1.0)
        store(edges, edge, where(v2c > 1.0, 0.0 - error, error))
    update_check(work, first, stop)
    for edge in range(first, stop):
        v2c = load(posteriors, bit_of[np.uint64(edge)], LANES)
        store(posteriors, bit_of[np.uint64(edge)], v2c * _ratio(load(edges, edge, LANES)))


@inlined
def _iterate(work: Work, fresh: Vector) -> int:
    """Run one iteration. Returns the lanes in which any decision is 1."""
    posteriors, start, wrong = work.channel, work.check_start, 0
    for bit in range(len(work.ones)):
        old = load(posteriors, bit, LANES)
        store(posteriors, bit, where(fresh, _ratio(old), old))
    for check in work.check_order:
        _update_row(work, np.int64(start[check]), np.int64(start[check + 1]), fresh)
    for bit in range(len(work.ones)):
        # A tie counts as an error, or an erased bit would look decoded.
        work.ones[bit] = ~bits_of(load(posteriors, bit, LANES) < 1.0)
        wrong |= work.ones[bit]
    return wrong


@compiled
def _decode(odds: Odds, work: Work, outcome: Outcome) -> None:
    active = taken = 0
    while active or taken < len(odds):
        fresh, taken = refill(odds, work, outcome, active, taken)
        active = finish(work, outcome, active | fresh, _iterate(work, mask_of(fresh, LANES)))


class Layered(Lanes):
    run = staticmethod(_decode)
