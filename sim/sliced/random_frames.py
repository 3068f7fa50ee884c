"""Frames drawn straight from the quantized channel's distribution.

A sample takes 16 random bits. The probability that rounding to 16 bits leaves over goes to one
extra outcome, which is then drawn again with 53 bits, so tails are exact to about 1e-20.
"""

import threading
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ldpcgen.design import Design
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.support.jit import Floats, Indices, Words, compiled

from ..simd.vectors import bits_of, load, reinterpret, search
from .frame_layout import empty_frames

_POOL_SIZE = 128


def padded_length(n: int) -> int:
    """How many samples are drawn for a frame."""
    return -(-n // 64) * 64


class RandomFrames:
    """A design's frames. Any number of threads may share it, each with a buffer of its own."""

    def __init__(self, design: Design) -> None:
        self._design, self._local = design, threading.local()
        self._channel, self._pool = design.channel, codeword_pool(design, seed=0)

    def draw(self, snr_db: float, runs: Sequence[tuple[int, np.random.Generator]]) -> Words:
        """For each (count, random stream) of `runs`, that many frames."""
        design, count = self._design, sum(length for length, _ in runs)
        if len(getattr(self._local, "buffer", ())) < count:
            self._local.buffer = empty_frames(count, design.code.n, design.channel_bits)
        start = 0
        frames: Words = self._local.buffer[:count]
        for length, rng in runs:
            self._fill(frames[start : start + length], snr_db, rng)
            start += length
        return frames

    def _fill(self, frames: Words, snr_db: float, rng: np.random.Generator) -> None:
        density = self._channel.level_density(self._design.amplitudes, snr_db)
        draw_frames(frames, density, self._pool, rng)

    def _codewords(self, frames: Words) -> Words:
        """A frame's last row is its codeword plus the design's ties."""
        ties = np.zeros_like(frames[0, 0])
        ties[: self._pool.shape[1]] = self._pool[0]
        return np.asarray(frames[:, -1] ^ ties)


def codeword_pool(design: Design, seed: int) -> Words:
    """The zero word's ties, then random codewords, 64 bits a word.

    Each frame's codeword is the last one plus one of these.
    """
    code = design.code
    words = np.zeros((1 + _POOL_SIZE, padded_length(code.n)), np.uint8)
    words[0, : code.n] = design.ties
    words[1:, : code.n] = random_codewords(code, _POOL_SIZE, np.random.default_rng(seed))
    return np.packbits(words, axis=1, bitorder="little").view(np.uint64)


def draw_frames(frames: Words, density: Floats, pool: Words, rng: np.random.Generator) -> None:
    """Fill `frames` with relative messages. The first rows do not depend on how many follow."""
    # The commonest message gives up a count, so that the extra outcome always has one.
    scaled = density.ravel() / density.sum() * 65536
    counts = np.floor(scaled)
    counts[counts.argmax()] -= 1
    leftover = np.cumsum(scaled - counts)
    state = rng.bit_generator.random_raw(32)
    bounds = np.cumsum(counts).astype(np.uint16)
    halves = frames.view(np.uint32)
    _draw(halves, tuple(bounds[:-1]), bounds, leftover / leftover[-1], pool, state, rng)


@compiled
def _draw_extras(
    frame: Indices, extras: Indices, leftover: Floats, rng: np.random.Generator
) -> None:
    """Draw the messages marked in `extras` again. The search has left them all ones."""
    for chunk in range(len(extras)):
        left = np.int64(extras[chunk])
        while left:
            lowest, message = left & -left, np.searchsorted(leftover, rng.random(), "right")
            for plane in range(len(frame) - 1):
                frame[plane, chunk] ^= (~message >> plane & 1) * lowest
            left ^= lowest


@compiled
def _draw(
    frames: Indices,
    inner_bounds: tuple[np.uint16, ...],
    bounds: NDArray[np.uint16],
    leftover: Floats,
    pool: Words,
    state: Words,
    rng: np.random.Generator,
) -> None:
    a, b, c, d = load(state, 0, 8), load(state, 1, 8), load(state, 2, 8), load(state, 3, 8)
    ties, pool = pool[0].copy(), pool[1:]
    for _ in range(8):
        ties ^= pool[int(rng.random() * len(pool))]
    extra_from, halves = bounds[-1], ties.view(np.uint32)
    extras = np.empty_like(halves)
    for frame in frames:
        step = pool[int(rng.random() * len(pool))]
        for word in range(len(ties)):
            ties[word] ^= step[word]
        for chunk in range(len(halves)):
            frame[-1, chunk] = halves[chunk]
        anywhere = 0
        for chunk in range(len(halves)):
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

            planes = search(inner_bounds, uniform)
            for plane in range(len(planes)):
                frame[plane, chunk] = planes[plane]
            extras[chunk] = bits_of(uniform < extra_from) ^ 0xFFFFFFFF
            anywhere |= extras[chunk]
        if anywhere:
            _draw_extras(frame, extras, leftover, rng)
