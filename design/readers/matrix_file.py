"""What the reader of each format is given, and how it makes a code of the ones that it finds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, TypeVar

from ..codes.circulants import find_lifting
from ..codes.code import Code
from ..support import limits
from ..support.errors import InputError
from ..support.files import as_text
from .lines import Line, skipped, titles_and_lines

TRANSPOSED = "read as transposed"
# No-break space, dashes and quotes, as Word and Excel save them.
_WINDOWS_SIGNS = b"\xa0\x96\x97\x91\x92\x93\x94"
_Parsed = TypeVar("_Parsed")


@dataclass(frozen=True)
class MatrixFile:
    """A reader that heeds `length`, `reduce` or `transpose` adds that name to `used`."""

    path: Path
    data: bytes
    name: str
    lifting: int | None = None
    format: str | None = None
    length: int | None = None
    reduce: Literal["mod"] | int | None = None
    transpose: bool = True
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    _parsed: dict[object, Any] = field(default_factory=dict, init=False)

    def note(self, text: str) -> None:
        """Tell the user, in one line, what was skipped, transposed or assumed."""
        if text not in self.notes:
            self.notes.append(text)

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @cached_property
    def text(self) -> str:
        text = as_text(self.data, self.path)
        if "\ufffd" in text and all(b < 128 or b in _WINDOWS_SIGNS for b in set(self.data)):
            text = as_text(self.data.decode("cp1252").encode(), self.path)
        limits.require_range("the number of lines", text.count("\n"), 0, 3 * limits.MAX_EDGES)
        return text

    def parsed(self, parse: Callable[[str], _Parsed]) -> _Parsed:
        """`parse` of the text, done once for all the readers that try the file."""
        if parse not in self._parsed:
            self._parsed[parse] = parse(self.text)
        result: _Parsed = self._parsed[parse]
        return result

    @property
    def lines(self) -> list[Line]:
        """The lines of numbers. The titles above them are noted."""
        titles, lines = self.parsed(titles_and_lines)
        if not lines:
            raise InputError("it holds no numbers; check the path")
        if titles:
            self.note(skipped(titles))
        return lines

    @property
    def widths(self) -> list[int]:
        """How many words the first lines have."""
        return [len(line.words) for line in self.parsed(titles_and_lines)[1][:4]]


def code_of_ones(file: MatrixFile, n: int, rows: list[list[int]]) -> Code:
    """From each row's columns, counted from 0. A tall matrix is transposed, unless forbidden."""
    if len(rows) > n:
        file.used.add("transpose")
    if len(rows) > n and file.transpose:
        file.note(
            f"{TRANSPOSED}, since it has {len(rows)} rows and only {n} columns; "
            "if the rows are the checks, give --no-transpose"
        )
        columns: list[list[int]] = [[] for _ in range(n)]
        for row, ones in enumerate(rows):
            for column in ones:
                columns[column].append(row)
        n, rows = len(rows), columns
    rows = [sorted(row) for row in rows]
    size = find_lifting(n, rows) if file.lifting is None else file.lifting
    try:
        return Code.from_checks(n, rows, name=file.name, lifting=None if size == 1 else size)
    except InputError:
        # The given size may be that of circulants which only a permutation shows.
        code = Code.from_checks(n, rows, name=file.name) if file.lifting else None
        if code and code.blocks.lifting == size:
            return code
        raise
