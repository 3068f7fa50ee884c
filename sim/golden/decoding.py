"""The golden model's entry points, which decode frames of channel messages or of LLRs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ldpcgen.design import Code, Design, InputError
from ldpcgen.design.record.messages import quantize_llrs, unsent_messages
from ldpcgen.design.standards.nr.recovered import Recovered
from ldpcgen.design.standards.nr.rows import completed, with_rows
from ldpcgen.design.standards.nr.shape import require_nr
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.jit import Bytes, Ints
from ldpcgen.design.support.seams import implementation

# Frames are decoded side by side, as many as have this many edges.
_MOST_EDGES = 1 << 20


@dataclass(frozen=True, eq=False)
class Decoded:
    """The result of decoding some frames. The first axis of each array is the frame.

    Members
    -------
    decisions
        The hard decisions of the last iteration that ran.
    parity_ok
        Whether they satisfy every check.
    iterations
        How many iterations ran, at least 1.
    to_checks, to_variables
        With `trace`, the variable-to-check and check-to-variable messages by iteration and edge,
        and zeros after the last iteration that ran. `to_checks[:, 0]` holds the initial messages,
        which come from the channel messages; a layered decoder has none.
    posteriors
        Only from a layered decoder: each bit's posterior after the last iteration that ran.
    """

    decisions: Bytes
    parity_ok: NDArray[np.bool_]
    iterations: Ints
    to_checks: Bytes | None = None
    to_variables: Bytes | None = None
    posteriors: Ints | None = None


def decode(design: Design, messages: ArrayLike, *, trace: bool = False) -> Decoded:
    """Decode frames of `n` channel messages. Those of punctured and shortened bits are ignored."""
    design.require_quantized("golden model")
    code, messages = design.code, np.atleast_2d(messages)
    if messages.ndim != 2 or messages.shape[1] != code.n:
        raise InputError(f"each frame must have {code.n} messages; the shape is {messages.shape}")
    largest = 2 * design.channel_levels - 1
    if not np.isin(messages, np.arange(largest + 1)).all():
        raise InputError(f"messages must be whole numbers from 0 to {largest}")
    channel, unsent = messages.astype(np.uint8), unsent_messages(design)
    channel[:, list(unsent)] = list(unsent.values())

    schedule, count = implementation(__package__, design.schedule)(design), len(channel)
    decisions = np.empty_like(channel)
    parity_ok, iterations = np.empty(count, np.bool_), np.empty(count, np.int64)
    v2c = np.zeros((count, design.iterations + 1, code.edges), np.uint8) if trace else None
    c2v = np.zeros((count, design.iterations, code.edges), np.uint8) if trace else None
    posteriors = np.zeros(channel.shape, np.int64) if design.rules.has_posteriors else None
    for frames in np.array_split(np.arange(count), count * code.edges // _MOST_EDGES + 1):
        state = schedule.start(channel[frames])
        for iteration in range(design.iterations):
            if not len(frames):
                break
            if v2c is not None:
                v2c[frames, iteration] = state.v2c
            decisions[frames] = schedule.iterate(iteration, state)
            if v2c is not None and c2v is not None:
                c2v[frames, iteration], v2c[frames, iteration + 1] = state.c2v, state.v2c
            if posteriors is not None:
                posteriors[frames] = state.posteriors
            # Early termination: a frame ends as soon as its decisions satisfy every check.
            unsatisfied = code.syndrome(decisions[frames]).any(axis=1)
            iterations[frames], parity_ok[frames] = iteration + 1, ~unsatisfied
            frames, state = frames[unsatisfied], state._make(each[unsatisfied] for each in state)
    return Decoded(decisions, parity_ok, iterations, v2c, c2v, posteriors)


def decode_by_rows(
    code: Code, messages: Bytes, rows: Ints, decode: Callable[[int, Bytes], Decoded]
) -> Decoded:
    """5G frames, each with its own number of base `rows`, which `decode` is given with them. The
    other rows' parity bits are worked out from the decisions, and their posteriors are 0."""
    count, decisions, posteriors = len(messages), np.empty_like(messages), None
    parity_ok, iterations = np.empty(count, np.bool_), np.empty(count, np.int64)
    for number in np.unique(rows).tolist():
        frames = np.flatnonzero(rows == number)
        part = decode(number, messages[frames])
        decisions[frames] = completed(code, part.decisions)
        parity_ok[frames], iterations[frames] = part.parity_ok, part.iterations
        if part.posteriors is not None:
            if posteriors is None:
                posteriors = np.zeros(messages.shape, np.int64)
            posteriors[frames, : part.posteriors.shape[1]] = part.posteriors
    return Decoded(decisions, parity_ok, iterations, posteriors=posteriors)


def decode_llrs(
    design: Design, llrs: ArrayLike, *, positive_is_one: bool = False, all_rows: bool = True
) -> Decoded:
    """Quantize and decode frames of LLRs, either of all `n` bits or of the transmitted ones.

    A positive LLR means bit 0, unless `positive_is_one`, which is Sionna's convention. A 5G frame
    may have the standard's length too. With `all_rows` it is decoded as by the Verilog for one
    code; without, only the rows up to its last LLR that is not 0 run, as with rate matching.
    """
    design.require_quantized("golden model")
    code, transmitted = design.code, design.code.transmitted_positions
    frames = np.atleast_2d(np.asarray(llrs, np.float64))
    recovered = Recovered.of(design)
    if recovered and frames.ndim == 2 and frames.shape[1] in recovered.first_bits:
        frames = recovered.whole_frames(frames)
    if frames.ndim != 2 or frames.shape[1] not in (code.n, len(transmitted)):
        lengths = " or ".join(map(str, sorted({code.n, len(transmitted)})))
        raise InputError(f"each frame must have {lengths} LLRs; the shape is {frames.shape}")
    if (has_nan := np.isnan(frames).any(axis=1)).any():
        raise InputError(f"frame {has_nan.argmax()} has an LLR that is not a number")
    whole = np.zeros((len(frames), code.n))
    positions = slice(None) if frames.shape[1] == code.n else transmitted
    whole[:, positions] = -frames if positive_is_one else frames
    messages = quantize_llrs(whole, design.channel_thresholds)
    if not recovered or not len(messages):
        return decode(design, messages)
    rows = recovered.rows(whole[:, transmitted])
    if all_rows:
        result = decode(design, messages)
        if (~result.parity_ok & (rows < require_nr(code).rows)).any():
            warn("frames failed whose last rows were not sent, and add noise; give all_rows=False")
        return result

    def decode_rows(rows: int, some: Bytes) -> Decoded:
        shorter = with_rows(design, rows)
        return decode(shorter, some[:, : shorter.code.n])

    return decode_by_rows(code, messages, rows, decode_rows)
