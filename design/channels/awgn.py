"""BPSK over white Gaussian noise. Bit 0 is sent as +1, and `snr_db` is Eb/N0."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from ..support.jit import Bytes, Floats
from .channel import Channel, Llrs


class Awgn(Channel):
    description = "BPSK over white Gaussian noise"

    def gain(self, snr_db: float) -> float:
        """2 / sigma**2."""
        return float(4 * self.rate * 10 ** (snr_db / 10))

    def largest_llr(self, snr_db: float) -> float:
        return float(self.gain(snr_db) + 5 * np.sqrt(2 * self.gain(snr_db)))

    def level_density(self, amplitudes: Sequence[float] | Floats, snr_db: float) -> Floats:
        edges, sigma = np.r_[0.0, amplitudes, np.inf], np.sqrt(2 / self.gain(snr_db))
        right, wrong = (edges - 1) / sigma, (edges + 1) / sigma
        # Differences are taken within the nearer tail, where they keep their relative precision.
        right_mass = np.where(right[1:] < 0, np.diff(ndtr(right)), -np.diff(ndtr(-right)))
        return np.array([right_mass, -np.diff(ndtr(-wrong))])

    def combined_density(self, amplitudes: Floats, snr_db: float, copies: int) -> Floats:
        """The copies' mean is like one bit that has all their energy."""
        return Awgn(self.rate * copies).level_density(amplitudes / copies, snr_db)

    def received(self, words: Bytes, snr_db: float, rng: Generator) -> Floats:
        return 1 - 2.0 * words + rng.normal(0, np.sqrt(2 / self.gain(snr_db)), words.shape)

    def zero_word_llrs(self, shape: tuple[int, int], snr_db: float, rng: Generator) -> Llrs:
        llrs = rng.standard_normal(shape, np.float32)
        llrs *= np.float32(np.sqrt(2 * self.gain(snr_db)))
        llrs += np.float32(self.gain(snr_db))
        return llrs
