"""Frames for a family's core, each with its setting, and what the golden model expects."""

from collections.abc import Iterable, Iterator
from itertools import cycle, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ldpcgen.design import Design, InputError, with_filler
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.families.family import Family
from ldpcgen.design.record.messages import received_llrs
from ldpcgen.design.support.jit import Bytes, Ints

from ..golden.decoding import decode
from .stimuli import OFFSETS_DB, lanes_of_llrs, lanes_of_messages, output_lanes, words_of

Frame = dict[str, Any]


class Replay(NamedTuple):
    """A frame of all `n` channel messages of the member `code`."""

    code: str
    messages: ArrayLike
    filler: int = 0


def noisy_family_frames(
    family: Family, top: dict[str, Any], count: int, seed: int, most_iterations: int = 255
) -> list[Frame]:
    """The codes in random order, again and again, with random rows, filler bits and limits."""
    rng, frames = np.random.default_rng(seed), []
    by_code: dict[int, list[str]] = {}
    for name, member in family.members.items():
        by_code.setdefault(member.number, []).append(name)
    rounds = [rng.permutation(len(by_code)) for _ in range(-(-count // len(by_code)))]
    for number, offset in zip(np.concatenate(rounds)[:count], cycle(OFFSETS_DB)):
        names = by_code[number]
        name = names[rng.choice([0, -1, *rng.integers(len(names), size=6)])]
        limit = int(rng.choice([family.iterations, int(rng.integers(family.iterations)) + 1]))
        design = family.member(name, iterations=min(limit, most_iterations))
        if family.has_rows and rng.random() < 0.7:
            most = design.code.k - len(design.code.punctured)
            design = with_filler(design, int(rng.choice([most, *rng.integers(most // 2, size=7)])))
        (word,) = random_codewords(design.code, 1, rng)
        llrs = received_llrs(design, word, design.snr_db + offset, rng)
        # What comes in the lanes of bits that are not sent must be ignored.
        llrs[list(design.code.shortened)] *= -1
        steps = llrs / family.members[name].profile.step
        frames.append(
            _frame(family, top, design, *lanes_of_llrs(family.arithmetic, top, steps), rng)
        )
    return frames


def given_family_frames(family: Family, top: dict[str, Any], given: Iterable[Any]) -> list[Frame]:
    rng, frames = np.random.default_rng(0), []
    for code, messages, filler in (Replay(*each) for each in given):
        if filler and not family.has_rows:
            raise InputError(
                "only the core of the families 5g, 5g-bg1 and 5g-bg2 takes filler bits"
            )
        design, rows = family.member(code), np.atleast_2d(messages)
        design = with_filler(design, filler) if filler else design
        for row in rows:
            lanes = lanes_of_messages(family.arithmetic, top, row)
            frames.append(_frame(family, top, design, lanes, row, rng))
    return frames


def _frame(
    family: Family,
    top: dict[str, Any],
    design: Design,
    values: Ints,
    messages: Bytes,
    rng: np.random.Generator,
) -> Frame:
    code, member, lanes = design.code, top["members"][design.code.name], top["lanes"]
    result, lifting = decode(design, messages), code.blocks.lifting
    setting = member["setting"] | {"id": int(rng.integers(256)), "iterations": design.iterations}
    setting |= {"filler": len(code.shortened)} if family.has_rows else {}
    status = {"parity_ok": result.parity_ok[0], "iterations": result.iterations[0]}

    def beats(bits: Ints, side: str, width: int, spare: int) -> list[str]:
        """Each block column begins a beat."""
        columns = bits.reshape(-1, lifting)[slice(*member[side])]
        filled = np.pad(columns, ((0, 0), (0, -lifting % lanes)), constant_values=spare)
        return words_of(filled.ravel(), lanes, width)

    decoding = (int(result.iterations[0]) + 1) * member["per_pass"] + member["overhead"]
    return {
        "name": code.name,
        "fields": setting,
        "setting": _packed(top["setting"], setting),
        "input": beats(values, "inputs", top["input_bits"], -1),
        "output": beats(output_lanes(result, top)[0], "outputs", top["output_bits"], 0),
        "user": _packed(top["status"], status | {"id": setting["id"]}),
        "timing": {key: member[key] for key in ("loading", "arrival", "unloading", "departure")}
        | {"decoding": decoding},
    }


def _packed(places: dict[str, list[int]], values: dict[str, Any]) -> int:
    return sum(int(value) << places[name][0] for name, value in values.items())


def flagged_frames(family: Family, top: dict[str, Any], frames: list[Frame]) -> list[Frame]:
    """Each way in which a setting can be wrong, and then packets of the wrong length."""
    frame = min(frames, key=lambda each: len(each["input"]))
    fields, beats, flagged = frame["fields"], len(frame["input"]), list[Frame]()

    def add(name: str, length: int, setting: dict[str, int], flag: str, outputs: int) -> None:
        setting = fields | setting | {"id": len(flagged)}
        flagged.append(
            {
                "name": name,
                "setting": _packed(top["setting"], setting),
                "input": list(islice(cycle(frame["input"]), length)),
                "output": ["0"] * outputs,
                "user": _packed(top["status"], {flag: 1, "id": setting["id"]}),
            }
        )

    for (name, value), length in zip(_invalid(family, top, frame), cycle((beats, 1, beats + 3))):
        add(f"a frame with {name} = {value}", length, {name: value}, "invalid", 1)
    for length in sorted({1, beats - 1, beats + 1, 2 * beats, 3 * beats + 1} - {0, beats}):
        add(f"a packet of {length} beats", length, {}, "wrong_length", len(frame["output"]))
    return flagged


def _invalid(family: Family, top: dict[str, Any], frame: Frame) -> Iterator[tuple[str, int]]:
    """For each field, the least and the greatest wrong value, and those beside right ones."""
    fields, code = frame["fields"], family.code(frame["name"])
    own = top["members"][frame["name"]]["setting"]
    valid: dict[str, set[int]] = {"iterations": set(range(1, family.iterations + 1))}
    if "filler" in fields:
        valid["filler"] = set(range(code.k - len(code.punctured) + 1))
    for name in own:
        settings = (member["setting"] for member in top["members"].values())
        valid[name] = {each[name] for each in settings if each | {name: own[name]} == own}
    for name, right in valid.items():
        wrong = [value for value in range(1 << top["setting"][name][1]) if value not in right]
        edges = [value for value in wrong if {value - 1, value + 1} & right]
        for value in sorted({*wrong[:1], *wrong[-1:], *edges[:2], *edges[-1:]}):
            yield name, value
