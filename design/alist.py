"""MacKay's alist format."""

from pathlib import Path

from . import limits
from .code import Code
from .errors import InputError
from .files import PathLike, read_text


def read_alist(path: PathLike) -> Code:
    """The code in an alist file, with or without zero padding and comments."""
    lines = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        try:
            if values := [int(word) for word in line.partition("#")[0].split()]:
                lines.append(values)
        except ValueError:
            raise InputError(f"{path}, line {number}: expected whole numbers") from None
    if len(lines) < 4 or len(lines[0]) != 2:
        raise InputError(f"{path} does not begin with an alist header")
    n, m = lines[0]
    limits.require_size(n, m)
    if len(lines) != 4 + n + m:
        raise InputError(f"{path} has {len(lines) - 4} lists, but its header promises {n + m}")
    lists = [[index - 1 for index in line if index] for line in lines[4:]]
    by_column = {(row, column) for column, rows in enumerate(lists[:n]) for row in rows}
    if by_column != {(row, column) for row, columns in enumerate(lists[n:]) for column in columns}:
        raise InputError(f"{path}: the column lists disagree with the row lists")
    return Code.from_checks(n, lists[n:], name=Path(path).stem)
