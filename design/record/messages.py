"""Channel messages. A message is a byte: its level, plus `levels` if it is negative (bit 1)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..support.jit import Bytes, Floats
from .design import Design


def quantize_llrs(llrs: ArrayLike, thresholds: Sequence[float]) -> Bytes:
    """Quantize LLRs to channel messages."""
    values = np.asarray(llrs, np.float64)
    magnitudes = np.abs(values)
    messages = np.where(values < 0, np.uint8(len(thresholds) + 1), np.uint8(0))
    # Comparisons in bulk are many times quicker than a search for each value.
    for threshold in thresholds:
        messages += magnitudes >= threshold
    return np.asarray(messages, np.uint8)


def received_llrs(design: Design, words: Bytes, snr_db: float, rng: np.random.Generator) -> Floats:
    """Send `words` over the channel. The LLRs have the design's fixed gain, whatever `snr_db`
    is."""
    return design.channel.received(words, snr_db, rng) * design.channel_gain


def hard_llr(design: Design) -> float:
    """The LLR magnitude of a hard bit: a noiseless one's, capped so that min-sum can correct it."""
    if design.kind.min_sum and design.kind.has_zero:
        return min(design.channel_gain, design.channel_thresholds[max(design.levels - 3, 0)])
    return design.channel_gain


def punctured_and_shortened(bits: int, tie: Any) -> tuple[Any, int]:
    """The messages of a punctured bit (level 0, the sign of `tie`) and a shortened one (+max)."""
    return tie << bits - 1, (1 << bits - 1) - 1


def unsent_messages(design: Design) -> dict[int, int]:
    """The fixed channel message of each punctured or shortened bit."""
    punctured, shortened = punctured_and_shortened(design.channel_bits, design.ties)
    messages = {bit: int(punctured[bit]) for bit in design.code.punctured}
    return messages | dict.fromkeys(design.code.shortened, shortened)
