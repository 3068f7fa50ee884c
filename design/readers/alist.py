"""MacKay's alist format."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from ..codes.code import Code
from ..support import limits
from ..support.errors import InputError
from .lines import Line
from .matrix_file import MatrixFile, code_of_ones


class _List(NamedTuple):
    line: Line
    indices: list[int]


_Numbers = Iterator[tuple[Line, int]]


def read_alist(file: MatrixFile) -> Code | None:
    """A stream of numbers, wherever its lines break. Among the lists, 0 is padding."""
    if file.format != "alist" and file.suffix != ".alist" and not _is_alist(file):
        return None
    lines = file.lines
    numbers = ((line, line.integer(word)) for line in lines for word in line.words)
    n, m = (value for _, value in _take(numbers, 2, "the columns and rows", lines[-1]))
    with lines[0].blamed():
        limits.require_size(max(n, m), min(n, m))
    largest = _take(numbers, 2, "the two largest degrees", lines[-1])
    degrees = []
    for count, kind, (_, most) in zip((n, m), ("column", "row"), largest, strict=True):
        found = _take(numbers, count, f"the {count} {kind} degrees", lines[-1])
        for number, (line, degree) in enumerate(found, 1):
            if not 0 <= degree <= most:
                raise line.problem(f"{kind} degrees must be from 0 to the stated largest, {most}")
            if degree == 0:
                raise line.problem(f"{kind} {number} has degree 0; remove it from the matrix")
        degrees.append([degree for _, degree in found])
    limits.require_size(max(n, m), min(n, m), max(map(sum, degrees)))
    indices = (each for each in numbers if each[1])
    try:
        columns = _lists(indices, degrees[0], "column", "row", m, lines[-1])
        rows = _lists(indices, degrees[1], "row", "column", n, lines[-1])
        for line, _ in indices:
            raise line.problem(f"the header promises {n} + {m} lists, and this is one more")
        _require_agreement(columns, rows, "column", "row")
        _require_agreement(rows, columns, "row", "column")
    except InputError:
        _blame_a_line(lines, degrees)
        raise
    return code_of_ones(file, n, [[index - 1 for index in row.indices] for row in rows])


def _is_alist(file: MatrixFile) -> bool:
    """By the usual first lines, or else by degrees that add up alike for columns and rows."""
    if not file.widths:
        return False
    words = (word for line in file.lines for word in line.words)
    digits = takewhile(re.compile(r"[0-9]{1,9}(\.0*)?").fullmatch, words)
    numbers = (int(float(word)) for word in digits)
    n, m, *largest = [*islice(numbers, 4), 0, 0][:4]
    if file.widths[:2] == [2, 2] and max(file.widths) > 2:
        return max(n, m) >= max(largest, default=0) and file.widths[2] >= min(n, m, 8)
    sides = [list(islice(numbers, count)) for count in (n, m)]
    return (
        min(n, m) > 1
        and [len(side) for side in sides] == [n, m]
        and all(0 < min(s) <= max(s) <= most for s, most in zip(sides, largest, strict=True))
        and sum(sides[0]) == sum(sides[1]) <= sum(1 for _ in numbers)
    )


def _take(numbers: _Numbers, count: int, what: str, last: Line) -> list[tuple[Line, int]]:
    found = list(islice(numbers, count))
    if len(found) < count:
        raise last.problem(f"the file ends before {what} are complete; is it cut short?")
    return found


def _lists(
    numbers: _Numbers, degrees: list[int], kind: str, other: str, size: int, last: Line
) -> list[_List]:
    lists = []
    for number, degree in enumerate(degrees, 1):
        found = _take(numbers, degree, f"the {other}s of {kind} {number}", last)
        seen = set()
        for line, index in found:
            if not 1 <= index <= size:
                raise line.problem(
                    f"{kind} {number} lists {other} {index}, out of the range 1 to {size}"
                )
            if index in seen:
                raise line.problem(
                    f"{kind} {number} lists {other} {index} twice; an edge cannot be repeated"
                )
            seen.add(index)
        lists.append(_List(found[0][0], [index for _, index in found]))
    return lists


def _blame_a_line(lines: list[Line], degrees: list[list[int]]) -> None:
    """With a list to a line, a missing number shows on its line, and not where the stream fails."""
    n, both = len(degrees[0]), degrees[0] + degrees[1]
    if len(lines) != 4 + len(both) or len(lines[2].words) != n:
        return
    for at, (line, degree) in enumerate(zip(lines[4:-1], both, strict=False)):
        if (count := sum(map(bool, line.integers()))) != degree:
            which = f"column {at + 1}" if at < n else f"row {at - n + 1}"
            raise line.problem(
                f"{which} has a list of {count}, but its degree is {degree}; "
                "indices count from 1, and 0 is padding"
            ) from None


def _require_agreement(own: list[_List], others: list[_List], kind: str, other: str) -> None:
    known = [set(each.indices) for each in others]
    for number, each in enumerate(own, 1):
        for index in each.indices:
            if number not in known[index - 1]:
                raise each.line.problem(
                    f"the lists disagree: {kind} {number} lists {other} {index}, but that {other} "
                    f"(line {others[index - 1].line.number}) does not list it"
                )
