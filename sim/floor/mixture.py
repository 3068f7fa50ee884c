"""The distribution that frames are drawn from, and its ratio to the channel's.

A frame picks an orbit and a tilt t, and then a member. That member's bits get their messages with
the probability p exp(-t L), normalized, where L is a message's LLR in whole units. At t = 1/2 they
say nothing on average, and at 1 they look like the other bit. As the ratio sums over all members,
sets may overlap, and no frame is counted twice.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Floats, Indices, Ints, compiled

from .orbits import Bits, Orbits

TILTS = np.array([0.25, 0.4, 0.55, 0.7, 0.9, 1.2])
LARGEST_SET = 24
_UNITS, _LARGEST_LLR = 12, 16.0
Scores = NDArray[np.int16]


class Tilting(NamedTuple):
    """`scores` are the LLRs by relative message, in units. `densities` are by tilt and message,
    `powers` by tilt and sum of scores from the least, and `norms` by tilt."""

    scores: Scores
    densities: Floats
    powers: Floats
    norms: Floats

    @classmethod
    def of(cls, design: Design, snr_db: float) -> Self:
        density = design.channel.level_density(design.amplitudes, snr_db)
        density = np.maximum(density / density.sum(), 1e-300)
        llrs = np.clip(np.log(density / density[::-1]), -_LARGEST_LLR, _LARGEST_LLR).ravel()
        unit = llrs.max() / _UNITS
        scores = np.round(llrs / unit).astype(np.int16)
        tilted = density.ravel() * np.exp(-np.outer(TILTS, scores * unit))
        sums = unit * np.arange(-_UNITS * LARGEST_SET, _UNITS * LARGEST_SET + 1)
        norms = tilted.sum(axis=1)
        return cls(scores, tilted / norms[:, None], np.exp(-np.outer(TILTS, sums)), norms)


class Members(NamedTuple):
    """Orbit i has `counts[i]` members of `sizes[i]` bits each, from `bits[starts[i]]`."""

    bits: Indices
    starts: Ints
    counts: Ints
    sizes: Ints

    @classmethod
    def of(cls, sets: list[Bits], orbits: Orbits) -> Self:
        each = [orbits.members(bits) for bits in sets]
        counts, sizes = np.array([members.shape for members in each]).T
        starts = np.r_[0, np.cumsum(counts * sizes)[:-1]]
        return cls(
            np.concatenate([members.ravel() for members in each]),
            starts,
            counts.copy(),
            sizes.copy(),
        )


@dataclass(frozen=True, eq=False)
class Mixture:
    """`shares` are by orbit and tilt, and add up to 1."""

    members: Members
    shares: Floats

    def ratios(self, tilting: Tilting, scores: Scores) -> Floats:
        """For frames whose scores are the columns: their probability here over the channel's."""
        return _ratios(self.members, self.factors(tilting), tilting.powers, scores)

    def credits(self, tilting: Tilting, scores: Scores, weights: Floats) -> Floats:
        """The `weights` of such frames, divided among the parts that may have drawn them."""
        parts = weights / self.ratios(tilting, scores)
        return self.factors(tilting) * _credits(self.members, tilting.powers, scores, parts)

    def factors(self, tilting: Tilting) -> Floats:
        counts, sizes = self.members.counts[:, None], self.members.sizes[:, None]
        return np.asarray(self.shares / counts / tilting.norms**sizes)


@compiled
def _add_scores(bits: Indices, scores: Scores, sums: Scores) -> None:
    sums[:] = _UNITS * LARGEST_SET
    for bit in bits:
        row = scores[bit]
        for frame in range(len(sums)):
            sums[frame] += row[frame]


@compiled
def _ratios(members: Members, factors: Floats, powers: Floats, scores: Scores) -> Floats:
    ratios, sums = np.zeros(scores.shape[1]), np.empty(scores.shape[1], np.int16)
    for orbit, size in enumerate(members.sizes):
        by_sum = np.zeros(powers.shape[1])
        for tilt, row in enumerate(powers):
            for at in range(_UNITS * (LARGEST_SET - size), _UNITS * (LARGEST_SET + size) + 1):
                by_sum[at] += factors[orbit, tilt] * row[at]
        for member in range(members.counts[orbit]):
            _add_scores(members.bits[members.starts[orbit] + member * size :][:size], scores, sums)
            for frame in range(len(sums)):
                ratios[frame] += by_sum[np.uint16(sums[frame])]
    return ratios


@compiled
def _credits(members: Members, powers: Floats, scores: Scores, parts: Floats) -> Floats:
    credits, sums = np.zeros((len(members.sizes), len(powers))), np.empty(len(parts), np.int16)
    for orbit, size in enumerate(members.sizes):
        by_sum = np.zeros(powers.shape[1])
        for member in range(members.counts[orbit]):
            _add_scores(members.bits[members.starts[orbit] + member * size :][:size], scores, sums)
            for frame in range(len(sums)):
                by_sum[np.uint16(sums[frame])] += parts[frame]
        for tilt, row in enumerate(powers):
            credits[orbit, tilt] = (by_sum * row).sum()
    return credits
