"""Matrices written out in rows: dense ones and base matrices."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..codes.circulants import lifted_code
from ..codes.code import Code
from ..support import limits
from .arrays import matrix_ones
from .base_matrix_cells import BaseRow, base_rows, fitted, is_cell, is_empty
from .delimiters import cut_grid
from .lines import Line
from .matrix_file import MatrixFile, code_of_ones
from .typed_rows import Table, TypedRow, counts, typed_table, without_labels

_BITS = frozenset({(0,), (1,)})
_ROW_HEADING = re.compile(
    r"[\s|]*(rows?|index|idx|no|nr|id|i|layer|check)(?![a-z]|[ _]?[0-9])", re.I
)


def read_grid(file: MatrixFile) -> Code:
    table = typed_table(file)
    rows = without_labels(file, _without_size(file, table.rows))
    labelled = rows[-1] != table.rows[-1]
    if len(rows) > 2 and file.format != "grid" and _has_corner(rows, labelled):
        file.note(f"skipped line {rows[0].number}, which numbers the columns")
        lines, numbered = cut_grid(file, rows[1:]), not labelled
    else:
        lines, numbered = cut_grid(file, rows), not labelled and _heads_row_numbers(table)
    if numbered and counts([line.cells[0] for line in lines]):
        lines = _without_row_numbers(file, lines)
    elif file.format != "grid":
        lines = _without_numbering(file, lines)
    for heading in table.headings[-1:]:
        _note_odd_heading(file, heading, len(lines[0].cells))
    return code_of_cells(file, lines, file.lifting)


def code_of_array(file: MatrixFile, array: Any) -> Code:
    is_dense = isinstance(array, np.ndarray | list)
    if file.lifting and is_dense and np.ndim(array) == 2 and not np.isin(array, (0, 1)).all():
        limits.require_range("the number of cells", np.size(array), 1, limits.MAX_EDGES)
        rows = enumerate(np.asarray(array).tolist(), 1)
        lines = [Line(number, list(map(str, row))) for number, row in rows]
        return code_of_cells(file, lines, file.lifting)
    return code_of_ones(file, *matrix_ones(array))


def code_of_cells(file: MatrixFile, lines: list[Line], lifting: int | None) -> Code:
    """From rows of equal length that hold nothing but the matrix."""
    rows, width = base_rows(file, lines), len(lines[0].cells)
    if lifting is None and _shows_only_ones(rows):
        file.note(
            f"took the empty cells for zeros, in the {len(rows)} rows and {width} columns that "
            "are not wholly blank; a base matrix needs --lifting"
        )
        rows = [BaseRow(row.line, [cell or (0,) for cell in row.cells]) for row in rows]
    if is_binary(rows):
        ones = ((r, c) for r, row in enumerate(rows) for c, (bit,) in enumerate(row.cells) if bit)
        return code_of_ones(file, (len(rows), width), ones)
    if lifting is None:
        row = next(row for row in rows if not is_binary([row]))
        cell = next(c for c, v in zip(row.line.cells, row.cells, strict=True) if v not in _BITS)
        raise row.line.problem(
            f"{cell[:30] or 'an empty cell'} is neither 0 nor 1; if this is a base matrix, "
            "give its lifting size with --lifting Z"
        )
    if len(rows) > width:
        file.used.add("transpose")
        if file.transpose:
            raise lines[0].problem(
                f"a base matrix of {len(rows)} rows has only {width} columns; give --no-transpose "
                "if that is so, or --format long-table if each line is a row, column and shift"
            )
    if (
        file.format != "grid"
        and lifting > 2
        and width > 3
        and any(() in row.cells for row in rows)
        and is_binary(rows[-1:])
        and (1,) in rows[-1].cells
        and not is_binary(rows[:-1])
    ):
        raise lines[-1].problem(
            "this looks like puncturing flags; add a .qc header: columns, rows, Z; "
            "or give --format grid if they are shifts"
        )
    return code_of_base(file, rows, lifting)


def code_of_base(
    file: MatrixFile, rows: list[BaseRow], lifting: int, punctured: Iterable[int] = ()
) -> Code:
    blocks = [
        [
            (column, shift)
            for column, cell in enumerate(row.cells)
            if cell
            for shift in fitted(file, row.line, cell, lifting)
        ]
        for row in rows
    ]
    if any(len(cell) > 1 for row in rows for cell in row.cells):
        file.note(f"read {len(rows)} by {len(rows[0].cells)} cells, some with several shifts")
    return lifted_code(blocks, len(rows[0].cells), lifting, name=file.name, punctured=punctured)


def is_binary(rows: list[BaseRow]) -> bool:
    return all(_BITS.issuperset(row.cells) for row in rows)


def _shows_only_ones(rows: list[BaseRow]) -> bool:
    """Whether it is a dense matrix with blanks or dots for its zeros."""
    cells = {pair for row in rows for pair in zip(row.line.cells, row.cells, strict=True)}
    others = {text for text, shifts in cells if shifts != (1,)}
    return bool(others) and others <= {"", ".", "·"}


def _without_size(file: MatrixFile, rows: list[TypedRow]) -> list[TypedRow]:
    size = len(rows) - 1, len(rows[-1].words)
    if size[1] > 2 and sorted(rows[0].words) == sorted(map(str, size)):
        file.note(f"skipped line {rows[0].number}, which states the size")
        return rows[1:]
    return rows


def _has_corner(rows: list[TypedRow], labelled: bool) -> bool:
    """Whether the first row counts, after a blank or a word above the rows' numbers or labels."""
    head, body = rows[0].words, rows[1:]
    if labelled:
        return counts(head)
    if not counts([row.words[0] for row in body]):
        return False
    if not is_cell(head[0]):
        return counts(head[1:])
    blank = len(head) < len(body[0].words) or bool(re.match(r" *[,;\t]|\| *\|", rows[0].text))
    return blank and counts(head)


