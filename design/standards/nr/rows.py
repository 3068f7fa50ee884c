"""A 5G design without the rows that have nothing to say."""

from typing import Any

import numpy as np

from ldpcgen.design.codes.code import Code
from ldpcgen.design.record.design import Design
from ldpcgen.design.support.jit import Bytes, Ints
from ldpcgen.design.support.records import Row

from .shape import require_nr


def with_rows(design: Design, rows: int) -> Design:
    """Only the first `rows` base rows, with the same tables and in the same order.

    A row whose own parity bit is erased knows nothing, but its least message is still worth
    something. A `lut` node's tables are for one degree, so such a design keeps its rows.
    """
    shape, old = require_nr(design.code), design.code
    if rows >= shape.rows or design.kind.variable.has_trees:
        return design
    m, n = rows * shape.lifting, shape._replace(rows=rows).n
    code = old.model_copy(update={"n": n, "checks": old.checks[:m]})
    order = tuple(layer for layer in design.layer_order if layer * (old.lifting or 1) < m)
    changes: dict[str, Any] = {"code": code, "layer_order": order}
    if design.kind.quantized:
        variables, changes["variable_classes"] = _classes(
            design.variable_classes, code.graph.variable_degrees
        )
        checks, changes["check_classes"] = _classes(design.check_classes, code.graph.check_degrees)
        changes["stages"] = tuple(
            stage.model_copy(
                update={
                    "check": _picked(stage.check, translation=variables, quantizers=checks),
                    "variable": _picked(
                        stage.variable, channel=variables, translation=checks, quantizers=variables
                    ),
                }
            )
            for stage in design.stages
        )
    return design.model_copy(update=changes)


def completed(code: Code, words: Bytes) -> Bytes:
    """Words of fewer rows, with the parity bits of `code`'s further rows, which have one each."""
    missing = code.n - words.shape[1]
    if not missing:
        return words
    parities = code.syndrome(np.pad(words, ((0, 0), (0, missing))))
    return np.hstack([words, parities[:, -missing:]])


def _classes(before: Row, degrees: Ints) -> tuple[list[int], Row]:
    """The old class of each new one, and each node's new class. A class has one degree."""
    pairs, classes = np.unique(np.c_[before[: len(degrees)], degrees], axis=0, return_inverse=True)
    return pairs[:, 0].tolist(), tuple(classes.ravel().tolist())


def _picked(side: Any, **classes: list[int]) -> Any:
    tables = {name: getattr(side, name) for name in classes if getattr(side, name)}
    return side.model_copy(
        update={name: tuple(old[each] for each in classes[name]) for name, old in tables.items()}
    )
