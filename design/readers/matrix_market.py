"""MatrixMarket. SciPy's reader would name no line for a repeated entry or a wrong value."""

import re

from ..codes.code import Code
from ..support import limits
from ..support.errors import InputError
from .matrix_file import MatrixFile, code_of_ones


def read_market(file: MatrixFile) -> Code | None:
    if not (banner := re.search("%%MatrixMarket.*", file.text[:4096], re.I)):
        return None
    lines, words = file.lines, re.sub('[,;"]', " ", banner[0].lower()).split()[1:5]
    if (
        len(words) < 4
        or words[1] not in ("coordinate", "array")
        or words[2] == "complex"
        or words[3] != "general"
    ):
        raise InputError(
            "the MatrixMarket banner must say: matrix, coordinate or array, not complex, general"
        )
    head, *entries = lines
    sparse = words[1] == "coordinate"
    if len(head.words) != (3 if sparse else 2):
        entries_too = ", and of entries" if sparse else ""
        raise head.problem(f"expected the numbers of rows and columns{entries_too}")
    m, n, *stated = head.integers()
    with head.blamed():
        limits.require_size(max(m, n), min(m, n), *stated)
    count = stated[0] if sparse else m * n
    if len(entries) != count:
        raise lines[-1].problem(
            f"the file has {len(entries)} entries, but its header promises {count}; "
            "is it cut short?"
        )
    width = (2 if words[2] == "pattern" else 3) if sparse else 1
    rows: list[set[int]] = [set() for _ in range(m)]
    for position, line in enumerate(entries):
        values = line.integers()
        if len(values) != width:
            raise line.problem(f"an entry must have {width} numbers")
        row, column, value = (
            [*values, 1][:3] if sparse else (position % m + 1, position // m + 1, *values)
        )
        if not (1 <= row <= m and 1 <= column <= n):
            raise line.problem(
                f"({row}, {column}) is out of the range of a {m} by {n} matrix; "
                "indices count from 1"
            )
        if value not in (0, 1):
            raise line.problem(f"the value {value} is neither 0 nor 1")
        if column - 1 in rows[row - 1]:
            raise line.problem(f"the entry ({row}, {column}) is repeated")
        if value:
            rows[row - 1].add(column - 1)
    return code_of_ones(file, n, list(map(list, rows)))
