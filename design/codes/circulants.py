"""Quasi-cyclic codes: from a base matrix to the full one, and back."""

import math
from collections.abc import Iterable, Sequence

from ..support import limits
from .blocks import BlockRow as BlockRow
from .code import Code
from .graph import Graph


def lifted_code(
    rows: Sequence[BlockRow],
    columns: int,
    lifting: int,
    *,
    name: str,
    punctured: Iterable[int] = (),
) -> Code:
    """`columns` and `punctured` count blocks."""
    limits.require_range("the lifting size", lifting, 1, limits.MAX_ROWS)
    limits.require_size(columns * lifting, len(rows) * lifting, sum(map(len, rows)) * lifting)
    return Code.from_checks(
        columns * lifting,
        (
            [column * lifting + (i + shift) % lifting for column, shift in row]
            for row in rows
            for i in range(lifting)
        ),
        name=name,
        lifting=lifting if lifting > 1 else None,
        punctured=(column * lifting + i for column in punctured for i in range(lifting)),
    )


def staircase_code(rows: Sequence[BlockRow], columns: int, lifting: int, *, name: str) -> Code:
    """A code with a dual-diagonal parity part, as DVB's. `rows` has the other part's circulants.

    Row i of block row r, of q, is check i q + r. Check c has the parity bits c - 1 and c.
    """
    k = (columns - len(rows)) * lifting
    checks = [
        [column * lifting + (i + shift) % lifting for column, shift in row]
        for i in range(lifting)
        for row in rows
    ]
    for index, check in enumerate(checks):
        check += range(k + max(index - 1, 0), k + index + 1)
    return Code.from_checks(columns * lifting, checks, name=name)


def find_lifting(n: int, checks: Sequence[Sequence[int]]) -> int | None:
    """The largest size of circulant that the matrix is made of, as its rows and columns stand."""
    common = math.gcd(n, len(checks))
    for size in (size for size in range(common, 1, -1) if common % size == 0):
        second = sorted(bit - bit % size + (bit + 1) % size for bit in checks[0])
        if second == list(checks[1]) and Graph.from_checks(n, checks).is_quasi_cyclic(size):
            return size
    return None
