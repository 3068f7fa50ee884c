"""A wide matrix as MATLAB and Octave display it, a block of columns at a time."""

import re

from .lines import Line

_HEADING = re.compile(r"\s*Columns? ([0-9]{1,9})(?: (?:through|and) ([0-9]{1,9}))?:?\s*")
_PROMPT = re.compile(r"\s*>>")


def side_by_side(text: str) -> str:
    """Joins the later blocks' rows to the first one's, which keep their line numbers."""
    if "Column" not in text:
        return text
    lines = text.split("\n")
    starts = [(at, found) for at, line in enumerate(lines) if (found := _HEADING.fullmatch(line))]
    if len(starts) < 2:
        return text
    rows: dict[int, list[str]] = {}
    columns = 0
    ends = [at for at, _ in starts[1:]] + [len(lines)]
    for (start, heading), end in zip(starts, ends, strict=True):
        first, last = int(heading[1]), int(heading[2] or heading[1])
        block = {
            at: words
            for at in range(start + 1, end)
            if (words := lines[at].split()) and not _PROMPT.match(lines[at])
        }
        rows = rows or {at: [] for at in block}
        widths = set(map(len, block.values()))
        if first != columns + 1 or len(block) != len(rows) or widths != {last - columns}:
            raise Line(start + 1, []).problem(
                f"expected {len(rows)} rows of the columns from {columns + 1}, as many as the "
                "heading says; paste the whole matrix, and nothing after it"
            )
        for row, words in zip(rows.values(), block.values(), strict=True):
            row += words
        columns = last
    joined = [" ".join(rows.get(at, ())) for at in range(starts[0][0], starts[1][0])]
    return "\n".join(lines[: starts[0][0]] + joined)
