"""A design's tables as rows of planes, in which each lane finds its own iteration's numbers."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ldpcgen.design import Design
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Bytes, Indices, Ints


class TableRows:
    """Assigns rows to tables. Equal tables share their rows, which spares the cache."""

    def __init__(self) -> None:
        self._rows: list[Bytes] = []
        self._starts: dict[bytes, int] = {}
        self.count = 0

    def add(self, numbers: Ints, width: int) -> Indices:
        """The first row of each class's table. `numbers` are by iteration, class and entry."""
        starts = []
        for table in numbers.swapaxes(0, 1):
            rows = (table[:, None] >> np.arange(width)[:, None] & 1).reshape(len(table), -1)
            patterns = np.packbits(rows, axis=0, bitorder="little")
            starts.append(self._starts.setdefault(patterns.tobytes(), self.count))
            if starts[-1] == self.count:
                self._rows.append(patterns)
                self.count += patterns.shape[1]
        return indices(starts)

    def patterns(self) -> Bytes:
        return np.ascontiguousarray(np.hstack(self._rows))


class ScaledQuantizers(NamedTuple):
    """Quantizers as the kernels apply them. Each iteration's values are multiplied by its `scale`.
    A sum plus its offset, without its `shift` low bits, has the level of the `floors` that it
    exceeds. Where the floors are just 0, 1, 2 and so on, `width` is 0."""

    scale: Ints
    offsets: Ints
    shift: int
    floors: Ints
    width: int

    @classmethod
    def of(cls, tables: NodeTables) -> Self:
        offsets = tables.rounding[..., None]
        bounds = tables.thresholds + offsets
        scale, shift = np.ones((len(bounds), 1, 1), np.int64), 0
        if tables.shift.size:
            # Scaled to one shift for all iterations, lanes need no shifts of their own.
            steps = bounds.min(axis=(1, 2), keepdims=True)
            scale, shift = steps.max() // steps, width_of(steps) - 1
        floors = (bounds * scale >> shift) - 1
        width = 0 if (floors == np.arange(tables.levels - 1)).all() else width_of(floors)
        return cls(scale, offsets * scale, shift, floors, width)


def offset_levels(design: Design) -> Ints:
    """Each level less the offset of offset min-sum."""
    return np.maximum(np.arange(design.levels) - design.stages[0].check.offset, 0)


def linear_shift(tables: Ints) -> int:
    """The s for which every table's values are `level << s`, or else -1."""
    shift = width_of(tables[..., :2]) - 1
    return shift if (tables == np.arange(tables.shape[-1]) << shift).all() else -1


def indices(values: ArrayLike) -> Indices:
    return np.array(values, np.uint32)


def width_of(*arrays: Ints) -> int:
    return max(1, *(int(array.max(initial=0)).bit_length() for array in arrays))
