"""Checks of a layered design on frames that did not choose it."""

import math

from ldpcgen.design import Design
from ldpcgen.design.evolution.designer import designed_again
from ldpcgen.design.schedules.layered import WIDEST_POSTERIOR
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.progress import Progress
from ldpcgen.sim.montecarlo.loss import loss_db, needed_snr
from ldpcgen.sim.montecarlo.trial import Trial

_FRESH_FRAMES = 99
# One or two sets of tables are far smaller than one for each iteration, and may lose this much.
_PRICE_OF_FEW_TABLES_DB = 0.15
# Differences of less may be chance. A default posterior that costs more ruins the decoder.
_CHANCE_DB, _RUIN_DB = 0.03, 0.5


def confirmed(trial: Trial, first: Design, *others: Design) -> Design:
    """The `first`, unless another is clearly better."""
    fresh = trial.resized(1, _FRESH_FRAMES)
    margin = _CHANCE_DB + 4 * trial.noise
    return min(first, *others, key=lambda each: fresh.score(each) - margin * (each is first))


def decodes_as_well(
    trial: Trial, tuned: Design, start: Design, margin_db: float = _PRICE_OF_FEW_TABLES_DB
) -> bool:
    """About as well as `start` does, and no worse than with half its iterations."""
    fresh, half = trial.resized(1, _FRESH_FRAMES), tuned.with_iterations(-(-tuned.iterations // 2))
    score = fresh.score(tuned)
    # A score is a logarithm, and cannot show how much worse than FER 1 a decoder is.
    loses_most = score > fresh.db_per_neper * math.log(0.7)
    is_worse = score > fresh.score(start) + margin_db
    return not (loses_most or is_worse) and confirmed(trial, tuned, half) is tuned


def with_enough_posterior(
    design: Design, design_ebn0: float | None, jobs: int | None, progress: Progress
) -> Design:
    """A design from `design_decoder` with the default posterior, or with a wider one if the default
    ruins it. That limits the checks' values too, so the tables are made again."""
    progress("checking the posterior's width", 0)
    if (loss := loss_db(design, jobs)) is not None and loss <= _RUIN_DB:
        return design
    first, needed = design.posterior_bits, needed_snr(design, jobs)
    for bits in range(first + 1, min(first + 3, WIDEST_POSTERIOR) + 1):
        wider = designed_again(design, design_ebn0=design_ebn0, posterior_bits=bits)
        if (lower := needed_snr(wider, jobs)) < needed - _RUIN_DB:
            design, needed = wider, lower
        elif needed < design.channel.best:
            break
    if design.posterior_bits > first:
        warn(f"{first} posterior bits would ruin this decoder, so it has {design.posterior_bits}")
    return design
