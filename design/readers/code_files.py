"""A code from whatever the user has."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ..codes.code import Code
from ..codes.facts import oddities
from ..record.design_file import load_design
from ..standards.catalog import built_in_code, family_names
from ..support import limits
from ..support.errors import InputError, warn
from ..support.files import PathLike, read_bytes
from .compressed import unpacked
from .formats import FORMATS, read_matrix
from .grids import code_of_array
from .lines import naming
from .matrix_file import MatrixFile


class Reading(NamedTuple):
    """A code, and what was skipped, transposed or assumed to get it."""

    code: Code
    notes: list[str]


def load_code(
    source: PathLike | Any,
    *,
    lifting: int | None = None,
    punctured: Iterable[int] = (),
    shortened: Iterable[int] = (),
    format: str | None = None,
    length: int | None = None,
    reduce: str | int | None = None,
    transpose: bool = True,
) -> Code:
    """A code from a file, a built-in name, or a NumPy or SciPy array.

    Whatever is skipped, transposed or assumed raises an `InputWarning`.

    Parameters
    ----------
    lifting
        The circulants' size Z. A base matrix needs it; in a full matrix it is found.
    punctured, shortened
        Columns, counted from 0, that are not sent, besides those that the source marks.
    format
        The file's format, where its content does not tell.
    length
        The number of columns, for a format that does not state it.
    reduce
        How a base matrix's shifts are fitted to Z: "mod", or the size Z0 that they were given
        for, which makes a shift floor(shift Z / Z0).
    transpose
        Whether a file with more rows than columns is read as transposed. An array in memory
        never is.
    """
    options = {"format": format, "length": length, "reduce": reduce, "transpose": transpose}
    return read_code(source, lifting, punctured, shortened, **options).code


def read_code(
    source: PathLike | Any,
    lifting: int | None = None,
    punctured: Iterable[int] = (),
    shortened: Iterable[int] = (),
    *,
    reduce: Any = None,
    **options: Any,
) -> Reading:
    """`load_code`, with its notes."""
    file = MatrixFile(Path(), b"", "code", lifting, reduce=_reduction(reduce), **options)
    _require_valid(file)
    label = f"{source}: " if isinstance(source, str | os.PathLike) else ""
    if not label:
        code = code_of_array(replace(file, transpose=False), source)
    elif not os.path.isfile(source) and (members := family_names(str(source))):  # noqa: PTH113
        raise InputError(
            f"{source} is a family, and one code is needed here; name one, as {members[-1]}"
        )
    elif not os.path.isfile(source) and (built_in := built_in_code(str(source))):  # noqa: PTH113
        code = built_in
    elif not os.path.lexists(source):
        raise InputError(
            f"{source} is neither a file nor a built-in code; `ldpcgen codes` lists those"
        )
    else:
        code = _from_file(Path(source), file)
    if lifting not in (None, code.lifting or 1) and lifting != code.blocks.lifting:
        size = code.blocks.lifting if code.blocks.lifting > 1 else None
        raise InputError(f"{label}the code's lifting size is {size}, not {lifting}; drop --lifting")
    for note in file.notes:
        warn(label + note)
    for name, flag, given in (
        ("format", "--format", file.format),
        ("length", "--length", file.length not in (None, code.n)),
        ("reduce", "--reduce", file.reduce),
        ("transpose", "--no-transpose", not file.transpose),
    ):
        if given and name not in file.used:
            warn(f"{label}{flag} has no effect on this code")
    return Reading(_with_unsent(code, punctured, shortened), file.notes)


def _reduction(reduce: str | int | None) -> Literal["mod"] | int | None:
    if reduce is None:
        return None
    if str(reduce).lower() == "mod":
        return "mod"
    if not re.fullmatch("[1-9][0-9]{0,8}", str(reduce)):
        raise InputError(
            f"cannot use --reduce {reduce}; give mod, or the lifting size that the shifts are for"
        )
    return int(reduce)


def _require_valid(file: MatrixFile) -> None:
    if file.lifting is not None:
        limits.require_range("the lifting size", file.lifting, 1, limits.MAX_ROWS)
    if file.length is not None:
        limits.require_range("the length", file.length, 2, limits.MAX_COLUMNS)
    if file.format is not None and file.format not in FORMATS:
        raise InputError(f"there is no format {file.format}; choose from {', '.join(FORMATS)}")


def _from_file(path: Path, options: MatrixFile) -> Code:
    # A file name need not be valid Unicode, but a design file's text must be.
    name = path.stem.encode(errors="replace").decode()
    file = replace(options, path=path, data=read_bytes(path), name=name)
    with naming(path):
        file = unpacked(file)
    # Without its zero bytes, for UTF-16.
    if re.search(rb'"format":\s*"ldpcgen-', file.data.replace(b"\0", b"")):
        return load_design(path).code
    file.used.add("format")
    with naming(path):
        code = read_matrix(file)
    for oddity in oddities(code):
        file.note(f"this is hardly a code: {oddity}; check the file, --format and --lifting")
    return code


def _with_unsent(code: Code, punctured: Iterable[int], shortened: Iterable[int]) -> Code:
    punctured, shortened = {*code.punctured, *punctured}, {*code.shortened, *shortened}
    if len(punctured) + len(shortened) == len(code.punctured + code.shortened):
        return code
    valid = Code.from_checks(code.n, code.checks, punctured=punctured, shortened=shortened)
    return code.model_copy(update={"punctured": valid.punctured, "shortened": valid.shortened})
