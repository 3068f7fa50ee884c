"""AFF3CT's `.qc` format."""

from ..codes.code import Code
from ..support import limits
from .base_matrix_cells import base_rows
from .delimiters import cut_grid
from .grids import code_of_base, is_binary
from .lines import naming
from .matrix_file import MatrixFile
from .typed_rows import typed_table


def read_qc(file: MatrixFile) -> Code | None:
    """A header of block columns, block rows and Z; the shifts; and perhaps a row of flags, in
    which 0 marks a punctured block column."""
    first, *body = typed_table(file).rows
    head = first.line
    sized = len(head.cells) == 3 and all(cell.isdigit() for cell in head.cells)
    named = file.format == "qc" or (file.suffix == ".qc" and (file.lifting is None or sized))
    # With empty cells, a base matrix's first row may have only three numbers too.
    gaps = any(first.text.strip(" \t,;").count(sign) > 2 for sign in "\t,;")
    if not named and (not sized or gaps or all(len(row.words) <= 3 for row in body[:3])):
        return None
    if len(head.words) != 3:
        raise head.problem("a .qc file begins with three numbers: block columns, block rows and Z")
    columns, count, lifting = head.integers()
    if not named and len(body) not in (count, count + 1, columns, columns + 1) and file.lifting:
        return None
    with naming(f"line {head.number}"):
        limits.require_range("the lifting size", lifting, 1, limits.MAX_ROWS)
        limits.require_size(max(columns, count) * lifting, min(columns, count) * lifting)
    lines = cut_grid(file, body) if body else []
    if lines and count > columns and len(lines[0].cells) == count:
        columns, count = count, columns
        file.note("took the header for rows, columns and Z")
    if lines and len(lines[0].cells) != columns:
        raise lines[0].problem(
            f"it has {len(lines[0].cells)} entries, but the header promises {columns}"
        )
    if len(lines) < count:
        raise [head, *lines][-1].problem(
            f"the file ends after {len(lines)} rows, but its header promises {count}; "
            "is it cut short?"
        )
    rows, flags = base_rows(file, lines[:count]), base_rows(file, lines[count:])
    if len(flags) > 1 or not is_binary(flags):
        raise flags[-1].line.problem(
            f"after the header's {count} rows, only one row of puncturing flags, 0 or 1, may follow"
        )
    punctured = [i for row in flags for i, sent in enumerate(row.cells) if sent == (0,)]
    if file.reduce and file.lifting:
        lifting = file.lifting
    return code_of_base(file, rows, lifting, punctured)
