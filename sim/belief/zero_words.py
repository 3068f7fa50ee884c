"""The frames of belief propagation, which is symmetric and so needs only the zero word."""

from collections.abc import Sequence

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.channels.channel import Llrs


class ZeroWords:
    def __init__(self, design: Design) -> None:
        self._channel, self._n = design.channel, design.code.n

    def draw(self, snr_db: float, runs: Sequence[tuple[int, np.random.Generator]]) -> Llrs:
        """LLRs, for the one batch that a group of `bp` has."""
        ((count, rng),) = runs
        return self._channel.zero_word_llrs((count, self._n), snr_db, rng)
