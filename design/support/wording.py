"""Helpers for the text of messages."""


def plural(count: int, noun: str) -> str:
    """The count with its noun, as in `1 table` and `3 tables`."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
