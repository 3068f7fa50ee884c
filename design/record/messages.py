"""What a message is: a byte with its level, plus `levels` if it is negative, which means bit 1."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..support.jit import Bytes, Floats
from .design import Design


def quantize_llrs(llrs: ArrayLike, thresholds: Sequence[float]) -> Bytes:
    """The channel messages of LLRs."""
    values = np.asarray(llrs, np.float64)
    magnitudes, messages = np.abs(values), (values < 0) * np.uint8(len(thresholds) + 1)
    # Comparisons in bulk are many times quicker than a search for each value.
    for threshold in thresholds:
        messages += magnitudes >= threshold
    return np.asarray(messages, np.uint8)


def received_llrs(design: Design, words: Bytes, snr_db: float, rng: np.random.Generator) -> Floats:
    """As the design's receiver gives them, whose gain is fixed."""
    return design.channel.received(words, snr_db, rng) * design.channel_gain


def hard_llr(design: Design) -> float:
    """That of a clean amplitude, unless min-sum's checks could then hardly overrule a bit."""
    if design.kind.min_sum and design.kind.has_zero:
        return min(design.channel_gain, design.channel_thresholds[max(design.levels - 3, 0)])
    return design.channel_gain


def punctured_and_shortened(bits: int, tie: Any) -> tuple[Any, int]:
    """A punctured bit has level 0 and the sign of its `tie`, and a shortened one is a sure 0."""
    return tie << bits - 1, (1 << bits - 1) - 1


def unsent_messages(design: Design) -> dict[int, int]:
    """By bit."""
    code, ties = design.code, design.ties
    punctured, shortened = punctured_and_shortened(design.channel_bits, ties)
    return {bit: int(punctured[bit]) for bit in code.punctured} | dict.fromkeys(
        code.shortened, shortened
    )
