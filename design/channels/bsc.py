"""The binary symmetric channel. Its `snr_db` is the Eb/N0 at which BPSK errs as often."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from scipy.special import log_ndtr, ndtr, ndtri

from ..support.errors import InputError
from ..support.jit import Bytes, Floats
from .channel import Channel, Llrs


class Bsc(Channel):
    description = "The binary symmetric channel, as BPSK with hard decisions"
    is_hard = True

    def _distance(self, snr_db: float) -> float:
        return float(np.sqrt(2 * self.rate * 10 ** (snr_db / 10)))

    def crossover(self, snr_db: float) -> float:
        return float(ndtr(-self._distance(snr_db)))

    def snr_at(self, crossover: float) -> float:
        least, most = max(self.crossover(self.best), 1e-30), self.crossover(self.worst)
        if not least <= crossover <= most:
            raise InputError(
                f"the crossover is {crossover:g}, but must be from {least:.2g} to {most:.3g}"
            )
        return float(10 * np.log10(ndtri(crossover) ** 2 / (2 * self.rate)))

    def figures(self, snr_db: float) -> dict[str, float]:
        # A simulation rounds `snr_db`, which moves the sixth digit.
        return {"crossover": float(f"{self.crossover(snr_db):.5g}")}

    def gain(self, snr_db: float) -> float:
        distance = self._distance(snr_db)
        return float(log_ndtr(distance) - log_ndtr(-distance))

    def largest_llr(self, snr_db: float) -> float:
        return 2 * self.gain(snr_db)

    def level_density(self, amplitudes: Sequence[float] | Floats, snr_db: float) -> Floats:
        density, wrong = np.zeros((2, len(amplitudes) + 1)), self.crossover(snr_db)
        density[:, np.searchsorted(amplitudes, 1.0, "right")] = 1 - wrong, wrong
        return density

    def received(self, words: Bytes, snr_db: float, rng: Generator) -> Floats:
        return np.where(words ^ (rng.random(words.shape) < self.crossover(snr_db)), -1.0, 1.0)

    def zero_word_llrs(self, shape: tuple[int, int], snr_db: float, rng: Generator) -> Llrs:
        llr = np.float32(self.gain(snr_db))
        return np.where(rng.random(shape) < self.crossover(snr_db), -llr, llr)
