"""Fits a mixture to a decoder's failures, and finds more sets in them."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Floats, Ints

from .estimate import FloorPoint
from .mixture import LARGEST_SET, TILTS, Members, Mixture, Scores, Tilting
from .orbits import Bits, Orbits
from .sampling import Failures

ROUNDS = 6
_MOST_MEMBERS, _MOST_ORBITS = 250_000, 6000
_REMEMBERED, _HARVESTED = 2500, 500
# Few failures stand for many that were not seen, so weights and shares are evened out.
_WEIGHT_POWER, _SHARE_POWER, _OWN, _FLAT = 0.7, 0.85, 0.6, 0.03


class Proposal(NamedTuple):
    """A mixture as it is saved."""

    sets: list[Bits]
    shares: Floats

    @classmethod
    def of(cls, point: FloorPoint) -> Self:
        return cls(list(point.sets), np.array(point.shares))

    @classmethod
    def even(cls, sets: list[Bits], orbits: Orbits) -> Self:
        """Each class of sets has the same share."""
        classes = _classes(sets, orbits)
        shares = np.outer(1 / np.bincount(classes)[classes], np.ones(len(TILTS)))
        return cls(sets, shares / shares.sum())

    def mixture(self, orbits: Orbits) -> Mixture:
        return Mixture(Members.of(self.sets, orbits), self.shares / self.shares.sum())


def adapted(
    design: Design,
    snr_db: float,
    orbits: Orbits,
    start: Proposal,
    sample: Callable[[Mixture, int], list[Failures]],
) -> Proposal:
    """`sample` gives a round's failures, by its number."""
    proposal, tilting = start, Tilting.of(design, snr_db)
    weights, scores = np.empty(0), np.empty((design.code.n, 0), np.int16)
    for number in range(ROUNDS):
        found = sample(proposal.mixture(orbits), number)
        # Early rounds have a few huge weights, which later ones explain better.
        weights = np.concatenate([weights / 2, *(each.weights for each in found)])
        scores = np.hstack([scores, *(each.scores for each in found)])
        kept = np.argsort(-weights, kind="stable")[:_REMEMBERED]
        weights, scores = weights[kept], np.ascontiguousarray(scores[:, kept])
        if len(weights):
            proposal = _with_more_sets(proposal, found, orbits)
            proposal = _fitted(proposal, orbits, tilting, scores, weights**_WEIGHT_POWER)
    return proposal


def _with_more_sets(proposal: Proposal, found: list[Failures], orbits: Orbits) -> Proposal:
    """Those on which the weightiest failures ended."""
    ends = (np.flatnonzero(row) for each in found for row in each.wrong[: _HARVESTED // len(found)])
    known = set(proposal.sets)
    new = sorted({orbits.first(bits) for bits in ends if 1 < len(bits) <= LARGEST_SET} - known)
    shares = np.full((len(new), len(TILTS)), proposal.shares.mean())
    return Proposal(proposal.sets + new, np.vstack([proposal.shares, shares]))


def _fitted(
    proposal: Proposal, orbits: Orbits, tilting: Tilting, scores: Scores, weights: Floats
) -> Proposal:
    """Steps of expectation maximization. An orbit also gets a part of what its class earns."""
    mixture, classes = proposal.mixture(orbits), _classes(proposal.sets, orbits)
    counts, flat = mixture.members.counts, Proposal.even(proposal.sets, orbits).shares
    for _ in range(2):
        own = mixture.credits(tilting, scores, weights) ** _SHARE_POWER
        by_class = np.array([np.bincount(classes, column) for column in own.T]).T
        spread = by_class[classes] * (counts / np.bincount(classes, counts)[classes])[:, None]
        shares = (1 - _FLAT) * (_OWN * own + (1 - _OWN) * spread) / own.sum() + _FLAT * flat
        mixture = Mixture(mixture.members, shares)
    best = np.argsort(-shares.sum(axis=1) / counts, kind="stable")[:_MOST_ORBITS]
    best = np.sort(best[np.cumsum(counts[best]) <= _MOST_MEMBERS])
    return Proposal([proposal.sets[at] for at in best], shares[best])


def _classes(sets: list[Bits], orbits: Orbits) -> Ints:
    return np.unique([orbits.kind(bits) for bits in sets], axis=0, return_inverse=True)[1].ravel()
