"""A decoder's floor: find its sets, fit a mixture to them, and then sample with that one alone."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count

import numpy as np

from ldpcgen.design import Design, InputError
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import PathLike, require_writable
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress

from ..montecarlo.results_file import write_frames
from ..montecarlo.simulation import open_workers
from ..montecarlo.stopping import Stop
from ..montecarlo.workers import Workers
from .adaptation import ROUNDS, Proposal, adapted
from .estimate import FloorPoint, store_floor, stored_floor
from .mixture import LARGEST_SET, TILTS, Mixture
from .orbits import Orbits
from .sampling import Draw, Failures, Sampler
from .search import searched_sets

# Saved points are continued by these rules, so a change needs a new format version.
_DRAW_FRAMES, _DRAW_BITS = 16_384, 1 << 26
_DRAWS_A_ROUND, _LEAST_DRAWS = 2, 8
_SAVE_SECONDS, _SAVED_FAILURES = 20.0, 100


def require_estimable(design: Design) -> None:
    design.require_quantized("bit-exact kernels to find a floor with")
    if not design.channel.is_symmetric:
        raise InputError(
            "a floor lies in the channel's tails, which measured samples do not show; "
            "use simulate, or a design for a modelled channel"
        )


class Estimator:
    def __init__(self, design: Design, workers: Workers, seed: int, progress: Progress) -> None:
        self._design, self._workers, self._seed, self._progress = design, workers, seed, progress
        self.frames = max(min(_DRAW_FRAMES, _DRAW_BITS // design.code.n), 512)

    @cached_property
    def orbits(self) -> Orbits:
        self._progress("finding the code's symmetries", 0)
        return Orbits(self._design.code)

    @cached_property
    def start(self) -> Proposal:
        orbits = self.orbits
        self._progress("searching the graph for sets", 0)
        # Single bits, in a code that is too small or too dense for anything else.
        return Proposal.even(searched_sets(self._design.code, orbits, self._seed) or [(0,)], orbits)

    def failures(
        self, mixture: Mixture, snr_db: float, stage: int, numbers: Iterable[int]
    ) -> Iterator[Failures]:
        place = round(snr_db * 1e6) % 2**32
        draws = (Draw(mixture, snr_db, self.frames, self._seed, (place, stage, n)) for n in numbers)
        return filter(None, self._workers.in_order(draws))

    def begun(self, snr_db: float, start: Proposal | None = None) -> FloorPoint:
        """With its mixture, and no frame that counts yet."""
        spent, start, began = [0], start or self.start, self._workers.clock()

        def sample(mixture: Mixture, number: int) -> list[Failures]:
            self._progress(f"{snr_db:g} dB: finding the sets that fail", number / ROUNDS)
            found = list(self.failures(mixture, snr_db, number + 1, range(_DRAWS_A_ROUND)))
            spent.extend(each.iterations for each in found)
            return found

        proposal = adapted(self._design, snr_db, self.orbits, start, sample)
        return FloorPoint(
            ebn0=snr_db,
            seed=self._seed,
            iterations=sum(spent),
            seconds=round(self._workers.clock() - began, 3),
            sets=tuple(proposal.sets),
            shares=tuple(tuple(float(f"{x:.2g}") for x in row) for row in proposal.shares),
        )

    def mixture(self, point: FloorPoint) -> Mixture:
        sets, n = point.sets, self._design.code.n
        if not (
            sets
            and [len(row) for row in point.shares] == [len(TILTS)] * len(sets)
            and min(map(min, point.shares)) > 0
            and all(0 < len(set(s)) == len(s) <= LARGEST_SET for s in sets)
            and all(0 <= bit < n for s in sets for bit in s)
        ):
            raise InputError(f"the saved floor at {point.ebn0:g} dB is damaged; delete its file")
        return Proposal.of(point).mixture(self.orbits)

    def continued(self, point: FloorPoint, stop: Stop) -> Iterator[FloorPoint]:
        """After each draw, until the point is done."""
        began, code = self._workers.clock() - point.seconds, self._design.code
        if self._share_done(point, stop) == 1:
            return
        numbers = count(point.frames // self.frames)
        for found in self.failures(self.mixture(point), point.ebn0, 0, numbers):
            point = point.followed_by(code, self.frames, found, self._workers.clock() - began)
            done = self._share_done(point, stop)
            self._progress(f"{point.ebn0:g} dB: FER {point.fer:.1e}", done)
            yield point
            if done == 1:
                return

    def _share_done(self, point: FloorPoint, stop: Stop) -> float:
        """Rare heavy frames are missed at first, so a point never ends with its first draws."""
        errors = min(
            point.effective_errors / stop.errors, point.frames / self.frames / _LEAST_DRAWS
        )
        seconds = point.seconds / stop.max_seconds * bool(point.frames)
        return min(max(errors, point.frames / stop.max_frames, seconds), 1)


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

    Only failures near the sets that are found count, so it is a lower estimate.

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
    stop, points, stored = Stop(errors, max_frames, max_seconds), [], stored_floor(results, design)
    if results is not None:
        require_writable(results)
    with open_workers(design, jobs, cluster, max_seconds, progress, Sampler) as workers:
        estimator = Estimator(design, workers, seed, progress)
        for snr_db in values:
            point = kept = stored.get((seed, snr_db)) or estimator.begun(snr_db)
            try:
                for point in estimator.continued(kept, stop):
                    if results is not None and point.seconds - kept.seconds > _SAVE_SECONDS:
                        store_floor(results, design, kept := point)
            finally:
                if results is not None and point is not stored.get((seed, snr_db)):
                    store_floor(results, design, point)
            points.append(point)
        if failures is not None:
            _save_failures(failures, design, estimator, points)
    return points


def _save_failures(
    path: PathLike, design: Design, estimator: Estimator, points: Sequence[FloorPoint]
) -> None:
    """The weightiest of each point's first draw."""
    found = [next(estimator.failures(estimator.mixture(p), p.ebn0, 0, [0])) for p in points]
    messages = [each.messages[:_SAVED_FAILURES] for each in found]
    codewords = [each.codewords[:_SAVED_FAILURES] for each in found]
    snrs_db = np.repeat([point.ebn0 for point in points], list(map(len, messages)))
    write_frames(path, design, snrs_db, np.vstack(messages), np.vstack(codewords))
