"""A base matrix as a table of row, column and shift, as 3GPP TS 38.212 prints its base graphs."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import product

from ..codes.circulants import lifted_code
from ..codes.code import Code
from ..standards.nr.codes import NR_LIFTINGS
from ..support import limits
from ..support.errors import InputError
from .base_matrix_cells import DASHES, base_rows, fitted
from .delimiters import cut, separators_in
from .indices import first_index
from .lines import Line
from .matrix_file import MatrixFile
from .typed_rows import Table, TypedRow, typed_table

_SETS = [str(index) for index in range(8)]
_WITH_SETS = 2 + len(_SETS)
_ROW = re.compile(r"(?<![a-z])row(?![a-z\\/+])", re.I)
_COLUMN = re.compile(r"(?<![a-z])col(?:umn)?(?![a-z]|[ _]?[0-9])", re.I)
_SHIFT = re.compile(r"shift|value|offset", re.I)


def read_long_table(file: MatrixFile) -> Code | None:
    table = typed_table(file)
    rows = [row for row in table.rows if not _numbers_the_sets(row)]
    heading = next((h.text for h in reversed(table.headings) if _names_indices(h.text)), "")
    width = max((len(row.words) for row in rows), default=0)
    tall = len(rows) > width and file.transpose and file.lifting is not None
    likely = heading or len(rows) < len(table.rows) or tall
    if not rows or not (file.format == "long-table" or (likely and not file.format)):
        return None
    lines = _cut(rows)
    width = max(len(line.cells) for line in lines)
    parts = len(_ROW.findall(heading)) or (width // _WITH_SETS if width % _WITH_SETS == 0 else 1)
    size = next((s for s in (3, _WITH_SETS) if 0 <= s * parts - width < parts), width // parts)
    certain = file.format or (heading and len(rows) < len(table.rows) and size == _WITH_SETS)
    if not certain and not _is_long(lines, size, bool(heading)):
        return None
    if file.lifting is None:
        raise InputError(
            "a table of row, column and shift needs --lifting Z; "
            "if it lists the ones of a full matrix, give --format triplets"
        )
    if len(rows) < len(table.rows):
        file.note("skipped the heading that numbers the lifting sets")
    if size < 3 or width > size * parts or parts > 4:
        raise lines[0].problem("expected a row, a column and a shift, or a shift for each set")
    entries = _side_by_side(lines, size, parts)
    if size == 3:
        order = _order(heading)
        entries = [Line(each.number, [each.cells[i] for i in order]) for each in entries]
        file.note("read as a table of row, column and shift")
    else:
        file, chosen = _lifting_set(file, table, size)
        entries = [Line(each.number, [*each.cells[:2], each.cells[chosen]]) for each in entries]
    return code_of_entries(file, entries)


def _numbers_the_sets(row: TypedRow) -> bool:
    """0 to 7, perhaps after words such as i and j, once for each half."""
    if len(row.text) > 400:
        return False
    numbers = [word for word in row.words if word.isdigit()]
    return numbers in (_SETS, _SETS * 2) and "-" not in row.text


def _names_indices(text: str) -> bool:
    return 0 < len(_ROW.findall(text)) == len(_COLUMN.findall(text))


def _cut(rows: list[TypedRow]) -> list[Line]:
    """Without the columns that are empty throughout."""
    found = [name for name in separators_in(rows) if name != "wide-spaces"]
    lines = [cut(row, found[0]) if found else row.line for row in rows]
    used = sorted({i for line in lines for i, cell in enumerate(line.cells) if cell})
    return [
        Line(line.number, [line.cells[i] for i in used if i < len(line.cells)]) for line in lines
    ]


def _is_long(lines: list[Line], size: int, headed: bool) -> bool:
    if size == 3:
        return headed or len(lines) > 3
    width = max(len(line.cells) for line in lines)
    firsts = [line.cells[0] for line in lines if len(line.cells) == width]
    given = [int(cell) for cell in firsts if cell.isdecimal() and len(cell) < 9]
    repeats = len(set(given)) < len(lines) and given == sorted(given)
    indexed = all(line.words[0].isdigit() and "-1" not in line.words[:2] for line in lines)
    return (headed or size == _WITH_SETS) and repeats and indexed and len(set(given)) > 1


def _side_by_side(lines: list[Line], size: int, parts: int) -> list[Line]:
    """The left part's entries, then the next one's, each of `size` cells."""
    columns: list[list[Line]] = [[] for _ in range(parts)]
    last: list[tuple[int, int] | None] = [None] * parts
    pending: list[str] = []
    for line in lines:
        if parts == 1 and len(line.words) == 1 and not pending:
            pending = line.words
            continue
        cells, pending = pending + (line.words if pending else line.cells), []
        if "" not in cells and len(cells) < size * parts:
            cells = _with_blanks(Line(line.number, cells), size, last)
        for part, column in enumerate(columns):
            entry = (cells[part * size :] + [""] * size)[:size]
            if any(entry):
                column.append(Line(line.number, entry))
                if parts > 1:
                    row = line.integer(entry[0]) if entry[0] else (last[part] or (-1, 0))[0]
                    last[part] = row, line.integer(entry[1])
    if pending:
        raise lines[-1].problem("a row has no column and shift; is the file cut short?")
    return [entry for column in columns for entry in column]


def _with_blanks(line: Line, size: int, last: list[tuple[int, int] | None]) -> list[str]:
    """Spaces do not show which part lacks its row. A row follows the last, and columns rise."""
    ways = []
    for count in range(1, len(last) + 1):
        for blanks in product((False, True), repeat=count):
            if size * count - sum(blanks) != len(line.cells):
                continue
            cells, fits = list(line.cells), True
            for part, blank in enumerate(blanks):
                first = line.integer(cells[part * size])
                if before := last[part]:
                    row_follows = before[0] < 0 or first - before[0] in (0, 1)
                    fits &= first >= before[1] if blank else row_follows
                if blank:
                    cells.insert(part * size, "")
            if fits:
                ways.append(cells)
    if len(ways) != 1:
        raise line.problem(
            f"cannot tell which of its {len(line.cells)} numbers are rows, columns and shifts; "
            "part the cells by commas or tabs"
        )
    return ways[0]


def _order(heading: str) -> list[int]:
    """Where the row, the column and the shift stand."""
    row, column, shift = (name.search(heading) for name in (_ROW, _COLUMN, _SHIFT))
    if not row or not column:
        return [0, 1, 2]
    listed = shift and not re.search("[:(]| by | of | for ", heading)
    places = [row.start(), column.start(), shift.start() if shift and listed else len(heading)]
    return [sorted(places).index(place) for place in places]


def _lifting_set(file: MatrixFile, table: Table, size: int) -> tuple[MatrixFile, int]:
    """The cell that holds the shifts for this Z, and the file with the reduction they need."""
    for heading in table.headings:
        sizes = re.findall(r"\bZc?\W{0,3}([0-9]+)", heading.text, re.I)[: size - 2]
        if len(sizes) == size - 2 and str(file.lifting) in sizes:
            file.note(f"read the shifts under the heading Z = {file.lifting}")
            return file, 2 + sizes.index(str(file.lifting))
    if size != _WITH_SETS:
        raise InputError(
            f"it has {size - 2} columns of shifts; keep one, head them Z=27 and so on, "
            "or give all 8 sets of 5G"
        )
    if file.lifting is None or file.lifting not in NR_LIFTINGS:
        raise InputError(f"{file.lifting} is in none of 5G's 8 sets of shifts; check --lifting")
    chosen = NR_LIFTINGS[file.lifting]
    file.note(
        f"read 5G's lifting set {chosen}, {'scaled' if isinstance(file.reduce, int) else 'mod'} "
        f"{file.lifting}; the table marks no punctured bits, so for 5G's give "
        f"--puncture 0-{2 * file.lifting - 1}"
    )
    return replace(file, reduce=file.reduce or "mod"), 2 + chosen


def code_of_entries(file: MatrixFile, entries: list[Line]) -> Code:
    """From a row, a column and a shift for each circulant."""
    lifting = file.lifting or 1
    shifts = base_rows(file, [Line(each.number, each.cells[2:]) for each in entries])
    cells: dict[tuple[int, int], list[int]] = defaultdict(list)
    lines: dict[tuple[int, int], Line] = {}
    place = None
    for entry, shift in zip(entries, shifts, strict=True):
        if not all(entry.cells[1:]) or not (shift.cells[0] or entry.cells[2] in DASHES):
            raise entry.problem("the column or the shift is missing; fill it in")
        column = entry.integer(entry.cells[1])
        if entry.cells[0]:
            place = entry.integer(entry.cells[0]), column
        elif place and column >= place[1]:
            place = place[0], column
        else:
            raise entry.problem("a row seems to begin here, but has no number; fill it in")
        cells[place] += shift.cells[0]
        if place in lines:
            file.note("took a row and column that come again for a cell with several shifts")
        lines[place] = entry
    rows, columns = (sorted({place[axis] for place in cells}) for axis in (0, 1))
    for kind, found in (("row", rows), ("column", columns)):
        first = first_index(file, kind, found) if found[0] else 0
        if missing := set(range(first, first + len(found))).difference(found):
            raise InputError(f"{kind} {min(missing)} has no entry; {kind}s count from 0 or 1")
    limits.require_size(len(columns) * lifting, len(rows) * lifting)
    blocks: list[list[tuple[int, int]]] = [[] for _ in rows]
    for (row, column), cell in cells.items():
        fit = fitted(file, lines[row, column], tuple(cell), lifting)
        blocks[row - rows[0]] += [(column - columns[0], each) for each in fit]
    return lifted_code(blocks, len(columns), lifting, name=file.name)
