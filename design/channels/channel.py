"""What every channel offers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..support.jit import Bytes, Floats
from ..support.limits import require_range
from .model import AWGN, ChannelModel

# Single precision, as many are drawn.
Llrs = NDArray[np.float32]


@dataclass(frozen=True)
class Channel(ABC):
    """A channel for a code of this `rate`.

    Its `snr_db` is a number of dB, and higher is better; only the channel knows what it measures.
    The receiver sees an amplitude, positive for bit 0. Its gain is that of the `snr_db` which the
    decoder was designed for, so its thresholds are fixed amplitudes.
    """

    rate: float
    model: ChannelModel = AWGN
    description: ClassVar[str]
    amplitude: ClassVar[str] = "y = ±1 + noise"
    # Every bit's message, relative to the bit, has the one `level_density`, whatever was sent.
    is_symmetric: ClassVar[bool] = True
    # It gives only a sign, so a channel message has one bit.
    is_hard: ClassVar[bool] = False
    # What `snr_db` is called, and its range.
    measure: ClassVar[str] = "Eb/N0"
    worst: ClassVar[float] = -10.0
    best: ClassVar[float] = 20.0

    def require_snr(self, snr_db: float, what: str = "{}") -> None:
        require_range(what.format(self.measure), snr_db, self.worst, self.best)

    @property
    def measured_snr_db(self) -> float | None:
        """The `snr_db` of the samples, if this is a measured channel."""
        return None

    def figures(self, snr_db: float) -> dict[str, float]:
        """Other measures of the channel at `snr_db`, such as a crossover, by JSON key."""
        return {}

    def llrs_of(self, values: Floats, snr_db: float) -> Floats:
        """The LLRs of a user's values, from a receiver that is set for `snr_db`."""
        return values

    @abstractmethod
    def gain(self, snr_db: float) -> float:
        """The factor from an amplitude to its LLR."""

    @abstractmethod
    def largest_llr(self, snr_db: float) -> float:
        """Beyond this magnitude, LLRs are too rare to place a threshold among them."""

    @abstractmethod
    def level_density(self, amplitudes: Sequence[float] | Floats, snr_db: float) -> Floats:
        """Probability of each level with the right sign (row 0) and the wrong one (row 1)."""

    def bit_densities(self, amplitudes: Sequence[float] | Floats, snr_db: float) -> Floats:
        """As `level_density`, where a 0 was sent and where a 1 was."""
        return np.array([self.level_density(amplitudes, snr_db)] * 2)

    def combined_density(self, amplitudes: Floats, snr_db: float, copies: int) -> Floats:
        """As `level_density`, for the sum of the amplitudes of a bit that is sent so often."""
        if copies > 1:
            raise NotImplementedError
        return self.level_density(amplitudes, snr_db)

    @abstractmethod
    def received(self, words: Bytes, snr_db: float, rng: Generator) -> Floats:
        """The amplitudes of these bits."""

    @abstractmethod
    def zero_word_llrs(self, shape: tuple[int, int], snr_db: float, rng: Generator) -> Llrs:
        """True LLRs of zeros, quickly. The first rows do not depend on how many follow."""
