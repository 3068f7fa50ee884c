"""Draws frames from a mixture, decodes them in the kernels, and weighs those that fail."""

import threading
from typing import NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Bytes, Floats, Ints, Words, compiled

from ..sliced.frame_layout import absolute_frames, unpacked
from ..sliced.lanes import fast_decoder
from ..sliced.random_frames import RandomFrames
from .mixture import Llrs, Members, Mixture, Tilting

# A frame's weight costs far more than its decoding, so about this many of a batch get one.
_WEIGHED = 400


class Batch(NamedTuple):
    """All that a batch's frames depend on. `stream` tells a seed's batches apart."""

    mixture: Mixture
    snr_db: float
    frames: int
    seed: int
    stream: tuple[int, ...]


class Failures(NamedTuple):
    """A batch's failures, by falling weight. The mean weight over all frames estimates the FER."""

    weights: Floats
    llrs: Llrs  # A column for each failure. The arrays below have a row for each.
    wrong: Bytes
    trapped: Bytes  # The wrong bits before a late phase, which then scatters them; or `wrong`.
    messages: Bytes
    codewords: Bytes
    iterations: int


class Sampler:
    """Runs batches for one design. Any number of threads may share it."""

    def __init__(self, design: Design) -> None:
        self._design, self._source, self._thread = design, RandomFrames(design), threading.local()
        self._information = np.isin(np.arange(design.code.n), design.code.information_positions)

    def run(self, batch: Batch) -> Failures:
        design, mixture = self._design, batch.mixture
        if not hasattr(self._thread, "decoder"):
            self._thread.decoder = fast_decoder(design)
        rng = np.random.default_rng(np.random.SeedSequence(batch.seed, spawn_key=batch.stream))
        tilting = Tilting.of(design, batch.snr_db)
        # Each frame has a random codeword, so every member of an orbit meets its own ties.
        frames = self._source.draw(batch.snr_db, [(batch.frames, rng)])
        components = rng.choice(mixture.shares.size, batch.frames, p=mixture.shares.ravel())
        orbit, tilt = np.divmod(components, mixture.shares.shape[1])
        cdfs = np.cumsum(tilting.densities, axis=1)[:, :-1].copy()
        sums = _tilt(frames, mixture.members, orbit, tilt, cdfs, tilting.llrs, rng)
        wrong = np.zeros_like(frames[:, 0])
        outcome = self._thread.decoder.decode(frames, wrong)
        mask = np.packbits(self._information, bitorder="little")
        failed = np.flatnonzero((wrong.view(np.uint8)[:, : len(mask)] & mask).any(axis=1))

        # Russian roulette: the set that a frame was drawn for gives an upper bound on its weight.
        sums = sums[failed] + tilting.powers.shape[1] // 2
        own_ratios = mixture.factors(tilting)[orbit[failed]] * tilting.powers[:, sums].T
        chances = _chances(1 / own_ratios.sum(axis=1))
        kept = rng.random(len(failed)) < chances
        failed, chances = failed[kept], chances[kept]
        messages, codewords = absolute_frames(frames[failed], design.ties)
        relative = messages ^ codewords * np.uint8(design.channel_levels)
        llrs = np.ascontiguousarray(tilting.llrs[relative].T)
        weights = 1 / (chances * mixture.ratios(tilting, llrs))
        order = np.argsort(-weights, kind="stable")
        wrong = wrong[failed[order]]
        return Failures(
            weights[order],
            llrs[:, order],
            unpacked(wrong, design.code.n),
            unpacked(self._trapped(frames[failed[order]], wrong), design.code.n),
            messages[order],
            codewords[order],
            int(outcome.iterations.sum()),
        )

    def _trapped(self, frames: Words, wrong: Words) -> Words:
        limited = [s.check.satisfied_limit is not None for s in self._design.stages]
        if not any(limited) or limited[0]:
            return wrong
        if not hasattr(self._thread, "early_decoder"):
            self._thread.early_decoder = fast_decoder(
                self._design.with_iterations(limited.index(True))
            )
        trapped = np.zeros_like(wrong)
        self._thread.early_decoder.decode(frames, trapped)
        return trapped


def _chances(bounds: Floats) -> Floats:
    """Each failure's probability of being kept: 1 for the highest bounds, then in proportion."""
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
    cdfs: Floats,
    llrs: Llrs,
    rng: np.random.Generator,
) -> Ints:
    """Redraw one trapping set's messages in each frame. Returns the sums of their LLRs."""
    sums = np.zeros(len(frames), np.int64)
    for index, frame in enumerate(frames):
        orbit = orbits[index]
        size, member = members.sizes[orbit], int(rng.random() * members.counts[orbit])
        for bit in members.bits[members.starts[orbit] + member * size :][:size]:
            message = np.searchsorted(cdfs[tilts[index]], rng.random(), "right")
            sums[index] += llrs[message]
            mask = np.uint64(1) << np.uint64(bit & 63)
            for plane in range(len(frame) - 1):
                word = frame[plane, bit >> 6]
                frame[plane, bit >> 6] = word | mask if message >> plane & 1 else word & ~mask
    return sums
