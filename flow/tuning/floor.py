"""Tuning for a low error rate: sampling judges the floor, and simulation the waterfall."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.search.reshaping import knobs_of, reshaped
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress
from ldpcgen.sim.floor.adaptation import Proposal
from ldpcgen.sim.floor.estimate import FloorPoint
from ldpcgen.sim.floor.estimation import Estimator, require_estimable
from ldpcgen.sim.floor.sampling import Draw, Sampler
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.trial import TUNING_SEED, Trial
from ldpcgen.sim.montecarlo.workers import job_count, local_workers

# What the waterfall may lose, and what a dB beyond that costs, in nepers of the floor.
_FREE_DB, _NEPERS_A_DB = 0.075, 60.0
# The step of each sweep over the knobs, and what it must gain to be told from chance.
_STEPS, _LEAST_GAIN = (0.4, 0.2, 0.12), 0.05
_STEEPENING, _MOST_MOVES, _LEAST_ERRORS = 0.8, 5, 8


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

    It may lose about 0.08 dB at FER 1e-2. With `static_tables`, it adds no change of tables in late
    iterations. The result does not depend on the machine.
    """
    require_target(target_fer)
    require_estimable(design)
    trial, floors = Trial.suiting(design, jobs), _Floors(design, jobs, progress)
    usual = trial.score(design)
    # The waterfall steepens, and so reaches the target before a straight line would.
    snr_db = trial.snr_db + _STEEPENING * (usual - trial.db_per_neper * math.log(target_fer))
    first = floors.near(design, min(snr_db, design.channel.best), trial.snr_db, target_fer)
    # Failures that no small set explains belong to the waterfall, and keep this from converging.
    if first.fer < target_fer / 10 or first.effective_errors < _LEAST_ERRORS:
        return Lowered(design, f"No floor was found near FER {target_fer:g}; the tables stay.")

    knobs = list(knobs_of(design, static_tables))
    settings, best, point = np.zeros(len(knobs)), design, first
    with ThreadPoolExecutor(job_count(jobs)) as pool:
        for sweep, step in enumerate(_STEPS):
            draw = Draw(floors.mixture(point), point.ebn0, floors.frames, 1, (sweep,))
            score = partial(_score, draw=draw, trial=replace(trial, jobs=1), usual=usual)
            lowest = score(best, math.inf)
            for done, move in enumerate(step * np.eye(len(settings))):
                progress("lowering the floor", (sweep + done / len(settings)) / len(_STEPS))
                moves = [move, -move]
                while moves:
                    designs = [reshaped(design, knobs, settings + each) for each in moves]
                    scores = list(pool.map(score, designs, repeat(lowest - _LEAST_GAIN)))
                    if scores[at := int(np.argmin(scores))] >= lowest - _LEAST_GAIN:
                        break
                    lowest, best, moves = scores[at], designs[at], [moves[at]]
                    settings = settings + moves[0]
            # Other tables fail on other sets.
            point = floors.at(best, point.ebn0, point)
    if point.fer_interval[1] >= first.fer_interval[0]:
        return Lowered(
            design, f"Nothing lowered the floor near FER {target_fer:g}; the tables stay."
        )
    fresh = trial.part(4, 1)
    loss = fresh.score(best) - fresh.score(design)
    # Density evolution's figures were those of the old tables.
    fields = best.model_dump(exclude={"mi_check", "mi_variable"}) | {"tuned": True}
    return Lowered(
        Design.model_validate(fields),
        f"At {point.ebn0:g} dB, the estimated floor fell from FER {first.fer:.1e} to "
        f"{point.fer:.1e}. The waterfall {'lost' if loss > 0 else 'gained'} {abs(loss):.2f} dB.",
    )


def _score(design: Design, to_beat: float, draw: Draw, trial: Trial, usual: float) -> float:
    floor = math.log(Sampler(design).run(draw).weights.sum() / draw.frames + 1e-300)
    if floor >= to_beat:
        return floor
    return floor + _NEPERS_A_DB * max(trial.score(design) - usual - _FREE_DB, 0)


class _Floors:
    """Estimates for designs of one code, which share its sets."""

    def __init__(self, design: Design, jobs: int | None, progress: Progress) -> None:
        self._jobs, self._progress = jobs, progress
        with local_workers(design, jobs, Sampler) as workers:
            self._first = Estimator(design, workers, TUNING_SEED, progress)
        self.frames, self.mixture = self._first.frames, self._first.mixture

    def at(self, design: Design, snr_db: float, before: FloorPoint | None = None) -> FloorPoint:
        with local_workers(design, self._jobs, Sampler) as workers:
            estimator = Estimator(design, workers, TUNING_SEED, self._progress)
            estimator.orbits = self._first.orbits
            start = Proposal.of(before) if before else self._first.start
            begun = estimator.begun(round(snr_db, 2), start)
            *_, point = estimator.continued(begun, Stop(max_frames=24 * self.frames))
        return point

    def near(self, design: Design, snr_db: float, least: float, target: float) -> FloorPoint:
        """From `snr_db` to about where the floor is `target`, but not below `least`."""
        point, nepers_a_db = self.at(design, snr_db), 5.0
        for _ in range(_MOST_MOVES):
            if not point.fer or target / 2 <= point.fer <= 2 * target:
                break
            step = np.clip(math.log(point.fer / target) / nepers_a_db, -1.5, 1.5)
            last, snr_db = point, float(np.clip(point.ebn0 + step, least, design.channel.best))
            if abs(snr_db - last.ebn0) < 0.02:
                break
            point = self.at(design, snr_db, last)
            fall = math.log(last.fer / (point.fer or 1e-300))
            nepers_a_db = max(fall / (point.ebn0 - last.ebn0), 1)
        return point
