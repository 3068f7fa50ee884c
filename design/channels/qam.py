"""Square QAM over white Gaussian noise: Gray mapping, max-log LLRs, and Eb/N0 as `snr_db`.

The two axes are independent, so this is one axis, with points at the odd numbers. Bits are
scrambled and ideally interleaved: each meets a random place in a symbol of its own.
"""

from collections.abc import Sequence
from functools import cache
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.special import ndtr

from ..support.jit import Bytes, Floats, Ints
from .channel import Channel, Llrs


class _Axis(NamedTuple):
    """Where a point is the nearest, a bit's amplitude is a line. Tables are by bit and point."""

    points: Floats
    labels: Ints
    slope: Floats
    intercept: Floats


@cache
def _axis(bits: int) -> _Axis:
    order = np.arange(1 << bits)
    points, labels = 2.0 * order - order[-1], (order ^ order >> 1) >> np.arange(bits)[:, None] & 1
    apart = abs(points[:, None] - points)
    zero, one = (
        points[np.where(labels[:, None] == bit, apart, np.inf).argmin(axis=2)] for bit in (0, 1)
    )
    # A quarter of the difference of the squared distances, which for BPSK is the received value.
    return _Axis(points, labels, (zero - one) / 2, (one**2 - zero**2) / 4)


class Qam(Channel):
    axis_bits: ClassVar[int]
    best = 32.0
    amplitude = (
        "y = (d1² - d0²) / 4, with neighbouring points 2 apart and the distances d0 and d1 to the "
        "nearest whose bit is 0 and 1"
    )

    def gain(self, snr_db: float) -> float:
        """2 / sigma**2."""
        energy = (4**self.axis_bits - 1) / 3
        return float(4 * self.rate * self.axis_bits * 10 ** (snr_db / 10) / energy)

    def _sigma(self, snr_db: float) -> float:
        return float(np.sqrt(2 / self.gain(snr_db)))

    def largest_llr(self, snr_db: float) -> float:
        outer = 1 << self.axis_bits - 1
        return min(self.gain(snr_db) * outer * (outer + 5 * self._sigma(snr_db)), 20.0)

    def level_density(self, amplitudes: Sequence[float] | Floats, snr_db: float) -> Floats:
        points, labels, slope, intercept = _axis(self.axis_bits)
        edges, levels = np.r_[0.0, amplitudes, np.inf], len(amplitudes) + 1
        ends = np.r_[-np.inf, points[1:] - 1, np.inf][:, None]
        # By bit, by nearest point and by edge, from the most negative: where the line meets it.
        meets = (np.r_[-edges[:0:-1], edges] - intercept[..., None]) / slope[..., None]
        meets = np.clip(meets, ends[:-1], ends[1:])
        # The lower half of the points mirrors the upper.
        half = len(points) // 2
        noise = (meets[:, None] - points[half:, None, None]) / self._sigma(snr_db)
        # Differences are taken within the nearer tail, where they keep their relative precision.
        tail, above = ndtr(-abs(noise)), noise > 0
        mass = abs(np.diff(np.where(above, -tail, tail)) + np.diff(above * 1.0)).sum(axis=2)
        relative = np.where(labels[:, half:, None], mass[..., ::-1], mass).mean(axis=(0, 1))
        return np.array([relative[levels:], relative[levels - 1 :: -1]])

    def _demapped(self, noisy: Floats, place: Ints) -> Floats:
        points, _, slope, intercept = _axis(self.axis_bits)
        nearest = np.clip((noisy + len(points)) / 2, 0, len(points) - 1).astype(np.int64)
        return np.asarray(slope[place, nearest] * noisy + intercept[place, nearest])

    def received(self, words: Bytes, snr_db: float, rng: Generator) -> Floats:
        """Through a random scrambler and interleaver, with all bits of a symbol in use."""
        points, labels, _, _ = _axis(self.axis_bits)
        places = np.arange(self.axis_bits)
        sent = rng.integers(0, 2, (-(-words.size // len(places)), len(places)))
        slots = rng.permutation(sent.size)[: words.size].reshape(words.shape)
        scrambler = sent.flat[slots] ^ words
        symbols = points[np.argsort((1 << places) @ labels)[sent @ (1 << places)]]
        noisy = rng.normal(symbols, self._sigma(snr_db))
        return np.asarray(self._demapped(noisy[:, None], places).flat[slots] * (1 - 2 * scrambler))

    def zero_word_llrs(self, shape: tuple[int, int], snr_db: float, rng: Generator) -> Llrs:
        points, labels, _, _ = _axis(self.axis_bits)
        noise = np.random.default_rng(rng.integers(2**63)).normal(0, self._sigma(snr_db), shape)
        place, sent = np.divmod(rng.integers(0, labels.size, shape), len(points))
        amplitudes = self._demapped(points[sent] + noise, place) * (1 - 2 * labels[place, sent])
        return np.asarray(amplitudes * self.gain(snr_db), np.float32)
