"""Which `--format` to suggest for a file of indices, which nothing marks as one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..standards.dvb import GROUP
from ..support.errors import InputError
from .indices import index_lines
from .matrix_file import MatrixFile

# Two indices and a 1, as no base matrix is written: all its shifts would be 1.
_ONE = re.compile(r'^[ \t("]*[0-9]+[ \t,;"]+[0-9]+[ \t,;)"]+1(?:\.0*)?[ \t,;"]*$', re.M)
_TRIPLETS = "it looks like a row and a column for each one; if so, give --format triplets"


@contextmanager
def suggesting_a_format(file: MatrixFile) -> Iterator[None]:
    """Puts the likely cause before the refusal of a reader that the file was not meant for."""
    if file.format or file.suffix in (".alist", ".qc") or not _is_unmarked_text(file):
        yield
        return
    if file.lifting and _has_only_ones(file.text):
        raise InputError(f"{_TRIPLETS}, or --format long-table if every shift is 1")
    try:
        yield
    except InputError as error:
        if advice := _suggestion(file):
            raise InputError(f"{advice}. Otherwise, {error}") from None
        raise


def _is_unmarked_text(file: MatrixFile) -> bool:
    try:
        return not re.search("MatrixMarket|[#%] type:", file.text[:4096], re.I)
    except InputError:
        return False


def _has_only_ones(text: str) -> bool:
    ones = _ONE.findall(text)
    lines = len(re.findall(r'^[ \t(",;]*[0-9]', text, re.M))
    return len(ones) >= max(8, lines - 1) and any(re.search("[2-9]", one) for one in ones)


def _suggestion(file: MatrixFile) -> str | None:
    try:
        rows = [values for _, values in index_lines(replace(file, notes=[]), file.text)]
    except InputError:
        return None
    # The first line may be a size.
    body = rows[1:]
    values = {value for row in rows for value in row}
    if len(body) < 4 or min(values) < 0 or max(values) < 2 or min(map(len, body)) < 2:
        return None
    widths = [len(row) for row in body]
    if len(set(widths)) == 1 and all(row[2:] in ([], [0], [1]) for row in body):
        return _TRIPLETS
    if any(len(set(row) - {0}) < len(row) - row.count(0) for row in body):
        return None
    if len(values) >= max(values) > max(len(body), *widths):
        return "it looks like the columns of each row's ones; if so, give --format row-lists"
    if max(values) >= GROUP and len(set(widths)) > 1:
        return "it looks like DVB's parity addresses; if so, give --format dvb --length N"
    return None
