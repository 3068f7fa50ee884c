"""Tuning for a low FER: importance sampling scores the floor, and simulation the waterfall."""

import math
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.search.late_phase import LatePhase
from ldpcgen.design.search.scaling import scaled, table_parts
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress
from ldpcgen.sim.floor.estimate import FloorPoint
from ldpcgen.sim.floor.estimation import Estimator, require_estimable
from ldpcgen.sim.floor.sampling import Batch, Sampler
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.trial import TUNING_SEED
from ldpcgen.sim.montecarlo.workers import job_count

from .budget import Budget
from .late_phase import best_late_phase, in_words
from .tuner import Tuner, tuner_for

# What the waterfall may lose, and the penalty for each dB beyond that, in nepers of the floor.
_ALLOWED_LOSS_DB, _PENALTY_PER_DB = 0.075, 60.0
# A step that gains fewer nepers may have done so by chance.
_MIN_GAIN = 0.05
# After a late phase that gains this factor, other tables are not worth their gates and their dB.
_ENOUGH_GAIN, _LATE_PHASE_ROUNDS = 30, 2
# With fewer, a late phase may cost the waterfall too much.
_AMPLE_ITERATIONS = 20
_MAX_SNR_STEPS, _MIN_ERRORS = 5, 8


class Lowered(NamedTuple):
    """`reason` says in a sentence what was gained, and at what price."""

    design: Design
    reason: str


def require_target(target_fer: float) -> None:
    require_range("the target FER", target_fer, 1e-15, 1e-2)


