"""A 5G design without the block rows whose parity bits were not transmitted."""

from typing import Any

import numpy as np

from ldpcgen.design.codes.code import Code
from ldpcgen.design.codes.graph import node_classes
from ldpcgen.design.record.design import Design
from ldpcgen.design.support.jit import Bytes, Ints
from ldpcgen.design.support.records import Row

from .shape import require_nr


def with_rows(design: Design, rows: int) -> Design:
    """Only the first `rows` base rows, with the same tables and in the same order.

    A row whose degree-1 parity bit is erased carries no information, but adds noise unless level 0
    has the value 0. A `lut` node's tables are for one degree, so such a design keeps its rows.
    """
    shape, old = require_nr(design.code), design.code
    if rows >= shape.rows or design.kind.variable.has_trees:
        return design
    m, n = rows * shape.lifting, shape._replace(rows=rows).n
    code = old.model_copy(update={"n": n, "checks": old.checks[:m]})
    order = tuple(layer for layer in design.layer_order if layer * (old.lifting or 1) < m)
    changes: dict[str, Any] = {"code": code, "layer_order": order}
    if design.kind.quantized:
        graph = code.graph
        bits, bit_classes = _classes(design.variable_classes, graph.variable_degrees)
        checks, check_classes = _classes(design.check_classes, graph.check_degrees)
        stages = []
        for stage in design.stages:
            check = _picked(stage.check, translation=bits, quantizers=checks)
            variable = _picked(stage.variable, channel=bits, translation=checks, quantizers=bits)
            stages.append(stage.model_copy(update={"check": check, "variable": variable}))
        changes.update(
            variable_classes=bit_classes, check_classes=check_classes, stages=tuple(stages)
        )
    return design.model_copy(update=changes)


def completed(code: Code, words: Bytes) -> Bytes:
    """Extend codewords of fewer rows by the parity bit of each further check of `code`."""
    missing = code.n - words.shape[1]
    if not missing:
        return words
    parities = code.syndrome(np.pad(words, ((0, 0), (0, missing))))
    return np.hstack([words, parities[:, -missing:]])


def _classes(before: Row, degrees: Ints) -> tuple[list[int], Row]:
    """The old class of each new one, and each node's new class. A class has one degree."""
    pairs, classes = node_classes(np.array(before[: len(degrees)]), degrees)
    return [old for old, _ in pairs], classes


def _picked(side: Any, **classes: list[int]) -> Any:
    tables = {name: getattr(side, name) for name in classes if getattr(side, name)}
    return side.model_copy(
        update={name: tuple(old[each] for each in classes[name]) for name, old in tables.items()}
    )
