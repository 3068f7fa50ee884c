"""The design to take for a code, and the baseline that it is measured against."""

from typing import NamedTuple

from ldpcgen.design import Code, Design, design_decoder
from ldpcgen.design.channels import channel_for
from ldpcgen.design.channels.model import ChannelModel
from ldpcgen.design.readers.samples import channel_model
from ldpcgen.design.support import defaults, limits
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.progress import Progress, no_progress, within

from .budget import Budget
from .tuner import tune, tuner_for

DECODER, _BITS, _CHANNEL_BITS = "min-uniform", 3, 5
# From this column degree on, a variable node sums so many messages that two bits each will do.
_DEGREE_FOR_TWO_BITS = 5
# What a node format may cost beyond the message's width, without and with punctured bits. At low
# column degrees, more would make the decoder larger than the baseline.
_EXTRA_COST, _EXTRA_COST_PUNCTURED = 0.6, 1.8


class Recommendation(NamedTuple):
    """`reason` says in a sentence or two what was chosen, and why."""

    design: Design
    reason: str


def recommend(
    code: Code,
    *,
    bits: int | None = None,
    channel_bits: int | None = None,
    internal_bits: int | None = None,
    schedule: str = "flooding",
    posterior_bits: int | None = None,
    iterations: int = defaults.ITERATIONS,
    channel: PathLike | ChannelModel = "awgn",
    design_ebn0: float | None = None,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Recommendation:
    """A tuned design that is meant to be as good as 4-bit offset min-sum, and smaller.

    The options are those of `design_decoder` and `tune`. What is given is kept.
    """
    model = channel_model(channel)
    if channel_bits is None and channel_for(code, model).is_hard:
        channel_bits = 1
    reasons, is_default_channel = [], channel_bits is None
    if bits is None:
        reasons.append(f"{_BITS}-bit messages, which on most codes match 4-bit offset min-sum")
    bits, channel_bits = usual_widths(bits, channel_bits, internal_bits)
    if is_default_channel:
        why = "is cheap as it crosses no edge"
        if channel_bits < _CHANNEL_BITS:
            why = "is the widest that --internal-bits allows"
        reasons.append(f"a {channel_bits}-bit channel value, which {why}")
    start = design_decoder(
        code,
        DECODER,
        bits=bits,
        channel_bits=channel_bits,
        internal_bits=internal_bits,
        schedule=schedule,
        posterior_bits=posterior_bits,
        iterations=iterations,
        channel=model,
        design_ebn0=design_ebn0,
        progress=progress,
    )
    tuner = tuner_for(start, Budget(), jobs, progress)
    max_cost = bits + (_EXTRA_COST_PUNCTURED if code.punctured else _EXTRA_COST)
    design = tuner.search(start, tuner.recommends_static(code), max_cost)
    tables = "with static tables, which need no multiplexers"
    if not design.static:
        tables = f"with {len(set(design.stages))} sets of tables, as the code is irregular"
    reason = f"Chose {'; '.join([f'min-uniform nodes {tables}', *reasons])}."
    return Recommendation(design, reason + _advice(bits, int(code.graph.variable_degrees.min())))


def usual_widths(
    bits: int | None, channel_bits: int | None, internal_bits: int | None
) -> tuple[int, int]:
    """The widths of a message and of a channel value, with defaults for those that are None."""
    bits = _BITS if bits is None else bits
    widest = max(bits, internal_bits or limits.CHANNEL_BITS[1])
    return bits, min(max(_CHANNEL_BITS, bits + 1), widest) if channel_bits is None else channel_bits


def _advice(bits: int, degree: int) -> str:
    if bits > 2 and degree >= _DEGREE_FOR_TWO_BITS:
        return f" With columns of degree {degree}, --bits 2 is far smaller, for about 0.1 dB."
    if bits == 2 and degree < _DEGREE_FOR_TWO_BITS:
        return f" With columns of degree {degree}, two bits lose much, and may have a floor."
    return ""


def baseline_for(design: Design, *, jobs: int | None, progress: Progress) -> Design:
    """Tuned 4-bit offset min-sum, for the same code, channel, schedule and iterations."""
    progress = within(progress, "baseline")
    start = design_decoder(
        design.code,
        "oms",
        bits=4,
        schedule=design.schedule,
        iterations=design.iterations,
        channel=design.channel_model,
        progress=progress,
    )
    return tune(start, jobs=jobs, progress=progress)
