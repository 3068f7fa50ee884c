"""The parity flag and iteration count of each frame, as `decode` reports them."""

from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any

from .terminal import Paragraph

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ldpcgen.sim import Decoded

_MAX_TABLE_ROWS = 20
_COLUMNS = ("frame", "parity_ok", "iterations", "erased")


class FrameResults:
    """Counts all frames, writes them to `csv`, and keeps them only if they are to be printed."""

    def __init__(self, csv: IO[bytes] | None, keep_all: bool) -> None:
        self._csv, self._keep_all = csv, keep_all
        self.count = self.passed = self.erased = self.iterations = 0
        self.columns: dict[str, list[int]] = {name: [] for name in _COLUMNS[1:]}
        if csv:
            csv.write(",".join(_COLUMNS).encode() + b"\n")

    def add(self, result: "Decoded", erased: "NDArray[Any]") -> None:
        columns = [each.tolist() for each in (result.parity_ok, result.iterations, erased)]
        if self._csv:
            rows = enumerate(zip(*columns, strict=True), self.count)
            self._csv.writelines(b"%d,%d,%d,%d\n" % (frame, *row) for frame, row in rows)
        self.count += len(erased)
        self.passed += int((result.parity_ok & ~erased).sum())
        self.erased += int(erased.sum())
        self.iterations += int(result.iterations.sum())
        if self._keep_all or self.count <= _MAX_TABLE_ROWS:
            for stored, column in zip(self.columns.values(), columns, strict=True):
                stored += column

    def paragraphs(self, how_read: str) -> Iterator[Paragraph]:
        if self.count <= _MAX_TABLE_ROWS:
            rows = enumerate(zip(*self.columns.values(), strict=True))
            yield [["frame", "checks", "iterations"]] + [
                [str(frame), "erased" if erased else "hold" if ok else "fail", str(iterations)]
                for frame, (ok, iterations, erased) in rows
            ]
        yield f"{self.passed} of {self.count} frames satisfy every check, {how_read}."
        if self.erased:
            yield f"Erased frames, {self.erased} here, do not count as satisfying them."
        yield f"A frame took {self.iterations / self.count:.2f} iterations on average."
