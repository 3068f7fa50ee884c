"""Prepares a design for the vector kernels, and runs them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.ensemble import channel_kinds
from ldpcgen.design.jit import Bytes, Ints
from ldpcgen.design.record import tree_splits

from .kernels import TIE, TREE, WRONG, Plan, Workspace, decode_frames
from .lanes import LANES, aligned_zeros

# Thresholds, and the value below the first and from each.
Stairs = tuple[Sequence[int], Sequence[int]]


class Outcome(NamedTuple):
    """For each frame: iterations, the parity flag, and wrong information bits."""

    iterations: Ints
    parity_ok: Bytes
    bit_errors: Ints

    @classmethod
    def empty(cls, frames: int) -> "Outcome":
        return cls(
            np.empty(frames, np.int64), np.empty(frames, np.uint8), np.empty(frames, np.int64)
        )


def padded_length(n: int) -> int:
    """The length of a row of frames."""
    return -(-n // 64) * 64


class VectorDecoder:
    """Decodes many frames at once, exactly as the golden model does. For one thread at a time."""

    def __init__(self, design: Design) -> None:
        code, graph = design.code, design.code.graph
        self._levels = (0,) * design.levels
        degree = int(graph.variable_degrees.max())
        has_trees = design.variable_kind == "lut"
        per_class = TREE + (degree - 1) * has_trees
        narrow, wide = _number_types(design)
        cuts = (q.boundaries(design.levels) for s in design.stages for q in s.variable.quantizers)
        saturates = max(map(max, cuts)) <= np.iinfo(narrow).max
        late = saturates and _can_quantize_late(design)
        steps = [
            [_steps(*stairs) for stairs in _staircases(design, iteration, per_class, late)]
            for iteration in range(design.iterations)
        ]
        tree_split = np.zeros((degree + 1, degree + 1), np.int64)
        for own in range(degree + 1):
            for size, (first, _) in tree_splits(own).items():
                tree_split[own, size] = first
        first_variable = max(design.check_classes) + 1
        self._plan = Plan(
            check_start=graph.check_start.astype(np.uint32),
            edge_variable=graph.edge_variable.astype(np.uint32),
            variable_start=graph.variable_start.astype(np.uint32),
            variable_edges=graph.variable_edges.astype(np.uint32),
            check_stairs=np.array(design.check_classes, np.uint32),
            variable_stairs=first_variable
            + per_class * np.array(design.variable_classes, np.uint32),
            channel_kinds=channel_kinds(code).astype(np.uint8),
            is_information=np.isin(np.arange(code.n), code.information_positions).astype(np.uint8),
            tree_split=tree_split,
            steps=np.array(steps).reshape(design.iterations, -1).astype(narrow),
            sums_checks=design.check_kind != "min",
            has_trees=has_trees,
            saturates_sums=saturates,
            quantizes_late=late,
        )
        scratch = max(int(graph.check_degrees.max()), degree * (degree + 1))
        edges, channel, per_bit, stairs, spare = aligned_zeros(
            (code.edges, LANES, narrow),
            (padded_length(code.n), LANES, np.int8),
            (code.n, LANES, narrow),
            (self._plan.steps.shape[1], LANES, narrow),
            (scratch, LANES, narrow),
        )
        self._work = Workspace(edges, channel, per_bit, stairs, spare, np.zeros(0, wide))

    def decode(self, frames: Bytes) -> Outcome:
        """Decode rows of relative messages, and flag their wrong bits in place."""
        outcome = Outcome.empty(len(frames))
        decode_frames(self._plan, self._work, self._levels, frames, *outcome)
        return outcome


def relative_frames(messages: Bytes, codewords: Bytes, levels: int) -> Bytes:
    """Channel messages as the kernels take them: relative to the codewords, with their ties."""
    count, n = messages.shape
    frames = np.zeros((count, padded_length(n)), np.uint8)
    frames[:, :n] = messages ^ codewords * levels | (codewords ^ np.arange(n) % 2) * TIE
    return frames


def absolute_frames(frames: Bytes, n: int, levels: int) -> tuple[Bytes, Bytes, Bytes]:
    """Back from the kernels' form: channel messages, codewords and decisions."""
    frames = frames[:, :n]
    codewords = (frames // TIE ^ np.arange(n) % 2).astype(np.uint8)
    messages = frames % (2 * levels) ^ codewords * levels
    return messages.astype(np.uint8), codewords, (codewords ^ (frames & WRONG > 0)).astype(np.uint8)


def _steps(thresholds: Sequence[int], values: Sequence[int]) -> list[tuple[int, int]]:
    return list(zip([0, *(threshold - 1 for threshold in thresholds)], values, strict=True))


def _staircases(design: Design, iteration: int, per_class: int, late: bool) -> list[Stairs]:
    """Those of each check class, then those of each variable class."""
    levels = design.levels
    stage, following = (
        design.stages[iteration],
        design.stages[min(iteration + 1, design.iterations - 1)],
    )
    each_level, identity = range(1, levels), range(levels)
    found: list[Stairs] = []
    for own, worth in enumerate(stage.variable.translation):
        if design.check_kind != "min":
            found.append((stage.check.quantizers[own].boundaries(levels), worth[::-1]))
            continue
        previous = design.stages[iteration - 1].variable.quantizers[0]
        thresholds = previous.boundaries(levels) if late and iteration else each_level
        found.append((thresholds, [worth[max(i - stage.check.offset, 0)] for i in identity]))
    for own, channel in enumerate(stage.variable.channel):
        sent, first = (
            (check.translation[own] if check.translation else identity)
            for check in (following.check, stage.check)
        )
        stairs: list[Stairs] = [(each_level, identity)] * per_class
        stairs[:TREE] = (
            (each_level, channel),
            (stage.variable.quantizers[own].boundaries(levels), sent),
            (each_level, first),
        )
        for table in stage.variable.trees[own] if stage.variable.trees else ():
            stairs[TREE + table.inputs - 2] = table.thresholds, table.values
        found += stairs
    return found


def _can_quantize_late(design: Design) -> bool:
    """A monotone quantizer commutes with the minimum, so a check may apply it to its two minima."""
    return (design.check_kind == "min" and design.variable_kind != "lut") and all(
        len(set(stage.variable.quantizers)) == 1 for stage in design.stages
    )


def _number_types(design: Design) -> tuple[type[np.signedinteger], type[np.signedinteger]]:
    """The narrowest types for messages and for sums that keep every result exact."""
    value = threshold = total = 0
    graph = design.code.graph
    for stage in design.stages:
        check, variable = stage.check, stage.variable
        inner = [table for tree in variable.trees for table in tree]
        tables = [*check.translation, *variable.channel, *variable.translation]
        value = max(value, *map(max, tables), *(max(table.values) for table in inner))
        cuts = [q.boundaries(design.levels) for q in check.quantizers + variable.quantizers]
        threshold = max(threshold, *map(max, cuts), *(max(table.thresholds) for table in inner))
        heard = np.max(variable.translation, axis=1)[np.array(design.check_classes)][
            graph.edge_check
        ]
        own = np.max(variable.channel, axis=1)[np.array(design.variable_classes)]
        total = max(total, (own + np.bincount(graph.edge_variable, heard)).max())
    if value > 127 or threshold > 255:
        return np.int16, np.int16
    return np.int8, np.int8 if total <= 127 and design.variable_kind != "lut" else np.int16
