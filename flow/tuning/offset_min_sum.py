"""The channel step and the offset of offset min-sum, for any schedule."""

from collections.abc import Callable

from ldpcgen.design import Design
from ldpcgen.design.evolution.min_sum import min_sum_draft, min_sum_step
from ldpcgen.design.evolution.specification import Specification
from ldpcgen.sim.montecarlo.trial import Trial


def best_min_sum(design: Design, trial_for: Callable[[Design], Trial]) -> Design:
    """A coarse and a fine grid of steps, simulated: density evolution misjudges saturation."""
    spec, snr_db = Specification.of(design), design.snr_db
    offsets = list(range(min(spec.levels - 1, 4)))
    for ratio, reach in ((1.25, 4), (1.05, 3)):
        steps = [min_sum_step(design) * ratio**power for power in range(-reach, reach + 1)]
        drafts = (min_sum_draft(spec, snr_db, s, offset) for offset in offsets for s in steps)
        design = min(map(spec.finish, drafts), key=trial_for(design).score)
        offsets = [design.stages[0].check.offset]
    return design
