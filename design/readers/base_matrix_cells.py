"""What a cell of a base matrix says: no circulant, or the shift of each of its circulants."""

import re
from typing import NamedTuple

from .lines import Line
from .matrix_file import MatrixFile

DASHES = frozenset({"-", "--", "---", "-1", "1-"})
_MARKS = frozenset(
    {".", "*", "x", "o", "na", "nan", "none", "null", "inf", "-inf", "∞", "-∞", "∅", "·"}
)
_ZERO_BLOCK = re.compile(r"[0o]_\w+")
_NUMBER = re.compile(r"[-+]?[0-9]{1,18}(\.[0-9]{0,30})?(e[-+]?[0-9]{1,2})?|true|false")
_POWER = re.compile(r"(?:[ipφϕ][_^]?|[xdqsασ]\^)([0-9]{1,18})")  # noqa: RUF001
_IDENTITY = re.compile(r"i(_[a-z])?")
_JOINT = re.compile(r"(?<=[^e+])\+")
_UNSIGNED_MINUS_ONE = (2**8 - 1, 2**16 - 1, 2**32 - 1)


class BaseRow(NamedTuple):
    line: Line
    cells: list[tuple[int, ...]]


def is_empty(cell: str) -> bool:
    """Whether the cell is marked as an empty block."""
    cell = cell.lower()
    return cell in DASHES or cell in _MARKS or bool(_ZERO_BLOCK.fullmatch(cell))


def terms(cell: str) -> list[str]:
    return _JOINT.split(cell.lower())


def is_cell(word: str) -> bool:
    return is_empty(word) or all(_NUMBER.fullmatch(t) or _is_symbol(t) for t in terms(word))


def _is_symbol(term: str) -> bool:
    return bool(term in ("p", "x") or _POWER.fullmatch(term) or _IDENTITY.fullmatch(term))


def base_rows(file: MatrixFile, lines: list[Line]) -> list[BaseRow]:
    """Each spelling is read once, and in the light of the others: beside P^3, 0 is no block."""
    first = {cell: line for line in reversed(lines) for cell in dict.fromkeys(line.cells)}
    words = {term for cell in first for term in terms(cell)}
    plain = {word for word in words if _NUMBER.fullmatch(word)}
    polynomial = any(word.startswith(("x^", "d^")) for word in words) and plain <= {"0", "1"}
    meanings = {"1": 0, "x": 1, "d": 1} if polynomial else {}
    marks = [cell for cell in first if is_empty(cell) and cell.lower() not in meanings]
    only_symbols = plain == {"0"} and not marks and any(map(_is_symbol, words))
    if "0" in first and (polynomial or only_symbols):
        marks.append("0")
    for mark in set(marks) - DASHES:
        if len(marks) > 1:
            raise first[mark].problem(
                f"{mark!r} is not a whole number, and other empty blocks are marked otherwise; "
                "correct it"
            )
        file.note(f"took {mark} for an empty block")
    read = {
        cell: () if not cell or cell in marks else _shifts(line, cell, meanings)
        for cell, line in sorted(first.items(), key=lambda each: each[1].number)
    }
    return [BaseRow(line, [read[cell] for cell in line.cells]) for line in lines]


def _shifts(line: Line, cell: str, meanings: dict[str, int]) -> tuple[int, ...]:
    if cell == "(1)":
        raise line.problem("'(1)' is not clear: a shift of 1, or a spreadsheet's -1; write either")
    found: list[int] = []
    for term in terms(cell):
        if term in meanings:
            found.append(meanings[term])
        elif power := _POWER.fullmatch(term):
            found.append(int(power[1]))
        elif term == "p" or _IDENTITY.fullmatch(term):
            found.append(int(term == "p"))
        else:
            found.append(line.integer(term if _NUMBER.fullmatch(term) else cell))
    return () if found == [-1] else tuple(found)


def fitted(file: MatrixFile, line: Line, cell: tuple[int, ...], lifting: int) -> list[int]:
    """One cell's shifts, reduced as the user said."""
    file.used.add("reduce")
    size = lifting if file.reduce is None else file.reduce
    for shift in cell:
        if shift < 0:
            raise line.problem(f"the shift {shift} is negative; only a lone -1 is an empty block")
        # Standards fit their tables to a smaller Z in different ways, so we cannot guess.
        if size != "mod" and shift >= size:
            advice = "check Z, or give --reduce mod (as 5G) or --reduce Z0 (as WiMAX, for size Z0)"
            if shift in _UNSIGNED_MINUS_ONE:
                advice = f"if it is an unsigned -1, for an empty block, write -1; else {advice}"
            raise line.problem(f"the shift {shift} is out of the range -1 to {size - 1}; {advice}")
    shifts = [shift % lifting if size == "mod" else shift * lifting // size for shift in cell]
    if len(set(shifts)) < len(shifts):
        when = "" if file.reduce is None else " once reduced"
        raise line.problem(
            f"a cell has a repeated shift{when}: "
            f"{'+'.join(map(str, shifts))[:60]}; two equal circulants cancel, so correct it"
        )
    return shifts
