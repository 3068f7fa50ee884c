"""The unit of simulation: a run of frames that depends only on the seed and on its position."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.standards.link import Link
from ldpcgen.design.support.jit import Bytes
from ldpcgen.design.support.seams import implementation

from .. import belief
from ..belief.zero_words import ZeroWords
from ..outcome import Outcome
from ..simd.planes import LANES
from ..sliced.frame_layout import absolute_frames
from ..sliced.lanes import fast_decoder
from ..sliced.mixed_frames import MatchedFrames, UnevenFrames
from ..sliced.random_frames import RandomFrames, padded_length
from .error_rates import KEPT_FAILURES, Point

# Saved results are continued by these rules, so a change needs a new format version.
_FIRST_FRAMES = 256
_MOST_BITS = 1 << 24
# A group is decoded at once, which keeps lanes full between batches. Counts do not depend on it.
# It is limited in memory, and in edges times iterations, because Ctrl-C must wait for it.
_GROUP_FRAMES, _GROUP_BITS, _GROUP_WORK = 1 << 15, 1 << 27, 1 << 34


class Batch(NamedTuple):
    """Frames `start` to `stop` of a random stream that begins at frame `origin`."""

    snr_db: float
    seed: int
    origin: int
    start: int
    stop: int
    outer_errors: int = 0


def batches(
    n: int, snr_db: float, seed: int, start: int, stop: int, outer_errors: int = 0
) -> Iterator[Batch]:
    """Frames `start` to `stop`. Batches double in size at first, so that easy points end early."""
    largest = max(_FIRST_FRAMES, 1 << (_MOST_BITS // padded_length(n)).bit_length() - 1)
    while start < stop:
        size = min(max(1 << start.bit_length() >> 1, _FIRST_FRAMES), largest)
        origin = start - start % size
        yield Batch(snr_db, seed, origin, start, min(origin + size, stop), outer_errors)
        start = origin + size


def groups(design: Design, todo: Iterable[Batch]) -> Iterator[list[Batch]]:
    """Neighbouring batches for one worker. Groups grow slowly, as a point may end in any batch."""
    work = design.code.edges * design.iterations
    most = min(_GROUP_FRAMES, _GROUP_BITS // design.code.n, _GROUP_WORK // work)
    if not design.kind.quantized:
        most = 0
    group: list[Batch] = []
    for batch in todo:
        if group and batch.stop - group[0].origin > min(most, max(batch.start // 4, LANES)):
            yield group
            group = []
        group.append(batch)
    if group:
        yield group


class BatchRunner:
    """Simulates batches of one design. Any number of threads may share it."""

    def __init__(self, design: Design) -> None:
        self._design, self._k = design, design.code.k
        self._source, self._local = frame_source(design), threading.local()
        self._decoder: Any = fast_decoder
        if not design.kind.quantized:
            self._decoder = implementation(belief.__name__, design.schedule)

    def run(self, group: Sequence[Batch]) -> list[Point]:
        """The counts of each batch of one of `groups`."""
        (_, outcome), first = self.decoded(group), group[0].start
        return [
            self._counted(batch, outcome.part(slice(batch.start - first, batch.stop - first)))
            for batch in group
        ]

    def decoded(self, group: Sequence[Batch]) -> tuple[Any, Outcome]:
        """The frames, which are valid until this thread's next call, and how they decode."""
        if not hasattr(self._local, "decoder"):
            self._local.decoder = self._decoder(self._design)
        frames = self._frames(group)
        return frames, self._local.decoder.decode(frames)

    def frame(self, snr_db: float, seed: int, number: int) -> tuple[Bytes, Bytes]:
        """The channel messages and the codeword of one frame."""
        n = self._design.code.n
        group = list(batches(n, snr_db, seed, number, number + 1))
        (messages,), (codeword,) = absolute_frames(self._frames(group), self._design.ties)
        return messages, codeword

    def _frames(self, group: Sequence[Batch]) -> Any:
        runs = [(batch.stop - batch.origin, _stream(batch)) for batch in group]
        return self._source.draw(group[0].snr_db, runs)[group[0].start - group[0].origin :]

    def _counted(self, batch: Batch, outcome: Outcome) -> Point:
        failed = np.flatnonzero(outcome.bit_errors > batch.outer_errors)
        wrong = outcome.bit_errors[failed]
        return Point(
            ebn0=batch.snr_db,
            seed=batch.seed,
            information_bits=self._k,
            frames=batch.stop - batch.start,
            frame_errors=len(failed),
            bit_errors=int(wrong.sum()),
            squared_bit_errors=int(wrong @ wrong),
            undetected_errors=int(outcome.parity_ok[failed].sum()),
            iterations=int(outcome.iterations.sum()),
            failures=failed[:KEPT_FAILURES].tolist(),
        )


def frame_source(design: Design) -> Any:
    """What draws the frames: LLRs of the zero word for `bp`, and else channel messages."""
    if not design.kind.quantized:
        return ZeroWords(design)
    if not design.channel.is_symmetric:
        return UnevenFrames(design)
    return MatchedFrames(design) if isinstance(design, Link) else RandomFrames(design)


def _stream(batch: Batch) -> np.random.Generator:
    place = round(batch.snr_db * 1e6) % 2**32, *divmod(batch.origin, 2**32)
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(batch.seed, spawn_key=place)))