def lower_floor(
    design: Design,
    target_fer: float,
    *,
    static_tables: bool = False,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Lowered:
    """A design of the same kind and widths, tuned where its floor is `target_fer`.

    It may lose about 0.08 dB at FER 1e-2. With `static_tables`, it adds no late phase and no
    change of tables. The result does not depend on the machine.
    """
    require_target(target_fer)
    require_estimable(design)
    tuner = tuner_for(design.schedule, Budget(), jobs, progress)
    return FloorTuner(design, tuner).lower(target_fer, static_tables)


@dataclass(frozen=True)
class SampledFrames:
    """One batch of importance sampling, on which candidates are compared."""

    batch: Batch

    @property
    def count(self) -> int:
        return self.batch.frames

    def score(self, design: Design) -> float:
        return math.log(Sampler(design).run(self.batch).weights.sum() / self.count + 1e-300)


class FloorTuner:
    """Adds a late phase to `start`, and scales its tables."""

    def __init__(self, start: Design, tuner: Tuner) -> None:
        self._start, self._tuner, self._trial = start, tuner, tuner.trial(start)
        self._start_score = self._trial.score(start)
        self._estimator = Estimator(start.code, TUNING_SEED, tuner.budget.floor, tuner.progress)

    def lower(self, target_fer: float, static: bool) -> Lowered:
        start, first = self._start, self.floor_near(target_fer)
        if first is None:
            return Lowered(start, f"No floor was found near FER {target_fer:g}; the tables stay.")
        phase, point = LatePhase(), first
        with ThreadPoolExecutor(job_count(self._tuner.jobs)) as pool:
            if not static:
                phase, point = self._late_phase(first, pool)
            best = phase.added_to(start)
            if point.fer > first.fer / _ENOUGH_GAIN:
                best, point = self._scaled(phase, point, static, pool)
        hint = " Without --static-tables, a late phase may lower it further." if static else ""
        if not static and not phase.iterations and start.iterations < _AMPLE_ITERATIONS:
            hint = f" With --iterations {_AMPLE_ITERATIONS}, a late phase may gain."
        if not _is_lower(point, first):
            reason = f"Nothing lowered the floor near FER {target_fer:g}; the tables stay."
            return Lowered(start, reason + hint)
        fresh = self._trial.resized(4, frame_set=1)
        loss = fresh.score(best) - fresh.score(start)
        # Density evolution's figures were those of the old tables.
        fields = best.model_dump(exclude={"mi_check", "mi_variable"}) | {"tuned": True}
        change = f"{'lost' if loss > 0 else 'gained'} {abs(loss):.2f} dB"
        roughly = "" if point.converged else "roughly "
        reason = (
            f"At {point.ebn0:g} dB, the estimated floor fell from FER {first.fer:.1e} to "
            f"{roughly}{point.fer:.1e}. The waterfall {change}.{hint}"
        )
        if phase.iterations:
            reason = f"{in_words(phase)} {reason}"
        return Lowered(Design.model_validate(fields), reason)

    def _late_phase(self, first: FloorPoint, pool: Executor) -> tuple[LatePhase, FloorPoint]:
        """The best late phase and its floor; or an empty one and `first`, if it gains nothing."""
        start, phase, point = self._start, None, first
        for done in range(_LATE_PHASE_ROUNDS):
            self._tuner.progress("trying a late phase", done / _LATE_PHASE_ROUNDS)
            frames, last = self.frames(point, done), phase
            phase = best_late_phase(start, first.fer, last, frames, self._late_phase_price, pool)
            if phase is None or phase == last:
                break
            # With a late phase, frames fail on other trapping sets, and with more noise on them.
            point = self.estimate(phase.added_to(start), point.ebn0, point)
        return (phase, point) if phase and _is_lower(point, first) else (LatePhase(), first)

    def _late_phase_price(self, design: Design) -> float:
        """A late phase takes iterations from the waterfall, whose errors count as the floor's."""
        loss = max(self._trial.score(design) - self._start_score, 0)
        return loss / self._trial.db_per_neper + _penalty(loss)

    def _scaled(
        self, phase: LatePhase, point: FloorPoint, static: bool, pool: Executor
    ) -> tuple[Design, FloorPoint]:
        """Coordinate descent over scale factors on the start's tables, behind which `phase` is."""
        start, tuner = self._start, self._tuner
        parts = list(table_parts(start, static))
        candidate = partial(scaled, start, parts)
        log_factors, best = np.zeros(len(parts)), phase.added_to(start)
        sweeps = tuner.budget.floor_steps
        for sweep, size in enumerate(sweeps):
            batch = self.frames(point, sweep)
            lowest = self._score(batch, math.inf, best)
            for done, step in enumerate(size * np.eye(len(parts))):
                tuner.progress("lowering the floor", (sweep + done / len(parts)) / len(sweeps))
                steps = [step, -step]
                while True:
                    designs = [phase.added_to(candidate(log_factors + each)) for each in steps]
                    to_beat = lowest - _MIN_GAIN
                    scores = list(pool.map(partial(self._score, batch, to_beat), designs))
                    if scores[at := int(np.argmin(scores))] >= to_beat:
                        break
                    lowest, best, steps = scores[at], designs[at], [steps[at]]
                    log_factors = log_factors + steps[0]
            # Other tables fail on other trapping sets.
            point = self.estimate(best, point.ebn0, point)
        return best, point

    def frames(self, point: FloorPoint, stream: int) -> SampledFrames:
        mixture, count = self._estimator.mixture(point), self._estimator.batch_frames
        return SampledFrames(Batch(mixture, point.ebn0, count, 1, (stream,)))

    def _score(self, batch: SampledFrames, to_beat: float, design: Design) -> float:
        """The floor's logarithm; and if that is below `to_beat`, the waterfall's penalty too."""
        floor = batch.score(design)
        if floor >= to_beat:
            return floor
        loss = replace(self._trial, jobs=1).score(design) - self._start_score
        return floor + _penalty(loss)

    def estimate(self, design: Design, snr_db: float, last: FloorPoint | None) -> FloorPoint:
        """The floor of `design`, starting from the trapping sets of the `last` estimate."""
        stop = Stop(max_frames=24 * self._estimator.batch_frames)
        return self._estimator.estimate(design, round(snr_db, 2), stop, self._tuner.jobs, last)

    def floor_near(self, target_fer: float) -> FloorPoint | None:
        """The start's floor where it is about `target_fer`, if it has one. By the secant method."""
        trial, highest = self._trial, self._start.channel.best
        # The waterfall steepens, and so reaches the target before a straight line would.
        distance = 0.8 * (self._start_score - trial.db_per_neper * math.log(target_fer))
        point = self.estimate(self._start, min(trial.snr_db + distance, highest), None)
        nepers_per_db = 5.0
        for _ in range(_MAX_SNR_STEPS):
            if not point.fer or target_fer / 2 <= point.fer <= 2 * target_fer:
                break
            step = np.clip(math.log(point.fer / target_fer) / nepers_per_db, -1.5, 1.5)
            snr_db = float(np.clip(point.ebn0 + step, trial.snr_db, highest))
            if abs(snr_db - point.ebn0) < 0.02:
                break
            last, point = point, self.estimate(self._start, snr_db, point)
            fall = math.log(last.fer / (point.fer or 1e-300))
            nepers_per_db = max(fall / (point.ebn0 - last.ebn0), 1)
        # Failures that no trapping set explains are the waterfall's, and keep it from converging.
        is_a_floor = point.fer >= target_fer / 10 and point.effective_errors >= _MIN_ERRORS
        return point if is_a_floor else None


def _penalty(loss_db: float) -> float:
    return _PENALTY_PER_DB * max(loss_db - _ALLOWED_LOSS_DB, 0)


def _is_lower(point: FloorPoint, other: FloorPoint) -> bool:
    return point.fer_interval[1] < other.fer_interval[0]