def _heads_row_numbers(table: Table) -> bool:
    if not table.headings:
        return False
    heading, width = table.headings[-1], len(table.rows[0].words)
    blank = re.match(r" *[,;\t]|\| *\|", heading.text) and len(heading.words) >= width - 1
    return bool(blank or (_ROW_HEADING.match(heading.text) and len(heading.words) >= width))


def _note_odd_heading(file: MatrixFile, heading: TypedRow, width: int) -> None:
    numbers = list(map(int, re.findall(r"\b[A-Za-z]+[ _]?([0-9]{1,6})\b", heading.text)))
    if len(numbers) >= width and (len(numbers) > width or numbers != sorted(numbers)):
        file.note(f"took the {width} filled columns as they stand, though their headings differ")


def _without_row_numbers(file: MatrixFile, lines: list[Line]) -> list[Line]:
    file.note("skipped the first column, which numbers the rows")
    return [Line(line.number, line.cells[1:]) for line in lines]


def _without_numbering(file: MatrixFile, lines: list[Line]) -> list[Line]:
    """A first row or column that counts up, with nothing to say whether it is data."""
    head, body = lines[0], lines[1:]
    if body and counts(head.cells) and _is_numbering(file, head, head.cells, body, "column"):
        file.note(f"skipped line {head.number}, which numbers the columns")
        lines = body
    side = [line.cells[0] for line in lines]
    if counts(side):
        rest = [Line(line.number, line.cells[1:]) for line in lines]
        if _is_numbering(file, lines[0], side, rest, "row"):
            return _without_row_numbers(file, lines)
    return lines


def _is_numbering(
    file: MatrixFile, line: Line, numbers: list[str], rest: list[Line], kind: str
) -> bool:
    if file.format == "numbered-grid":
        return True
    if len(numbers) < (4 if kind == "column" else 3):
        return False
    cells = {cell for each in rest for cell in each.cells}
    too_large = file.lifting and not file.reduce and int(numbers[-1]) >= file.lifting
    if cells <= {"0", "1"} and (kind == "column" or not file.lifting):
        return True
    if not file.lifting:
        return False
    if too_large or "" in cells or any(map(is_empty, cells)):
        raise line.problem(
            f"{', '.join(numbers[:3])}, ... looks like {kind} numbers; give --format numbered-grid "
            "to skip them, or --format grid if they are shifts"
        )
    # Array codes have such rows and columns, and no empty blocks.
    file.note(f"took {', '.join(numbers[:3])}, ... for shifts; --format numbered-grid skips them")
    return False
