"""What the fast decoders report of their frames."""

from typing import NamedTuple

import numpy as np

from ldpcgen.design.support.jit import Bytes, Ints


class Outcome(NamedTuple):
    """For each frame: iterations, the parity flag, and wrong information bits."""

    iterations: Ints
    parity_ok: Bytes
    bit_errors: Ints

    @classmethod
    def empty(cls, frames: int) -> "Outcome":
        return cls(
            np.empty(frames, np.int64), np.empty(frames, np.uint8), np.empty(frames, np.int64)
        )

    def part(self, frames: slice) -> "Outcome":
        return Outcome(self.iterations[frames], self.parity_ok[frames], self.bit_errors[frames])
