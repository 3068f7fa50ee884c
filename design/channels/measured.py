"""A channel that is known from samples. An amplitude is a raw value's LLR as it was measured.

Its own `snr_db` is the Eb/N0 at which BPSK over Gaussian noise has the same capacity. At any other,
each bit's distribution is stretched about its median, on normal probability paper. That is exact
for Gaussian noise and for hard decisions on it, and a model for all else.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import entr, expit, ndtr, ndtri

from ..support.jit import Bytes, Floats, Ints
from .awgn import Awgn
from .capacity import snr_for
from .channel import Channel, Llrs
from .model import ChannelModel


class _NormalScores(NamedTuple):
    """A measured channel on normal probability paper: `scores` has, by transmitted bit, the normal
    scores of the edges between the values, which are taken in the `order` of their LLRs."""

    order: Ints
    scores: Floats
    amplitudes: Floats
    capacity: float


@lru_cache(8)
def _scores_of(model: ChannelModel) -> _NormalScores:
    order = np.argsort(model.llrs, kind="stable")
    masses = (np.array(model.shares) * expit(np.outer([1, -1], model.llrs)))[:, order]
    masses /= masses.sum(axis=1, keepdims=True)
    padded = np.pad(masses, ((0, 0), (1, 1)))
    below, above = padded.cumsum(axis=1)[:, :-1], padded[:, ::-1].cumsum(axis=1)[:, -2::-1]
    scores = ndtri(np.minimum(below, above)) * np.sign(above - below)
    capacity = (entr(masses.mean(axis=0)).sum() - entr(masses).sum() / 2) / np.log(2)
    return _NormalScores(order, scores, np.array(model.heard or model.llrs), float(capacity))


@lru_cache(8)
def _gaussian_snr(rate: float, capacity: float) -> float:
    return round(snr_for(Awgn(rate), capacity), 3)


class Measured(Channel):
    description = "A measured channel"
    measure = "equivalent Eb/N0"
    is_symmetric = False

    @property
    def measured_snr_db(self) -> float:
        return _gaussian_snr(self.rate, _scores_of(self.model).capacity)

    @property
    def raw_edges(self) -> Floats:
        """Where each of the model's values but the first begins."""
        values = np.array(self.model.values)
        return np.asarray(values[:-1] / 2 + values[1:] / 2)

    def llrs_of(self, values: Floats, snr_db: float) -> Floats:
        cells = np.searchsorted(self.raw_edges, values, "right")
        return np.asarray(_scores_of(self.model).amplitudes[cells] * self.gain(snr_db))

    def gain(self, snr_db: float) -> float:
        return float(10 ** ((snr_db - self.measured_snr_db) / 10))

    def largest_llr(self, snr_db: float) -> float:
        return float(1.1 * self.gain(snr_db) * abs(_scores_of(self.model).amplitudes).max())

    def _masses(self, snr_db: float) -> Floats:
        """By the bit that was sent, and by value."""
        order, scores, _, _ = _scores_of(self.model)
        scores, masses = scores * np.sqrt(self.gain(snr_db)), np.empty((2, len(order)))
        # Differences are taken within the nearer tail, where they keep their relative precision.
        lower, upper = np.diff(ndtr(scores)), -np.diff(ndtr(-scores))
        masses[:, order] = np.maximum(np.where(scores[:, 1:] < 0, lower, upper), 0)
        return masses

    def bit_densities(self, amplitudes: Sequence[float] | Floats, snr_db: float) -> Floats:
        llrs, levels = _scores_of(self.model).amplitudes, len(amplitudes) + 1
        level = np.searchsorted(amplitudes, abs(llrs), "right")
        return np.array(
            [
                np.bincount(level + levels * ((llrs < 0) ^ bit), masses, 2 * levels)
                for bit, masses in enumerate(self._masses(snr_db))
            ],
            np.float64,
        ).reshape(2, 2, levels)

    def level_density(self, amplitudes: Sequence[float] | Floats, snr_db: float) -> Floats:
        return np.asarray(self.bit_densities(amplitudes, snr_db).mean(axis=0))

    def received(self, words: Bytes, snr_db: float, rng: Generator) -> Floats:
        llrs = _scores_of(self.model).amplitudes
        zeros, ones = (rng.choice(llrs, words.shape, p=each) for each in self._masses(snr_db))
        return np.where(words, ones, zeros)

    def zero_word_llrs(self, shape: tuple[int, int], snr_db: float, rng: Generator) -> Llrs:
        """Each stands for a 0 or a 1 at random, as behind a scrambler."""
        masses = self._masses(snr_db)
        llrs = np.log((masses[0] + 1e-300) / (masses[1] + 1e-300))
        drawn = rng.choice(np.r_[llrs, -llrs], shape, p=masses.ravel() / 2)
        return np.asarray(drawn, np.float32)
