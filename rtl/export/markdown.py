"""The Markdown of the interface sheets."""

import re
from collections.abc import Iterable, Sequence
from textwrap import fill
from typing import Any


def document(paragraphs: Iterable[str]) -> str:
    return "\n\n".join(map(_wrapped, paragraphs)) + "\n"


def bit_range(low: int, bits: int) -> str:
    return f"bit {low}" if bits == 1 else f"bits {low + bits - 1}:{low}"


def layout(message: dict[str, Any]) -> str:
    return (
        f"has {message['bits']} bits: bit {message['bits'] - 1} is set if it is negative, and the "
        f"bits below hold its level, from 0 for the least reliable to {message['levels'] - 1}."
    )


def table(heading: Sequence[object], *rows: Sequence[object]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |" for row in (heading, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(heading), *lines[1:]])


def _wrapped(paragraph: str) -> str:
    if re.match(r"[#|]|```", paragraph):
        return paragraph
    return fill(paragraph, 100, break_long_words=False, break_on_hyphens=False)
