"""Tuning for a low error rate: importance sampling judges the floor, and simulation the waterfall."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ldpcgen.design import Design
from ldpcgen.design.evolution.specification import Specification
from ldpcgen.design.search.reshaping import Knob, knobs_of, reshaped
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress, no_progress
from ldpcgen.sim.floor.adaptation import Proposal
from ldpcgen.sim.floor.estimate import FloorPoint
from ldpcgen.sim.floor.estimation import Estimator, require_estimable
from ldpcgen.sim.floor.sampling import Draw, Sampler
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.trial import Trial
from ldpcgen.sim.montecarlo.workers import job_count, local_workers

# What the waterfall may lose, and what a dB beyond that costs, in nepers of the floor.
_FREE_DB, _NEPERS_A_DB = 0.06, 60.0
_STEPS = 0.4, 0.25, 0.15
_LEAST_GAIN = 0.06


class Lowered(NamedTuple):
    """`reason` says in a sentence what was gained, and at what price."""

    design: Design
    reason: str


def require_target(target_fer: float) -> None:
    require_range("the target FER", target_fer, 1e-15, 1e-2)


def lower_floor(
    design: Design, target_fer: float, *, jobs: int | None = None, progress: Progress = no_progress
) -> Lowered:
    """A design of the same kind and widths, tuned where its floor is `target_fer`.

    It may lose about 0.06 dB at FER 1e-2. The result does not depend on the machine.
    """
    require_target(target_fer)
    require_estimable(design)
    trial, floors = Trial.suiting(design, jobs), _Floors(design, jobs, progress)
    usual = trial.score(design)
    # Where the waterfall would reach the target if it went on in a straight line.
    quality = trial.quality + usual - trial.db_per_neper * math.log(target_fer)
    first = floors.near(design, min(quality, design.channel.best), target_fer)
    if first.fer < target_fer / 10:
        return Lowered(design, f"No floor was found near FER {target_fer:g}; the tables stay.")

    settings, best, point = dict.fromkeys(knobs_of(design), 0.0), design, first
    with ThreadPoolExecutor(job_count(jobs)) as pool:
        for sweep, step in enumerate(_STEPS):
            draw = Draw(floors.mixture(point), point.ebn0, floors.frames, 1, (sweep,))
            score = partial(_score, draw=draw, trial=replace(trial, jobs=1), usual=usual)
            lowest = score(best)
            for done, knob in enumerate(list(settings)):
                progress("lowering the floor", (sweep + done / len(settings)) / len(_STEPS))
                moves = [step, -step]
                while moves:
                    tried = [_turned(settings, knob, move) for move in moves]
                    designs = [reshaped(design, each) for each in tried]
                    value, at = min((v, at) for at, v in enumerate(pool.map(score, designs)))
                    if value > lowest - _LEAST_GAIN:
                        break
                    lowest, best, settings, moves = value, designs[at], tried[at], [moves[at]]
            # Other tables fail on other sets.
            point = floors.at(best, point.ebn0, point)
    if point.fer_interval[1] >= first.fer_interval[0]:
        return Lowered(design, f"Nothing lowered the floor near FER {target_fer:g}; the tables stay.")
    fresh = trial.part(4, 1)
    loss = fresh.score(best) - fresh.score(design)
    wanted = Specification.of(design)
    draft = wanted.draft(design.quality, best.channel_thresholds, *best.stages)
    return Lowered(
        wanted.finish(draft, tuned=True),
        f"At {point.ebn0:g} dB, the estimated floor fell from FER {first.fer:.1e} to "
        f"{point.fer:.1e}. The waterfall {'lost' if loss > 0 else 'gained'} {abs(loss):.2f} dB.",
    )


def _turned(settings: dict[Knob, float], knob: Knob, move: float) -> dict[Knob, float]:
    """The gain acts on all iterations and bits at once, so it takes smaller steps."""
    return settings | {knob: settings[knob] + move / (3 if knob.what == "gain" else 1)}


def _score(design: Design, draw: Draw, trial: Trial, usual: float) -> float:
    floor = Sampler(design).run(draw).weights.sum() / draw.frames
    loss = max(trial.score(design) - usual - _FREE_DB, 0)
    return math.log(floor + 1e-300) + _NEPERS_A_DB * loss


class _Floors:
    """Estimates for designs of one code, which share its sets."""

    def __init__(self, design: Design, jobs: int | None, progress: Progress) -> None:
        self._jobs, self._progress = jobs, progress
        with local_workers(design, jobs, Sampler) as workers:
            # Not the default seed, so that a design is never measured on the frames that chose it.
            self._first = Estimator(design, workers, 0x7E57, progress)
        self.frames, self.mixture = self._first.frames, self._first.mixture

    def at(self, design: Design, quality: float, before: FloorPoint | None = None) -> FloorPoint:
        with local_workers(design, self._jobs, Sampler) as workers:
            estimator = Estimator(design, workers, 0x7E57, self._progress)
            estimator.orbits = self._first.orbits
            start = Proposal.of(before) if before else self._first.start
            begun = estimator.begun(round(quality, 2), start)
            *_, point = estimator.continued(begun, Stop(max_frames=24 * self.frames))
        return point

    def near(self, design: Design, least: float, target: float) -> FloorPoint:
        """From the quality `least` up, to about where the floor is `target`."""
        point, nepers_a_db = self.at(design, least), 5.0
        while point.fer > 2 * target and point.ebn0 < design.channel.best - 0.01:
            step = min(math.log(point.fer / target) / nepers_a_db, 1.5)
            last = point
            point = self.at(design, min(point.ebn0 + step, design.channel.best), last)
            fall = math.log(last.fer / (point.fer or 1e-300))
            nepers_a_db = max(fall / (point.ebn0 - last.ebn0), 1)
        return point
