"""A channel by its name, or from a file of raw values with the bits that were sent."""

import csv
import io
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..channels.fitting import fitted_channel
from ..channels.model import BUILT_IN, ChannelModel
from ..support.errors import InputError, warn
from ..support.files import PathLike, as_text, read_bytes
from ..support.jit import Bytes, Floats
from .arrays import array_variables, is_array_file, listed
from .lines import Line, naming, skipped, titles_and_lines

_BIT_NAME = re.compile(r"(?<![a-z])(bits?|sent|tx|written|transmitted)(?![a-z])", re.I)
_VALUE_NAME = re.compile(r"llr|level|value|read|rx|received", re.I)
_HEAD_LINES = 200
_Columns = list[tuple[str, Any]]


def channel_model(source: PathLike | ChannelModel) -> ChannelModel:
    if isinstance(source, ChannelModel):
        return source
    if source in BUILT_IN:
        return ChannelModel.model_validate({"name": source})
    if not (Path(source).suffix or os.path.exists(source)):  # noqa: PTH110
        raise InputError(
            f"there is no channel or file {str(source)[:80]!r}; choose from "
            f"{', '.join(BUILT_IN)}, or name a file of samples"
        )
    data = read_bytes(source)
    text = None if is_array_file(data, Path(source).suffix) else as_text(data, source)
    with naming(source):
        columns = _array_columns(data) if text is None else _text_columns(text)
        return fitted_channel(*_values_and_bits(columns))


def _array_columns(data: bytes) -> _Columns:
    named = {
        name: each
        for name, each in array_variables(data).items()
        if isinstance(each, np.ndarray) and each.size > 1
    }
    if len(named) == 1:
        (table,) = named.values()
        if table.ndim == 2 and 2 in table.shape:
            return [("", column) for column in (table.T if table.shape[1] == 2 else table)]
    if len(named) != 2 or len({each.squeeze().shape for each in named.values()}) > 1:
        shapes = listed([f"{name} {each.shape}" for name, each in named.items()]) or "none"
        raise InputError(
            "it must hold the values and the bits as two real arrays of one shape, or as the two "
            f"columns of one; it has {shapes}"
        )
    return [(name, each.ravel()) for name, each in named.items()]


def _text_columns(text: str) -> _Columns:
    rows = _without_other_columns(text.split("\n"))
    titles, head = titles_and_lines("\n".join(rows[:_HEAD_LINES]))
    table = _plain_table(rows, head)
    if table is None:
        titles, lines = titles_and_lines("\n".join(rows))
        if not lines:
            raise InputError("it holds no numbers; check the path")
        numbers = [line.reals() for line in lines]
        for line, row in zip(lines, numbers, strict=True):
            if len(row) != len(numbers[0]) or len(row) < 2:
                raise line.problem("each line must have a value and the bit that was sent")
        table = np.array(numbers)
    names = [""] * table.shape[1]
    if titles and (found := _names(rows[titles[-1].number - 1], titles[-1], len(names))):
        names, titles = found, titles[:-1]
    if titles:
        warn(skipped(titles))
    columns = list(zip(names, table.T, strict=True))
    is_counted = len(columns) == 3 and (np.diff(table[:, 0]) == 1).all()
    return columns[1:] if is_counted else columns


def _without_other_columns(rows: list[str]) -> list[str]:
    """If the first line names one column of bits and one of values, among more."""
    separator = max(",;\t", key=rows[0].count)
    names = rows[0].split(separator)
    bits = [at for at, name in enumerate(names) if _means_bits(name)]
    values = [at for at, name in enumerate(names) if _VALUE_NAME.search(name)]
    if len(names) > 2 and len(bits) == len(values) == 1:
        with suppress(csv.Error):
            return [
                ";".join(cells[at] for at in (*values, *bits) if at < len(cells))
                for cells in csv.reader(rows, delimiter=separator)
            ]
    return rows


def _means_bits(name: str) -> bool:
    return bool(_BIT_NAME.search(name) and not _VALUE_NAME.search(name))


def _names(row: str, header: Line, count: int) -> list[str] | None:
    """One for each column, if the line is a header. A name may have spaces."""
    choices = re.split("[,;\t]", row), header.words
    return next((names for names in choices if len(names) == count), None)


def _plain_table(rows: list[str], head: list[Line]) -> Floats | None:
    """The quick way, if it reads the first lines as the careful one does."""
    if head:
        body = "\n".join(rows[head[0].number - 1 :])
        separator = next((each for each in ";," if each in rows[head[0].number - 1]), None)
        with suppress(ValueError):
            table = np.loadtxt(io.StringIO(body), delimiter=separator, comments=None, ndmin=2)
            if table.shape[1] > 1 and table[: len(head)].tolist() == [x.reals() for x in head]:
                return table
    return None


def _values_and_bits(columns: _Columns) -> tuple[Floats, Bytes]:
    """A name tells which are the bits. Without one, only the bits may be all 0 or 1."""
    if len(columns) != 2:
        raise InputError(
            f"it has {len(columns)} columns; keep only the value and the bit that was sent, and "
            "write 1.5, not 1,5"
        )
    binary = [bool(np.isin(column, (0, 1)).all()) for _, column in columns]
    named = [_means_bits(name) for name, _ in columns]
    marks = named if sum(named) == 1 else binary
    if all(marks):
        raise InputError("both columns hold only 0 and 1; name that of the sent bits `bit`")
    place = marks.index(True) if any(marks) else 0
    if not binary[place]:
        raise InputError("the bits that were sent must all be 0 or 1; check their column")
    values = columns[1 - place][1].astype(np.float64)
    if np.isnan(values).any():
        raise InputError(f"sample {np.isnan(values).argmax()} (from 0) is not a number; delete it")
    # An infinite LLR is as sure as the surest.
    finite = values[abs(values) < 1e100]
    values = np.clip(values, *((finite.min(), finite.max()) if len(finite) else (-1, 1)))
    return values, columns[place][1].astype(np.uint8)
