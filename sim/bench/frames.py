"""Frames for a core's streams, with what the golden model says must come out.

`top` is the core's entry in an export's `modules`. Beats are in hexadecimal.
"""

from collections.abc import Iterator
from itertools import cycle, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ldpcgen.design import Design, Family, InputError, with_filler
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.record.messages import quantize_llrs, received_llrs
from ldpcgen.design.support.jit import Bytes, Ints

from ..golden.decoding import decode

Frame = dict[str, Any]
Top = dict[str, Any]
# From the design's Eb/N0: frames from hopeless to clean, and frames that seldom decode.
_OFFSETS_DB = (0.5, -0.5, 1.5, -12.0, 3.0, 0.0, -2.0, 8.0)
_HARD_OFFSETS_DB = (-12.0, -3.0, -6.0, -20.0)
# What hard frames may cost a simulator: messages computed, and clocks.
_HARD_MESSAGES, _HARD_CLOCKS = 60_000, 40_000


class Replay(NamedTuple):
    """Rows of all `n` channel messages, for the member `code`."""

    code: str
    messages: ArrayLike
    filler: int = 0


def noisy_frames(
    model: Design | Family,
    top: Top,
    count: int,
    seed: int,
    *,
    offsets_db: tuple[float, ...] = _OFFSETS_DB,
    most_iterations: int = 255,
) -> list[Frame]:
    """Random codewords, in random configurations if the core takes any."""
    rng, offsets, frames = np.random.default_rng(seed), cycle(offsets_db), list[Frame]()
    thresholds = model.arithmetic.channel_thresholds
    for design, repeats in _random_members(model, top, count, most_iterations, rng):
        words = random_codewords(design.code, repeats, rng)
        llrs = np.array(
            [received_llrs(design, w, design.snr_db + next(offsets), rng) for w in words]
        )
        # What comes in the lanes of bits that are not sent must be ignored.
        llrs[:, list(design.code.shortened)] *= -1
        if thresholds:
            # A family's input counts in steps of the quantizer that its members share.
            llrs *= thresholds[0] / design.channel_thresholds[0]
        lanes = None
        if top["llr_scale"] is not None:
            half = 1 << top["input_bits"] - 1
            lanes = np.clip(np.round(llrs * top["llr_scale"]), -half, half - 1).astype(np.int64)
            llrs = lanes / top["llr_scale"]
        frames += _frames(design, top, quantize_llrs(llrs, thresholds), lanes, rng)
    return frames


