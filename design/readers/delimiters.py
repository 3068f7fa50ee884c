"""Cuts typed rows into cells. Where two signs occur, one parts cells and the other shifts."""

import re
from itertools import compress, pairwise

from ..support.errors import InputError
from .base_matrix_cells import is_empty
from .lines import Line
from .matrix_file import MatrixFile
from .typed_rows import TypedRow

# What parts the cells, by the name that `--format` has for it.
SEPARATORS = {
    "tabs": r"\t",
    "bars": r"\|",
    "ampersands": "&",
    "semicolons": ";",
    "commas": ",",
    "spaces": r"(?<=[^\s,;|&])\s++(?=[^\s,;|&])",
    "wide-spaces": r"(?<=\S)\s{2,}(?=\S)",
    "any-separator": r"[\s,;|&]+",
}
_INSIDE = re.compile(r"[\s,;|&]+")
Grid = list[Line]


def cut(row: TypedRow, separator: str) -> Line:
    cells = re.split(SEPARATORS[separator], row.text)
    plain = {cell: "+".join(filter(None, _INSIDE.split(cell))) for cell in set(cells)}
    return Line(row.number, [plain[cell] for cell in cells])


def separators_in(rows: list[TypedRow]) -> list[str]:
    """Those that every row has between its cells."""
    return [
        name
        for name, pattern in SEPARATORS.items()
        if all(re.search(pattern, row.text.strip(" ")) for row in rows)
    ]


def cut_grid(file: MatrixFile, rows: list[TypedRow]) -> Grid:
    """Rows of equal length, in which an empty cell is an empty block."""
    rows = _without_decimal_commas(file, rows)
    if all(re.fullmatch(r"[\s,;]*[01]{2,}[\s,;]*", row.text) for row in rows):
        return rectangular([Line(row.number, list(row.words[0])) for row in rows])
    if file.format in SEPARATORS:
        return rectangular([cut(row, file.format) for row in rows])
    flat = [row.line for row in rows]
    all_bits = all(set(line.cells) <= {"0", "1"} for line in flat)
    has_empty_cell = any(re.search(r"(^|[,;\t])[,;\t][01]", row.text) for row in rows)
    if all_bits and not _ragged(flat) and not has_empty_cell:
        return flat
    for row in rows:
        if re.search(r"[0-9] \+[0-9]", row.text) and re.search(r"(^| )[1-9]", row.text):
            raise row.line.problem(
                "+ may be a sign or may join two shifts; write 0+5 for one cell, "
                "or give --format spaces for two"
            )
    readings, problems = _readings(rows)
    if readings:
        return _chosen(file, rows, readings)
    if not _ragged(flat):
        if not problems and (_partitioned(rows) or all(map(_has_one_separator, rows))):
            return flat
        raise InputError(
            f"{problems[0] if problems else 'the separators are mixed'}; or, if every separator "
            "parts two cells, give --format any-separator"
        )
    raise problems[0] if problems else _unequal(flat)


def rectangular(lines: Grid) -> Grid:
    marked = any(map(is_empty, {cell for line in lines for cell in line.cells}))
    if not _ragged(lines):
        used = [any(column) for column in zip(*(line.cells for line in lines), strict=True)]
        for line in lines:
            if marked and len(line.words) < sum(used):
                raise line.problem(
                    "a cell is empty, while other empty blocks are marked; fill it in"
                )
        return [Line(line.number, list(compress(line.cells, used))) for line in lines]
    for line in lines:
        if not marked and "" in line.cells[: len(line.words)]:
            raise line.problem(
                "rows with empty cells must be equally long; write -1 for an empty block"
            )
    lines = [Line(line.number, line.words) for line in lines]
    if _ragged(lines):
        raise _unequal(lines)
    return lines


def _ragged(lines: Grid) -> bool:
    return len({len(line.cells) for line in lines}) > 1


def _unequal(lines: Grid) -> InputError:
    width = len(lines[0].cells)
    line = next(line for line in lines if len(line.cells) != width)
    return line.problem(
        f"it has {len(line.cells)} entries, but line {lines[0].number} has {width}; "
        "all rows must be equally long"
    )


