"""The Markdown of the interface sheets."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from textwrap import fill


def document(paragraphs: Iterable[str]) -> str:
    return "\n\n".join(map(_wrapped, paragraphs)) + "\n"


def bit_range(low: int, bits: int) -> str:
    return f"bit {low}" if bits == 1 else f"bits {low + bits - 1}:{low}"


def ranges(values: Sequence[int]) -> str:
    """As in `0-63, 100`, or `1, 3, ..., 95`."""
    if len(values) > 3 and list(values) == list(range(values[0], values[-1] + 1, 2)):
        return f"{values[0]}, {values[1]}, ..., {values[-1]}"
    runs = ([v for _, v in run] for _, run in groupby(enumerate(values), lambda p: p[1] - p[0]))
    texts = (f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)
    return ", ".join(texts) or "none"


def table(heading: Sequence[object], *rows: Sequence[object]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (heading, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(heading), *lines[1:]])


def _wrapped(paragraph: str) -> str:
    if re.match(r"[#|]|```", paragraph):
        return paragraph
    return fill(paragraph, 100, break_long_words=False, break_on_hyphens=False)
