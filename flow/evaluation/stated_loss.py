"""The loss against sum-product that `design` and `run` state, and the advice if it is large."""

from typing import NamedTuple

from ldpcgen.design import Design, Family
from ldpcgen.design.evolution.designer import designed_again
from ldpcgen.design.schedules.layered import WIDEST_POSTERIOR
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.progress import Progress
from ldpcgen.sim.montecarlo.loss import LOSS_FER, loss_db, needed_snr

_WARNING_DB, _CHANCE_DB, _FAR_DB = 0.5, 0.05, 1.5
_ENOUGH_BITS, _ENOUGH_ITERATIONS = 4, 25


class Loss(NamedTuple):
    """`db` is None if the decoder never gets down to the FER of the comparison."""

    db: float | None
    sentence: str


def stated_loss(model: Design | Family, jobs: int | None, progress: Progress) -> Loss:
    """A family's is the greater of those at its lowest and its highest rate."""
    if not model.kind.quantized:
        return Loss(0.0, "")
    losses = [(loss_db(each, jobs, progress=progress), each) for each in model.extreme_members()]
    db, design = max(losses, key=lambda each: float("inf") if each[0] is None else each[0])
    subject = f"On {design.code.name}, it" if model.switches_codes else "It"
    if db is None:
        amount = f"never gets down to FER {LOSS_FER:g}"
    else:
        size = f"about {db:.2f}" if db >= _CHANCE_DB else f"less than {2 * _CHANCE_DB:g}"
        amount = f"loses {size} dB to sum-product at FER {LOSS_FER:g}"
    if db is None or db > _WARNING_DB:
        warn(f"this decoder {amount}; {_advice(design, jobs)}")
    return Loss(db, f"{subject} {amount}, with the same iterations: an estimate by simulation.")


def _advice(design: Design, jobs: int | None) -> str:
    if _has_wrong_design_point(design, jobs):
        return f"it is made for {design.snr_db:g} dB, far from its waterfall; drop --design-ebn0"
    changes = [f"--bits {design.bits + 1}"] if design.bits < _ENOUGH_BITS else []
    if design.channel_bits < 5 and not design.channel.is_hard:
        changes.append("--channel-bits 5")
    if not design.tuned:
        changes.append("--tune")
    if design.rules.has_posteriors and _lacks_room(design, jobs):
        changes.append("more --posterior-bits")
    advice = f"try {', '.join(changes or ['more --bits'])}"
    if design.iterations < _ENOUGH_ITERATIONS:
        advice += f"; more --iterations may also lower the {design.channel.measure} that it needs"
    return advice


def _has_wrong_design_point(design: Design, jobs: int | None) -> bool:
    """Whether the same decoder is clearly better at the point that it would choose itself."""
    needed = needed_snr(design, jobs)
    if design.tuned or abs(design.snr_db - needed) < _FAR_DB:
        return False
    return needed_snr(designed_again(design), jobs) < needed - _WARNING_DB


def _lacks_room(design: Design, jobs: int | None) -> bool:
    """Whether the posterior's width holds down the checks' values, or its saturation costs much."""
    if design.posterior_bits < max(design.bits, design.channel_bits) + 2:
        return True
    wide = design.model_copy(update={"posterior_bits": WIDEST_POSTERIOR})
    return needed_snr(wide, jobs) < needed_snr(design, jobs) - 2 * _CHANCE_DB
