"""Frames from an asymmetric channel, which treats zeros and ones differently."""

import numpy as np

from ldpcgen.design.support.jit import Words

from .random_frames import RandomFrames, draw_frames


class UnevenFrames(RandomFrames):
    """Draws whole frames as if of zeros and as if of ones, and takes each bit from its own."""

    def _fill(self, frames: Words, snr_db: float, rng: np.random.Generator) -> None:
        of_zeros, of_ones = self._channel.bit_densities(self._design.amplitudes, snr_db)
        stream, others = np.random.default_rng(rng.integers(2**63)), np.empty_like(frames)
        draw_frames(frames, of_zeros, self._pool, rng)
        draw_frames(others, of_ones, self._pool, stream)
        ones = self._codewords(frames)[:, None]
        ones[..., self._pool.shape[1] :] = 0
        frames[:, :-1] ^= (frames[:, :-1] ^ others[:, :-1]) & ones
