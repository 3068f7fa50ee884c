"""The frames that one decoder finds hardest among many. Similar decoders fail on few others, so a
search can compare its candidates at a low error rate for the price of these frames alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Floats, Ints, Words

from ..sliced.lanes import fast_decoder
from .batches import Batch, BatchRunner, batches, frame_source, groups
from .workers import local_workers

# Slow frames stand in for failures that were not seen. Together they count as this share of the
# failures, or of so many if there are fewer.
_SLOW_SHARE, _FEW_FAILURES, _MOST_SLOW_WEIGHT = 0.5, 10, 0.5


@dataclass(frozen=True, eq=False)
class HardFrames:
    """Channel messages, which suit any design with the same code and channel quantizer."""

    frames: Words
    slow_weight: float = _MOST_SLOW_WEIGHT

    @classmethod
    def drawn(
        cls, design: Design, snr_db: float, among: int, count: int, seed: int, jobs: int | None
    ) -> Self:
        """The `count` hardest `among` so many: those that fail, and then the slowest.

        `design` looks worse on these than it is, so it should not be one of the candidates.
        """

        class Runner(BatchRunner):
            def run(self, group: Sequence[Batch]) -> tuple[Words, Ints]:  # type: ignore[override]
                frames, outcome = self.decoded(group)
                hardness = outcome.iterations + (outcome.parity_ok == 0)
                return _hardest(frames, hardness + 256 * (outcome.bit_errors > 0), count)

        todo = groups(design, batches(design.code.n, round(snr_db, 3), seed, 0, among))
        with local_workers(design, jobs, Runner) as workers:
            results = filter(None, workers.in_order(todo))
            kept = next(results)
            for more in results:
                frames, hardness = map(np.concatenate, zip(kept, more, strict=True))
                kept = _hardest(frames, hardness, count)
        return cls(kept[0])

    def balanced(self, design: Design) -> Self:
        """With the weight of slow frames that suits candidates like `design`."""
        failures, slowness = _costs(design, self.frames)
        weight = _SLOW_SHARE * max(failures, _FEW_FAILURES) / max(slowness, 1e-9)
        return replace(self, slow_weight=min(weight, _MOST_SLOW_WEIGHT))

    @classmethod
    def plain(cls, design: Design, snr_db: float, count: int, seed: int) -> Self:
        """All of so many frames. Another channel quantizer gets the same noise."""
        runs = [(count, np.random.default_rng(seed))]
        return cls(frame_source(design).draw(snr_db, runs))

    @property
    def count(self) -> int:
        return len(self.frames)

    def score(self, design: Design) -> float:
        """About the logarithm of the number of failures. It rises even where all frames fail."""
        failures, slowness = _costs(design, self.frames)
        return float(np.log(failures + self.slow_weight * slowness + 1e-9))


def _hardest(frames: Words, hardness: Ints, count: int) -> tuple[Words, Ints]:
    """Of equally hard frames the first, so the choice does not depend on how they are grouped."""
    chosen = np.argsort(-hardness, kind="stable")[:count]
    return frames[chosen], hardness[chosen]


def _costs(design: Design, frames: Words) -> tuple[float, float]:
    """The failures, each a little more for many wrong bits; and how near the others came."""
    outcome = fast_decoder(design).decode(frames)
    failed = outcome.bit_errors > 0
    slowness: Floats = (outcome.iterations[~failed] / design.iterations) ** 4
    return float((1 + np.log(outcome.bit_errors[failed]) / 10).sum()), float(slowness.sum())