def _random_members(
    model: Design | Family, top: Top, count: int, most_iterations: int, rng: np.random.Generator
) -> Iterator[tuple[Design, int]]:
    """Designs, each for so many frames: all codes in random order, again and again, with random
    rows, filler bits and iteration limits."""
    if not top["config"]:
        yield model.member(None), count
        return
    by_code: dict[int, list[str]] = {}
    for name, member in top["members"].items():
        by_code.setdefault(member["code"], []).append(name)
    rounds = [rng.permutation(len(by_code)) for _ in range(-(-count // len(by_code)))]
    for names in (by_code[code] for code in np.concatenate(rounds)[:count]):
        name = names[rng.choice([0, -1, *rng.integers(len(names), size=6)])]
        limit = int(rng.choice([model.iterations, int(rng.integers(model.iterations)) + 1]))
        design = model.member(name, iterations=min(limit, most_iterations))
        if "filler" in top["config"] and rng.random() < 0.7:
            most = design.code.k - len(design.code.punctured)
            design = with_filler(design, int(rng.choice([most, *rng.integers(most // 2, size=7)])))
        yield design, 1


def hard_frames(model: Design | Family, top: Top, usual: list[Frame], seed: int) -> list[Frame]:
    """Frames that seldom decode, so that one wrong message shows in the decisions.

    A frame of a small code sends few messages, so the smaller the code, the more frames it gets.
    """
    messages, clocks = (max(frame[key] for frame in usual) for key in ("messages", "longest"))
    count = min(25 * len(usual), _HARD_MESSAGES // messages, _HARD_CLOCKS // clocks)
    return noisy_frames(model, top, count, seed + 1, offsets_db=_HARD_OFFSETS_DB) if count else []


def frames_of_one_code(model: Design | Family, top: Top, seed: int) -> list[Frame]:
    """For a family's core: of the shortest code whose frames overlap, if there is one."""
    if not top["config"]:
        return []

    def rank(item: tuple[str, Any]) -> tuple[bool, int]:
        member = item[1]
        overlapped = model.iterations * member["phases"]["per_pass"]
        return member["period"][-1] != overlapped, member["latency"][-1]

    name, member = min(top["members"].items(), key=rank)
    count = min(max(_HARD_CLOCKS // 8 // member["latency"][-1], 4), 24)
    return noisy_frames(model, top | {"members": {name: member | {"code": 0}}}, count, seed + 2)


def replayed_frames(model: Design | Family, top: Top, replay: Any) -> list[Frame]:
    """`replay` is that of `verify`."""
    rng, frames = np.random.default_rng(0), list[Frame]()
    batches = (
        [Replay(*each) for each in replay] if top["config"] else [Replay(model.codes[0], replay)]
    )
    for code, messages, filler in batches:
        if filler and "filler" not in top["config"]:
            raise InputError(
                "only the core of the families 5g, 5g-bg1 and 5g-bg2 takes filler bits"
            )
        design = with_filler(model.member(code), filler) if filler else model.member(code)
        rows, lanes = np.atleast_2d(messages), None
        if top["llr_scale"] is not None:
            lanes = _llrs_that_give(rows, model.arithmetic.channel_thresholds, top)
        frames += _frames(design, top, rows, lanes, rng)
    return frames


def _llrs_that_give(messages: Bytes, thresholds: tuple[float, ...], top: Top) -> Ints:
    half = 1 << top["input_bits"] - 1
    llrs = np.arange(-half, half)
    llr_of = dict(zip(quantize_llrs(llrs / top["llr_scale"], thresholds), llrs, strict=True))
    if not np.isin(messages, list(llr_of)).all():
        raise InputError(
            "these LLRs are too coarse to give the frames' messages; raise --llr-scale"
        )
    return np.array([[llr_of[message] for message in row] for row in messages])


def _frames(
    design: Design, top: Top, messages: Bytes, llrs: Ints | None, rng: np.random.Generator
) -> Iterator[Frame]:
    """The input lanes have the `messages`, or the `llrs` that give them."""
    member, result = top["members"][design.code.name], decode(design, messages)
    inputs = messages.astype(np.int64) if llrs is None else llrs
    # The decision, above any magnitude.
    outputs = result.decisions.astype(np.int64) << top["output_bits"] - 1
    if result.posteriors is not None:
        outputs |= np.minimum(abs(result.posteriors), (1 << top["output_bits"] - 1) - 1)

    def beats(values: Ints, side: str, spare: int) -> list[str]:
        packet = np.concatenate([values[start:stop] for start, stop in member[f"{side}s"]])
        segments = packet.reshape(-1, min(member["segment"], len(packet)))
        padding = (0, 0), (0, -segments.shape[1] % top["lanes"])
        lanes = np.pad(segments, padding, constant_values=spare).reshape(-1, top["lanes"], 1)
        bits = (lanes >> np.arange(top[f"{side}_bits"]) & 1).astype(np.uint8)
        words = np.packbits(bits.reshape(len(bits), -1), axis=1, bitorder="little")
        return [f"{int.from_bytes(word.tobytes(), 'little'):x}" for word in words]

    for row, iterations in enumerate(result.iterations.tolist()):
        config = member["config"] | {"id": int(rng.integers(256)), "iterations": design.iterations}
        config["filler"] = len(design.code.shortened)
        status = {"parity_ok": result.parity_ok[row], "iterations": iterations, "id": config["id"]}
        timing = {k: member[k][iterations - 1] for k in ("latency", "period", "period_is_bound")}
        yield {
            "name": design.code.name,
            "fields": config,
            "config": _packed(top["config"], config),
            # The core must ignore an input beat's spare lanes.
            "input": beats(inputs[row], "input", spare=-1),
            "output": beats(outputs[row], "output", spare=0),
            "user": _packed(top["status"], status),
            "iterations": iterations,
            "messages": design.code.edges * design.iterations,
            # Clocks that are enough for any frame of this configuration.
            "longest": sum(member[k][design.iterations - 1] for k in ("latency", "period")),
            "phases": member.get("phases"),
            **timing,
        }


def _packed(positions: dict[str, list[int]], values: dict[str, Any]) -> int:
    """Values for which the word has no field are left out."""
    return sum(int(values.get(name, 0)) << low for name, (low, _) in positions.items())


def flagged_frames(model: Design | Family, top: Top, frames: list[Frame]) -> list[Frame]:
    """Each way in which a configuration can be wrong, and then packets of the wrong length."""
    frame = min(frames, key=lambda each: len(each["input"]))
    beats, flagged = len(frame["input"]), list[Frame]()

    def add(name: str, length: int, changes: dict[str, int], flag: str, outputs: int) -> None:
        fields = frame["fields"] | changes | {"id": len(flagged)}
        packet = {"name": name, "input": list(islice(cycle(frame["input"]), length))}
        users = {"config": _packed(top["config"], fields), "output": ["0"] * outputs}
        flagged.append(
            packet | users | {"user": _packed(top["status"], {flag: 1, "id": fields["id"]})}
        )

    for (name, value), length in zip(_invalid(model, top, frame), cycle((beats, 1, beats + 3))):
        add(f"a frame with {name} = {value}", length, {name: value}, "invalid", 1)
    # A counter of beats that wraps round would take the last of these for a frame.
    lengths = {1, beats - 1, beats + 1, 2 * beats, 2 * beats + 1, beats + (1 << beats.bit_length())}
    for length in sorted(lengths - {0, beats}):
        add(f"a packet of {length} beats", length, {}, "wrong_length", len(frame["output"]))
    return flagged


def _invalid(model: Design | Family, top: Top, frame: Frame) -> Iterator[tuple[str, int]]:
    """For each field, the least and the greatest wrong value, and those beside right ones."""
    own, code = top["members"][frame["name"]]["config"], model.member(frame["name"]).code
    valid = {
        "iterations": set(range(1, model.iterations + 1)),
        "filler": set(range(code.k - len(code.punctured) + 1)),
    }
    for name in own:
        configs = (member["config"] for member in top["members"].values())
        valid[name] = {each[name] for each in configs if each | {name: own[name]} == own}
    for name, right in valid.items():
        if name in top["config"]:
            wrong = [value for value in range(1 << top["config"][name][1]) if value not in right]
            edges = [value for value in wrong if {value - 1, value + 1} & right]
            for value in sorted({*wrong[:1], *wrong[-1:], *edges[:2], *edges[-1:]}):
                yield name, value