def _readings(rows: list[TypedRow]) -> tuple[dict[str, Grid], list[InputError]]:
    readings: dict[str, Grid] = {}
    problems = []
    spaced = any(" " in row.text.strip() for row in rows)
    for name in separators_in(rows)[:-1]:
        if name.endswith("spaces") and not spaced:
            continue
        lines = [cut(row, name) for row in rows]
        cells = {cell for line in lines for cell in line.cells}
        if any(is_empty(part) for cell in cells if "+" in cell for part in cell.split("+")):
            continue
        try:
            grid = rectangular(lines)
        except InputError as problem:
            if name != "wide-spaces" and min(len(line.words) for line in lines) > 1:
                problems.append(problem)
            continue
        if len(grid[0].cells) > 1 and grid not in readings.values():
            readings[name] = grid
    return readings, problems


def _chosen(file: MatrixFile, rows: list[TypedRow], readings: dict[str, Grid]) -> Grid:
    if "tabs" in readings:
        return readings["tabs"]
    if "bars" in readings and all(row.text.lstrip().startswith("|") for row in rows):
        return readings["bars"]
    flat = [row.line for row in rows]
    if _partitioned(rows) and not _ragged(flat) and flat not in readings.values():
        readings["any-separator"] = flat
    weights = {
        name: {cell.count("+") + 1 for line in grid for cell in line.words}
        for name, grid in readings.items()
    }
    # Every cell has equally many shifts: under the wrong separator, the end cells would not.
    even = [n for n in readings if len(weights[n]) == 1 and len(readings[n][0].cells) > len(rows)]
    if "any-separator" in readings:
        names = [name for name in even if name != "any-separator"] or list(readings)
    elif {"spaces", "wide-spaces"} <= set(readings):
        by_chance = _is_aligned(rows) and "wide-spaces" not in even
        names = ["spaces"] if by_chance else ["spaces", "wide-spaces"]
    else:
        least = min(map(max, weights.values()))
        names = even or [name for name in readings if max(weights[name]) == least]
    if len(names) > 1:
        ways = (f"{len(readings[n][0].cells)} cells with --format {n}" for n in names)
        raise flat[0].problem(f"this can be read as {', or as '.join(ways)}; choose one")
    if others := [name for name in readings if name not in (names[0], "wide-spaces")]:
        file.note(f"took {names[0]} to part the cells; the other reading is --format {others[0]}")
    if names == ["spaces"]:
        _require_no_blanks(rows, readings["spaces"])
    return readings[names[0]]


def _is_aligned(rows: list[TypedRow]) -> bool:
    spans = [[word.span() for word in re.finditer(r"\S+", row.text)] for row in rows]
    return any(len({tuple(span[end] for span in row) for row in spans}) == 1 for end in (0, 1))


def _has_one_separator(row: TypedRow) -> bool:
    return len({gap.strip() for gap in _INSIDE.findall(row.text.strip(" \t,;|"))}) <= 1


def _partitioned(rows: list[TypedRow]) -> bool:
    """Whether bars run down the matrix, as between information and parity."""
    parts = {
        tuple(len(_INSIDE.split(part.strip(" |"))) for part in re.split(r"\s\|\s", row.text))
        for row in rows
    }
    return len(parts) == 1 and len(sizes := parts.pop()) > 1 and max(sizes) > 1


def _require_no_blanks(rows: list[TypedRow], grid: Grid) -> None:
    """In aligned columns a blank may be an empty block, which counting words would not see."""
    if any(is_empty(cell) for line in grid for cell in set(line.cells)):
        return
    if len({gap for row in rows for gap in re.findall(r"(?<=\w) +(?=\w)", row.text)}) < 2:
        return
    spans = sorted({word.span() for row in rows for word in re.finditer(r"\S+", row.text)})
    columns = 1 + sum(left[1] < right[0] for left, right in pairwise(spans))
    if columns > len(grid[0].cells) and all("   " in row.text for row in rows[1:-1] or rows[:1]):
        raise grid[0].problem(
            f"the entries stand in {columns} columns, but a row has {len(grid[0].cells)}; write -1 "
            "for each empty block, or give --format spaces if the blanks mean nothing"
        )


def _without_decimal_commas(file: MatrixFile, rows: list[TypedRow]) -> list[TypedRow]:
    """If all numbers end in ,0 and one is 0,0 or -1,0, they cannot be pairs of shifts."""
    words: set[str] = set()
    for row in rows:
        words.update(row.text.replace(";", " ").split())
        if not all(re.fullmatch("-?[0-9]+,0+", word) for word in words):
            return rows
    if not any(re.fullmatch("(0|-1),0|.*,00+", word) for word in words):
        return rows
    file.note("took the commas for decimal commas")
    return [TypedRow(row.number, re.sub(",0+", "", row.text)) for row in rows]
