"""Estimates a floor: finds trapping sets, fits a mixture to them, and samples from that mixture."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from ldpcgen.design import Code, Design, InputError
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import PathLike, require_writable
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress

from ..montecarlo.results_file import write_frames
from ..montecarlo.simulation import open_workers
from ..montecarlo.stopping import Stop
from ..montecarlo.workers import Workers, local_workers
from .adaptation import Proposal, adapted
from .estimate import FloorPoint, store_floor, stored_floor
from .mixture import LARGEST_SET, TILTS, Mixture, Tilting
from .orbits import Orbits
from .sampling import Batch, Failures, Sampler
from .search import absorbing_sets

# Saved points are continued by these rules and the default budget, so a change to either needs a
# new format version.
_MAX_BATCH_BITS, _BATCHES_PER_ROUND, _MIN_BATCHES = 1 << 26, 2, 8
_SAVE_SECONDS, _SAVED_FAILURES = 20.0, 100


@dataclass(frozen=True)
class FloorBudget:
    search_work: int = 150_000_000  # Neighbours visited for each size of set: half a second.
    orbits_per_size: int = 120
    adaptation_rounds: int = 6
    max_batch_frames: int = 16_384


def require_estimable(design: Design) -> None:
    design.require_quantized("bit-exact kernels to find a floor with")
    if not design.channel.is_symmetric:
        raise InputError(
            "a floor lies in the channel's tails, which measured samples do not show; "
            "use simulate, or a design for a modelled channel"
        )


@dataclass(frozen=True)
class Estimator:
    """It serves all designs of one code, which share its trapping sets."""

    code: Code
    seed: int
    budget: FloorBudget
    progress: Progress = no_progress

    @property
    def batch_frames(self) -> int:
        return max(min(self.budget.max_batch_frames, _MAX_BATCH_BITS // self.code.n), 512)

    @cached_property
    def _orbits(self) -> Orbits:
        self.progress("finding the code's symmetries", 0)
        return Orbits(self.code)

    @cached_property
    def _first_proposal(self) -> Proposal:
        orbits, work, per_size = self._orbits, self.budget.search_work, self.budget.orbits_per_size
        self.progress("searching the graph for absorbing sets", 0)
        sets = absorbing_sets(self.code, orbits, self.seed, work, per_size)
        # Single bits, in a code that is too small or too dense for anything else.
        return Proposal.uniform(sets or [(0,)], orbits)

    def _failures(
        self, workers: Workers, mixture: Mixture, snr_db: float, stage: int, numbers: Iterable[int]
    ) -> Iterator[Failures]:
        """Of each numbered batch. Stage 0 is the estimate, and later ones are the adaptation."""
        streams = ((round(snr_db * 1e6) % 2**32, stage, number) for number in numbers)
        batches = (Batch(mixture, snr_db, self.batch_frames, self.seed, each) for each in streams)
        return filter(None, workers.in_order(batches))

    def new_point(
        self, design: Design, workers: Workers, snr_db: float, last: FloorPoint | None = None
    ) -> FloorPoint:
        """A point without frames. Its mixture is adapted from the `last` point's, or a new one."""
        start = Proposal.of(last) if last else self._first_proposal
        iterations, rounds, began = list[int](), self.budget.adaptation_rounds, workers.clock()

        def sample(mixture: Mixture, done: int) -> list[Failures]:
            self.progress(f"{snr_db:g} dB: finding the trapping sets", done / rounds)
            numbers = range(_BATCHES_PER_ROUND)
            batches = list(self._failures(workers, mixture, snr_db, done + 1, numbers))
            iterations.extend(each.iterations for each in batches)
            return batches

        proposal = adapted(start, self._orbits, Tilting.of(design, snr_db), rounds, sample)
        return FloorPoint(
            ebn0=snr_db,
            seed=self.seed,
            iterations=sum(iterations),
            seconds=round(workers.clock() - began, 3),
            sets=tuple(proposal.sets),
            shares=tuple(tuple(float(f"{x:.2g}") for x in row) for row in proposal.shares),
        )

    def mixture(self, point: FloorPoint) -> Mixture:
        sets, n = point.sets, self.code.n
        if not (
            sets
            and [len(row) for row in point.shares] == [len(TILTS)] * len(sets)
            and min(map(min, point.shares)) > 0
            and all(0 < len(set(s)) == len(s) <= LARGEST_SET for s in sets)
            and all(0 <= bit < n for s in sets for bit in s)
        ):
            raise InputError(f"the saved floor at {point.ebn0:g} dB is damaged; delete its file")
        return Proposal.of(point).mixture(self._orbits)

    def sample(self, workers: Workers, point: FloorPoint, stop: Stop) -> Iterator[FloorPoint]:
        """The point after each further batch, until it is done."""
        began, frames = workers.clock() - point.seconds, self.batch_frames
        if self._share_done(point, stop) == 1:
            return
        numbers = count(point.frames // frames)
        for batch in self._failures(workers, self.mixture(point), point.ebn0, 0, numbers):
            point = point.followed_by(self.code, frames, batch, workers.clock() - began)
            done = self._share_done(point, stop)
            self.progress(f"{point.ebn0:g} dB: FER {point.fer:.1e}", done)
            yield point
            if done == 1:
                return

    def _share_done(self, point: FloorPoint, stop: Stop) -> float:
        """Rare frames of high weight are missed at first, so a few batches never suffice."""
        batches = point.frames / self.batch_frames
        errors = min(point.effective_errors / stop.errors, batches / _MIN_BATCHES)
        seconds = point.seconds / stop.max_seconds if point.frames else 0
        return min(max(errors, point.frames / stop.max_frames, seconds), 1)

    def estimate(
        self, design: Design, snr_db: float, stop: Stop, jobs: int | None, last: FloorPoint | None
    ) -> FloorPoint:
        """A whole point on this machine's threads, which is not saved."""
        with local_workers(design, jobs, Sampler) as workers:
            point = self.new_point(design, workers, snr_db, last)
            return list(self.sample(workers, point, stop))[-1]

    def first_failures(self, workers: Workers, point: FloorPoint) -> Failures:
        return next(self._failures(workers, self.mixture(point), point.ebn0, 0, [0]))


def estimate_floor(
    design: Design,
    ebn0: float | Iterable[float],
    *,
    errors: int = defaults.ERRORS,
    max_frames: int = defaults.FLOOR_FRAMES,
    max_seconds: float = math.inf,
    seed: int = 0,
    jobs: int | None = None,
    cluster: str | None = None,
    results: PathLike | None = None,
    failures: PathLike | None = None,
    progress: Progress = no_progress,
) -> list[FloorPoint]:
    """Frame error rates far below what `simulate` reaches, by importance sampling.

    Only failures near the trapping sets that are found count, so it is a lower estimate.

    Parameters
    ----------
    errors
        A point ends when its interval is as narrow as that of so many plain frame errors.
    failures
        A file for some failing frames of each point, as `save_failures` writes it.

    The other options are those of `simulate`.
    """
    require_estimable(design)
    require_range("the seed", seed, 0, 2**63 - 1)
    values = [round(float(v), 6) + 0.0 for v in (ebn0 if isinstance(ebn0, Iterable) else [ebn0])]
    for value in values:
        design.channel.require_snr(value)
    stop, points = Stop(errors, max_frames, max_seconds), []
    stored = stored_floor(results, design)
    if results is not None:
        require_writable(results)
    estimator = Estimator(design.code, seed, FloorBudget(), progress)
    with open_workers(design, jobs, cluster, max_seconds, progress, Sampler) as workers:
        for snr_db in values:
            resumed = stored.get((seed, snr_db))
            point = saved = resumed or estimator.new_point(design, workers, snr_db)
            try:
                for point in estimator.sample(workers, saved, stop):
                    if results is not None and point.seconds - saved.seconds > _SAVE_SECONDS:
                        store_floor(results, design, saved := point)
            finally:
                if results is not None and point is not resumed:
                    store_floor(results, design, point)
            points.append(point)
        if failures is not None:
            batches = [estimator.first_failures(workers, point) for point in points]
            messages = [each.messages[:_SAVED_FAILURES] for each in batches]
            codewords = [each.codewords[:_SAVED_FAILURES] for each in batches]
            snrs_db = np.repeat([point.ebn0 for point in points], list(map(len, messages)))
            write_frames(failures, design, snrs_db, np.vstack(messages), np.vstack(codewords))
    return points
