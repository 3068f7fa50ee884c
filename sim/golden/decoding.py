"""The golden model's way in: frames of messages or of LLRs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpcgen.design import Design, InputError
from ldpcgen.design.record.messages import quantize_llrs, unsent_messages
from ldpcgen.design.support.jit import Bytes, Ints
from ldpcgen.design.support.seams import implementation

# Frames are decoded side by side, as many as have this many edges.
_MOST_EDGES = 1 << 20


@dataclass(frozen=True, eq=False)
class Decoded:
    """What the decoder makes of some frames; the first axis is the frame.

    Members
    -------
    decisions
        The hard decisions of the last iteration that ran.
    parity_ok
        Whether they satisfy every check.
    iterations
        How many iterations ran, at least 1.
    to_checks, to_variables
        With `trace`, the message on every edge in every iteration that ran, and zeros after.
        `to_checks[:, 0]` holds the first messages, which are made of the channel messages; a
        layered decoder has none.
    posteriors
        Only from a layered decoder: each bit's, in the last iteration that ran.
    """

    decisions: Bytes
    parity_ok: NDArray[np.bool_]
    iterations: Ints
    to_checks: Bytes | None = None
    to_variables: Bytes | None = None
    posteriors: Ints | None = None


def decode(design: Design, messages: ArrayLike, *, trace: bool = False) -> Decoded:
    """Decode frames of `n` channel messages. Those of unsent bits are ignored."""
    design.require_quantized("golden model")
    code, given = design.code, np.atleast_2d(messages)
    if given.ndim != 2 or given.shape[1] != code.n:
        raise InputError(f"each frame must have {code.n} messages; the shape is {given.shape}")
    if not np.isin(given, np.arange(2 * design.channel_levels)).all():
        raise InputError(
            f"messages must be whole numbers from 0 to {2 * design.channel_levels - 1}"
        )
    channel, unsent, count = given.astype(np.uint8), unsent_messages(design), len(given)
    channel[:, list(unsent)] = list(unsent.values())

    decisions, parity_ok = np.empty_like(channel), np.empty(count, np.bool_)
    iterations = np.empty(count, np.int64)
    to_checks = np.zeros((count * trace, design.iterations + 1, code.edges), np.uint8)
    to_variables = np.zeros((count * trace, design.iterations, code.edges), np.uint8)
    posteriors = np.zeros(channel.shape, np.int64) if design.posterior_bits else None
    schedule = implementation(__package__, design.schedule)(design)
    for frames in np.array_split(np.arange(count), count * code.edges // _MOST_EDGES + 1):
        state = schedule.start(channel[frames])
        for iteration in range(design.iterations):
            if not len(frames):
                break
            if trace:
                to_checks[frames, iteration] = state.to_checks
            decisions[frames] = schedule.iterate(iteration, state)
            if trace:
                to_variables[frames, iteration] = state.to_variables
                to_checks[frames, iteration + 1] = state.to_checks
            if posteriors is not None:
                posteriors[frames] = state.posteriors
            # A frame ends as soon as its decisions satisfy every check.
            going = code.syndrome(decisions[frames]).any(axis=1)
            iterations[frames], parity_ok[frames] = iteration + 1, ~going
            frames, state = frames[going], state._make(array[going] for array in state)
    heard, answered = (to_checks, to_variables) if trace else (None, None)
    return Decoded(decisions, parity_ok, iterations, heard, answered, posteriors)


def decode_llrs(design: Design, llrs: ArrayLike, *, positive_is_one: bool = False) -> Decoded:
    """Quantize and decode frames of LLRs, either of all `n` bits or of the transmitted ones.

    A positive LLR means bit 0, unless `positive_is_one`, which is Sionna's convention.
    """
    design.require_quantized("golden model")
    code, sent = design.code, design.code.transmitted_positions
    given = np.atleast_2d(np.asarray(llrs, np.float64))
    if given.ndim != 2 or given.shape[1] not in (code.n, len(sent)):
        lengths = " or ".join(map(str, sorted({code.n, len(sent)})))
        raise InputError(f"each frame must have {lengths} LLRs; the shape is {given.shape}")
    if np.isnan(given).any():
        raise InputError(
            f"frame {np.isnan(given).any(axis=1).argmax()} has an LLR that is not a number"
        )
    whole = np.zeros((len(given), code.n))
    whole[:, slice(None) if given.shape[1] == code.n else sent] = (
        -given if positive_is_one else given
    )
    return decode(design, quantize_llrs(whole, design.channel_thresholds))
