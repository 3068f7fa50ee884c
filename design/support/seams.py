"""Finds a package's implementation of a kind of node, a schedule or a channel by its name."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any


def implementation(package: str, name: str) -> Any:
    """The class in `package`'s file of this name: for `sum_check`, `SumCheck` of `sum_check.py`."""
    return getattr(import_module(f"{package}.{name}"), name.title().replace("_", ""))


def is_implemented(package: str, name: str) -> bool:
    return find_spec(f"{package}.{name}") is not None
