"""What a folded decoder's control ROM means outside the RTL: a walk over the code's matrix."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ldpcgen.design import Code
from ldpcgen.design.support.jit import Ints

# For each half of the loop: the fields of its rows, columns and shifts, and the shifts' direction.
_WALKS = (
    ("finished_state_rd_addr", "channel_rd_addr", "c2v_shift", -1),
    ("running_state_wr_addr", "decision_wr_addr", "v2c_shift", 1),
    ("running_state_rd_addr", "decision_wr_addr", "v2c_shift", 1),
)


def program_faults(code: Code, program: dict[str, Any], words: list[int]) -> Iterator[str]:
    """Each walk must meet every edge once, and mark the first and the last edge of each check."""
    fields, nodes = program["fields"], np.arange(program["parallelism"])
    lifting = code.lifting or 1
    folds = lifting // len(nodes)

    def read(name: str, when: str | None = None) -> Ints:
        first, width = fields[name]["first"], fields[name]["width"]
        clocks = fields[when or name]["clocks"]
        return np.array([words[clock] >> first & (1 << width) - 1 for clock in clocks])

    def member(word: Ints, node: Any) -> Any:
        return word // folds * lifting + word % folds + folds * node

    degrees = np.diff(code.graph.variable_start)
    edges = sorted(zip(code.graph.edge_check, code.graph.edge_variable, strict=True))
    for row_field, column_field, shift_field, sign in _WALKS:
        rows, columns, shifts = read(row_field), read(column_field), sign * read(shift_field)
        columns = columns.repeat(degrees.take(member(columns, 0), mode="clip"))
        checks = member(rows[:, None], nodes)
        if len(columns) == len(rows):
            bits = member(columns[:, None], (nodes + shifts[:, None]) % len(nodes))
            if sorted(zip(checks.flat, bits.flat, strict=True)) == edges:
                continue
        yield f"{row_field}, {column_field} and {shift_field} do not walk the matrix"
    rows = read("running_state_wr_addr")
    for flag, step in (("first_of_check", 1), ("finished_state_wr_en", -1)):
        ends = np.unique(rows[::step], return_index=True)[1]
        if set(np.flatnonzero(read(flag, "running_state_wr_addr")[::step])) != set(ends):
            yield f"{flag} marks the wrong edges"
