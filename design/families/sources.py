"""The codes of a family, from its name or from a list of names and files."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..codes.code import Code
from ..readers.code_files import load_code
from ..standards.catalog import families_with_rows, family_names
from ..support.errors import InputError
from ..support.files import PathLike

_MOST_CODES = 255


class Codes(NamedTuple):
    """A family's name and codes. With `has_rows`, as in 5G, a frame chooses rows and filler
    bits."""

    name: str
    codes: list[Code]
    has_rows: bool = False


def names_a_family(source: str) -> bool:
    return not os.path.lexists(source) and ("," in source or family_names(source) is not None)


def read_codes(
    sources: str | Sequence[PathLike | Code], load: Callable[[str], Code] = load_code
) -> Codes:
    """Load a family's codes from a list, or text with commas, of families, codes and files."""
    items = [each.strip() for each in sources.split(",")] if isinstance(sources, str) else sources
    codes: list[Code] = []
    for item in items:
        if isinstance(item, Code):
            codes.append(item)
        elif item == "":
            raise InputError("the list of codes has an empty item; remove the spare comma")
        else:
            names = None if os.path.isfile(item) else family_names(str(item))  # noqa: PTH113
            codes += map(load, names or [str(item)])
    if not 1 <= len(codes) <= _MOST_CODES:
        raise InputError(f"a family has 1 to {_MOST_CODES} codes, not {len(codes)}")
    name, count = Counter(code.name for code in codes).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} codes are named {name}; list each once, or rename a file")
    family_name = str(items[0]).lower() if len(items) == 1 and len(codes) > 1 else None
    return Codes(family_name or f"{len(codes)} codes", codes, family_name in families_with_rows())
