"""Draws frames from a mixture, decodes them in the kernels, and weighs those that fail."""

import threading
from typing import NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Bytes, Floats, Ints, Words, compiled
from ldpcgen.design.support.seams import implementation

from .. import sliced
from ..sliced.frame_layout import absolute_frames, unpacked
from ..sliced.random_frames import RandomFrames
from .mixture import Members, Mixture, Scores, Tilting

# Weighing a frame costs far more than decoding it, so only about so many of a draw are weighed.
_WEIGHED = 400


class Draw(NamedTuple):
    """The frames depend on nothing else. `stream` tells a seed's draws apart."""

    mixture: Mixture
    snr_db: float
    frames: int
    seed: int
    stream: tuple[int, ...]


class Failures(NamedTuple):
    """Of a draw, by falling weight. The mean weight over all frames estimates the FER.

    `scores` has a column for each failure, and the others a row.
    """

    weights: Floats
    scores: Scores
    wrong: Bytes
    messages: Bytes
    codewords: Bytes
    iterations: int


class Sampler:
    """Any number of threads may share it."""

    def __init__(self, design: Design) -> None:
        self._design, self._source, self._own = design, RandomFrames(design), threading.local()
        self._information = np.isin(np.arange(design.code.n), design.code.information_positions)

    def run(self, draw: Draw) -> Failures:
        design, mixture, n = self._design, draw.mixture, self._design.code.n
        if not hasattr(self._own, "decoder"):
            self._own.decoder = implementation(sliced.__name__, design.schedule)(design)
        rng = np.random.default_rng(np.random.SeedSequence(draw.seed, spawn_key=draw.stream))
        tilting = Tilting.of(design, draw.snr_db)
        # Each has a random codeword, so every member of an orbit meets its own ties.
        frames = self._source.draw(draw.snr_db, [(draw.frames, rng)])
        parts = rng.choice(mixture.shares.size, draw.frames, p=mixture.shares.ravel())
        orbit, tilt = np.divmod(parts, mixture.shares.shape[1])
        bounds = np.cumsum(tilting.densities, axis=1)[:, :-1].copy()
        sums = _tilt(frames, mixture.members, orbit, tilt, bounds, tilting.scores, rng)
        wrong = np.zeros_like(frames[:, 0])
        outcome = self._own.decoder.decode(frames, wrong)
        mask = np.packbits(self._information, bitorder="little")
        failed = np.flatnonzero((wrong.view(np.uint8)[:, : len(mask)] & mask).any(axis=1))

        # A frame's own part bounds its weight. Frames with a low bound are thinned out fairly.
        sums = sums[failed] + tilting.powers.shape[1] // 2
        own = mixture.factors(tilting)[orbit[failed]] * tilting.powers[:, sums].T
        chances = _chances(1 / own.sum(axis=1))
        kept = rng.random(len(failed)) < chances
        failed, chances = failed[kept], chances[kept]
        messages, codewords = absolute_frames(frames[failed], design.ties)
        relative = messages ^ codewords * np.uint8(design.channel_levels)
        scores = np.ascontiguousarray(tilting.scores[relative].T)
        weights = 1 / (chances * mixture.ratios(tilting, scores))
        order = np.argsort(-weights, kind="stable")
        return Failures(
            weights[order],
            scores[:, order],
            unpacked(wrong[failed[order]], n),
            messages[order],
            codewords[order],
            int(outcome.iterations.sum()),
        )


def _chances(bounds: Floats) -> Floats:
    """Of being weighed: certain for the highest bounds, and below them in proportion."""
    if len(bounds) <= _WEIGHED:
        return np.ones(len(bounds))
    level = np.partition(bounds, -_WEIGHED)[-_WEIGHED]
    return np.asarray(np.minimum(bounds / level, 1))


@compiled
def _tilt(
    frames: Words,
    members: Members,
    orbits: Ints,
    tilts: Ints,
    bounds: Floats,
    scores: Scores,
    rng: np.random.Generator,
) -> Ints:
    """Draw the messages of one member in each frame again. Returns the sums of their scores."""
    sums = np.zeros(len(frames), np.int64)
    for index, frame in enumerate(frames):
        orbit = orbits[index]
        size, member = members.sizes[orbit], int(rng.random() * members.counts[orbit])
        for bit in members.bits[members.starts[orbit] + member * size :][:size]:
            message = np.searchsorted(bounds[tilts[index]], rng.random(), "right")
            sums[index] += scores[message]
            mask = np.uint64(1) << np.uint64(bit & 63)
            for plane in range(len(frame) - 1):
                word = frame[plane, bit >> 6]
                frame[plane, bit >> 6] = word | mask if message >> plane & 1 else word & ~mask
    return sums
