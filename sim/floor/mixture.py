"""The biased distribution of importance sampling, and its likelihood ratio to the channel.

A frame picks an orbit of trapping sets, a tilt t, and a member of the orbit. That set's channel
messages have the probability p exp(-t LLR), normalized, which on a Gaussian channel is a mean
shift: to zero at t = 1/2, and to the opposite symbol at 1. The ratio sums over all members, so sets
may overlap, and no frame is counted twice.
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
# LLRs are clipped, and rounded to so many units, so that a set's sum can index a table.
_UNITS, _LARGEST_LLR = 12, 16.0
Llrs = NDArray[np.int16]


class Tilting(NamedTuple):
    llrs: Llrs  # In units, for each channel message when a 0 is transmitted.
    densities: Floats  # By tilt and message.
    powers: Floats  # exp(-t LLR), by tilt and by a set's sum of LLRs, from the lowest possible.
    norms: Floats  # By tilt.

    @classmethod
    def of(cls, design: Design, snr_db: float) -> Self:
        density = design.channel.level_density(design.amplitudes, snr_db)
        density = np.maximum(density / density.sum(), 1e-300)
        exact = np.clip(np.log(density / density[::-1]), -_LARGEST_LLR, _LARGEST_LLR).ravel()
        unit = exact.max() / _UNITS
        llrs = np.round(exact / unit).astype(np.int16)
        tilted = density.ravel() * np.exp(-np.outer(TILTS, llrs * unit))
        sums = unit * np.arange(-_UNITS * LARGEST_SET, _UNITS * LARGEST_SET + 1)
        norms = tilted.sum(axis=1)
        return cls(llrs, tilted / norms[:, None], np.exp(-np.outer(TILTS, sums)), norms)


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
        bits = np.concatenate([members.ravel() for members in each])
        return cls(bits, starts, counts.copy(), sizes.copy())


@dataclass(frozen=True, eq=False)
class Mixture:
    """It has a component for each orbit and tilt. Their `shares` add up to 1."""

    members: Members
    shares: Floats

    def ratios(self, tilting: Tilting, llrs: Llrs) -> Floats:
        """For each frame, a column of `llrs`: its probability here over that on the channel."""
        return _ratios(self.members, self.factors(tilting), tilting.powers, llrs)

    def responsibilities(self, tilting: Tilting, llrs: Llrs, weights: Floats) -> Floats:
        """The `weights` of such frames, divided among the components that may have drawn them."""
        scaled = weights / self.ratios(tilting, llrs)
        return self.factors(tilting) * _responsibilities(self.members, tilting.powers, llrs, scaled)

    def factors(self, tilting: Tilting) -> Floats:
        """By orbit and tilt: the factor on one member's `tilting.powers` in the ratio."""
        counts, sizes = self.members.counts[:, None], self.members.sizes[:, None]
        return np.asarray(self.shares / counts / tilting.norms**sizes)


@compiled
def _sum_llrs(bits: Indices, llrs: Llrs, sums: Llrs) -> None:
    sums[:] = _UNITS * LARGEST_SET
    for bit in bits:
        row = llrs[bit]
        for frame in range(len(sums)):
            sums[frame] += row[frame]


@compiled
def _ratios(members: Members, factors: Floats, powers: Floats, llrs: Llrs) -> Floats:
    ratios, sums = np.zeros(llrs.shape[1]), np.empty(llrs.shape[1], np.int16)
    for orbit, size in enumerate(members.sizes):
        by_sum = np.zeros(powers.shape[1])
        for tilt, row in enumerate(powers):
            for at in range(_UNITS * (LARGEST_SET - size), _UNITS * (LARGEST_SET + size) + 1):
                by_sum[at] += factors[orbit, tilt] * row[at]
        for member in range(members.counts[orbit]):
            _sum_llrs(members.bits[members.starts[orbit] + member * size :][:size], llrs, sums)
            for frame in range(len(sums)):
                ratios[frame] += by_sum[np.uint16(sums[frame])]
    return ratios


@compiled
def _responsibilities(members: Members, powers: Floats, llrs: Llrs, weights: Floats) -> Floats:
    totals, sums = np.zeros((len(members.sizes), len(powers))), np.empty(len(weights), np.int16)
    for orbit, size in enumerate(members.sizes):
        by_sum = np.zeros(powers.shape[1])
        for member in range(members.counts[orbit]):
            _sum_llrs(members.bits[members.starts[orbit] + member * size :][:size], llrs, sums)
            for frame in range(len(sums)):
                by_sum[np.uint16(sums[frame])] += weights[frame]
        for tilt, row in enumerate(powers):
            totals[orbit, tilt] = (by_sum * row).sum()
    return totals
