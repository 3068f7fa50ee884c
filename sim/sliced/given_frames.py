"""The kernels for a user's frames, whose codewords are not known."""

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Bytes

from ..golden.decoding import Decoded
from .frame_layout import empty_frames, unpacked
from .lanes import fast_decoder


class GivenFrames:
    """Takes the zero word as transmitted, so that the wrong bits are the decisions."""

    def __init__(self, design: Design) -> None:
        self._decoder = fast_decoder(design)
        self._bits, self._ties = design.channel_bits, design.ties

    def decode(self, messages: Bytes) -> Decoded:
        """As the golden model's `decode`."""
        count, n = messages.shape
        frames = empty_frames(count, n, self._bits)
        rows = frames.view(np.uint8)[..., : -(-n // 8)]
        for place in range(self._bits):
            rows[:, place] = np.packbits(messages & 1 << place, axis=1, bitorder="little")
        rows[:, -1] = np.packbits(self._ties, bitorder="little")
        ones = np.zeros_like(frames[:, 0])
        outcome = self._decoder.decode(frames, ones)
        return Decoded(unpacked(ones, n), outcome.parity_ok != 0, outcome.iterations)
