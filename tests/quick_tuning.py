"""Tuning within a small budget, and the measure of what it gains.

No bound on `fer_ratio` is over 1.4 times the measured ratio, so that a doubled FER shows.
"""

from ldpcgen import simulate
from ldpcgen.design.search.cross_entropy import Round
from ldpcgen.design.support.progress import no_progress
from ldpcgen.sim.floor.estimation import FloorBudget
from ldpcgen.tuning.budget import Budget
from ldpcgen.tuning.tuner import tuner_for

# Tables for an Eb/N0 this far below the waterfall leave tuning much to gain.
POOR = {"design_ebn0": -2.0}
SMALL = Budget(
    trial_work=5e8,
    max_trial_frames=4096,
    evolution_nanoseconds=1e8,
    simulation_work=1e8,
    rounds=(Round(2, 2, 1 / 8), Round(1, 2, 1 / 4)),
    candidate_work=1e7,
    waterfall_sweeps=2,
    most_candidate_frames=1024,
    most_floor_frames=16_384,
    floor_steps=(0.4,),
    floor=FloorBudget(
        search_work=200_000, orbits_per_size=10, adaptation_rounds=2, max_batch_frames=2048
    ),
)


def small_tuner(design, jobs=1):
    return tuner_for(design.schedule, SMALL, jobs, no_progress)


def tuned(design, *, static=False, jobs=1):
    return small_tuner(design, jobs).tune(design, static)


def fer_ratio(design, reference, ebn0):
    """Of the two FERs, on frames that no search has seen, with a standard error of 3%."""
    ours, theirs = (simulate(each, ebn0, errors=2000, jobs=1)[0] for each in (design, reference))
    assert min(ours.frame_errors, theirs.frame_errors) >= 2000
    return ours.fer / theirs.fer
