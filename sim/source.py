"""Frames drawn straight from the quantized channel's distribution.

A sample takes 16 random bits. The probability that rounding to 16 bits leaves over goes to one
extra outcome, which is then drawn again with 53 bits, so tails are exact to about 1e-20.
"""

import numpy as np

from ldpcgen.design import Code
from ldpcgen.design.jit import Bytes, Floats, Words, compiled

from .kernels import TIE, Levels, Rows
from .lanes import bits_of, convert, filled, load, mask_of, reinterpret, store, where
from .transmission import random_codewords
from .vector import padded_length

_POOL_SIZE = 128
_ODD_BITS = np.uint64(0xAAAAAAAAAAAAAAAA)


def codeword_pool(code: Code, seed: int) -> Words:
    """Random codewords, 64 bits a word. Each frame's codeword is the last one plus one of these."""
    words = np.zeros((_POOL_SIZE, padded_length(code.n)), np.uint8)
    words[:, : code.n] = random_codewords(code, _POOL_SIZE, np.random.default_rng(seed))
    return np.packbits(words, axis=1, bitorder="little").view(np.uint64)


def draw_frames(frames: Bytes, density: Floats, pool: Words, rng: np.random.Generator) -> None:
    """Fill `frames` with relative messages. The first rows do not depend on how many follow."""
    # The commonest message gives up a count, so that the extra outcome always has one.
    scaled = density.ravel() / density.sum() * 65536
    counts = np.floor(scaled)
    counts[counts.argmax()] -= 1
    leftover = np.cumsum(scaled - counts)
    state = rng.bit_generator.random_raw(32)
    bounds = np.cumsum(counts).astype(np.uint16)
    _draw(frames, (0,) * len(bounds), bounds, leftover / leftover[-1], pool, state, rng)


@compiled
def _draw(
    frames: Bytes,
    outcomes: Levels,
    bounds: Rows,
    leftover: Floats,
    pool: Words,
    state: Words,
    rng: np.random.Generator,
) -> None:
    a, b, c, d = load(state, 0, 8), load(state, 1, 8), load(state, 2, 8), load(state, 3, 8)
    ties = np.full(pool.shape[1], _ODD_BITS)
    for _ in range(8):
        ties ^= pool[int(rng.random() * len(pool))]
    extra = len(outcomes)
    for frame in frames:
        ties ^= pool[int(rng.random() * len(pool))]
        for chunk in range(len(frame) // 32):
            # Eight streams of xoshiro256++.
            mixed = a + d
            uniform = reinterpret(((mixed << 23) | (mixed >> 41)) + a, bounds)
            shifted = b << 17
            c ^= a
            d ^= b
            b ^= c
            a ^= d
            c ^= shifted
            d = (d << 45) | (d >> 19)

            message = filled(uniform, extra)
            for outcome in range(extra - 1, -1, -1):
                message = where(uniform < bounds[outcome], outcome, message)
            tie = mask_of(np.int64(ties[chunk >> 1]) >> 32 * (chunk & 1), 32)
            store(frame, chunk, convert(where(tie, message | TIE, message), frames))
            if bits_of(message == extra):
                for bit in range(32 * chunk, 32 * chunk + 32):
                    if frame[bit] & extra:
                        frame[bit] += np.searchsorted(leftover, rng.random(), "right") - extra
