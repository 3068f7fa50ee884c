"""From a code to a `Design`, by density evolution."""

from dataclasses import replace
from typing import Any

from ..channels.model import ChannelModel
from ..codes.code import Code
from ..readers.samples import channel_model
from ..record.design import Design
from ..record.kinds import decoder_kind
from ..record.stages import Stage
from ..record.tables import Tables
from ..support import defaults
from ..support.errors import InputError, warn
from ..support.files import PathLike
from ..support.progress import Progress, no_progress
from .information import best_even_thresholds, optimal_channel_thresholds
from .min_sum import quickest_min_sum
from .specification import Draft, Specification, require_decodable, rules_for, specify

# Density evolution has converged when information bits are wrong this rarely.
CONVERGED = 1e-4
_RESOLUTION_DB = 0.01
# The search ends this far below the top of the channel's range.
_HEADROOM_DB = 6.0


def design_decoder(
    code: Code,
    decoder: str,
    *,
    bits: int | None = None,
    channel_bits: int | None = None,
    internal_bits: int | None = None,
    schedule: str = "flooding",
    posterior_bits: int | None = None,
    iterations: int = defaults.ITERATIONS,
    channel: PathLike | ChannelModel = "awgn",
    design_ebn0: float | None = None,
    progress: Progress = no_progress,
) -> Design:
    """Optimize a decoder's quantizers for a code.

    Parameters
    ----------
    decoder
        `CHECK-VARIABLE`, `oms` or `bp`.
    bits
        Width of a message, 2 to 5, or to 6 if layered. `bp` needs none.
    channel_bits
        Width of a channel message, 2 to 8; by default `bits`. A wider one is the LLR rounded to
        even steps, and its zero is an erasure.
    internal_bits
        Width of a translated value, 4 to 10; by default 8. In a `lut` node it is the precision
        with which the tables are worked out. `oms` translates nothing and ignores it.
    schedule
        `flooding`, or `layered`, which is for `min-uniform`, `min-nonuniform`, `oms` and `bp`.
    posterior_bits
        The width at which a layered decoder's posteriors saturate; by default 2 more than a message
        or a channel message has, and at least 7 except in `oms`.
    channel
        `awgn`, `bsc`, `qam16`, `qam64`, `qam256`, or a file of samples. With `bsc`, a channel
        message has one bit.
    design_ebn0
        In dB. By default, the lowest at which density evolution converges in the last iteration.
    """
    model = channel_model(channel)
    if not decoder_kind(decoder).quantized:
        require_decodable(code, iterations)
        order = rules_for(decoder, schedule).layer_order(code, pipelined=False)
        fields = {"decoder": decoder, "code": code, "channel_model": model, "schedule": schedule}
        return Design.model_validate(fields | {"layer_order": order, "iterations": iterations})
    options = bits, internal_bits, iterations, channel_bits, schedule, posterior_bits, model
    return design_for(specify(code, decoder, *options), design_ebn0, progress)


def design_for(spec: Specification, design_ebn0: float | None, progress: Progress) -> Design:
    if spec.posterior_bits == max(spec.bits, spec.channel_bits) + 1:
        warn(
            f"a {spec.posterior_bits}-bit posterior leaves the checks little room above the "
            "channel's value, which costs much or gives a floor; widen it, or narrow the channel"
        )
    progress("designing", 0)
    draft, measured = _best_draft(spec, design_ebn0), spec.channel.measured_snr_db
    if design_ebn0 is None and measured is not None and measured < draft.snr_db - 0.1:
        warn(
            f"the measured channel is {draft.snr_db - measured:.1f} dB worse than this decoder "
            "needs, so many frames will fail on it; take a lower rate, or more iterations"
        )
    return spec.finish(draft)


def _best_draft(spec: Specification, snr_db: float | None) -> Draft:
    """The design by mutual information, or offset min-sum, at `snr_db` or else at its threshold."""
    make = quickest_min_sum if spec.kind.min_sum else _maximize_information
    if snr_db is not None:
        spec.channel.require_snr(snr_db, "the design {}")
        return make(spec, snr_db, 1.0)
    # Bisection for the threshold: the lowest SNR at which the bit errors fall to `CONVERGED`.
    highest = spec.channel.best - _HEADROOM_DB
    low, high = -2.0, highest
    while high - low > _RESOLUTION_DB:
        middle = (low + high) / 2
        converges = make(spec, middle, 0.25).evolution.bit_errors[-1] <= CONVERGED
        low, high = (low, middle) if converges else (middle, high)
    if high == highest:
        raise InputError(
            f"density evolution does not converge even at {high:g} dB; allow more iterations, "
            "puncture fewer bits, or give --design-ebn0"
        )
    # Tables made for quicker convergence lose the slow frames, so too low is far better.
    return make(spec, round(round(high, 3) - _RESOLUTION_DB, 3), 1.0)


def _maximize_information(spec: Specification, snr_db: float, effort: float) -> Draft:
    channel_quantizer = best_even_thresholds if spec.kind.has_zero else optimal_channel_thresholds
    draft = spec.draft(snr_db, channel_quantizer(spec.channel, snr_db, spec.channel_levels))
    evolution, stages = draft.evolution, list[Stage]()
    while len(stages) < spec.iterations:
        # Converged densities say nothing about the frames that still need decoding.
        if stages and evolution.bit_errors[-1] < CONVERGED:
            evolution.run(Tables.of(stages[-1:], spec.levels))
            stages.append(stages[-1])
        else:
            stages.append(evolution.run_best(effort))
    return replace(draft, stages=tuple(stages))


def designed_again(design: Design, **changes: Any) -> Design:
    """By `design_decoder`, with the code, channel and widths of `design`, but for the `changes`."""
    names = "decoder", "bits", "channel_bits", "internal_bits", "schedule", "iterations"
    options = {name: getattr(design, name) for name in names}
    options |= {"channel": design.channel_model, "posterior_bits": design.posterior_bits or None}
    return design_decoder(design.code, **options | changes)
