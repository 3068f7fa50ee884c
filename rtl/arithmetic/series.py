"""Table entries that change from one iteration to the next.

A node does not hold its tables. Bits that never change are constants in its logic; the rest come
in through its `tables` port, from one memory that all nodes share.
"""

from collections.abc import Iterable, Sequence

from amaranth.hdl import Cat, Const, Value

from ldpcgen.design.record.tables import as_rows
from ldpcgen.design.support.jit import Ints

from ..circuit.block import Block, Body
from ..circuit.ports import Input, Output
from .logic import look_up, select

# One table entry's value in each iteration.
Series = tuple[int, ...]
# A table: a series for each entry.
SeriesTable = tuple[Series, ...]


def series_of(array: Ints) -> SeriesTable:
    """From a table for each iteration to a series for each entry."""
    return as_rows(array.reshape(len(array), -1).T)


def largest(table: SeriesTable) -> int:
    return max(map(max, table))


class TableBits:
    """The layout of a `tables` port: the distinct `columns`, which are series of a single bit."""

    def __init__(self, series: Iterable[Series]) -> None:
        columns = (column for numbers in series for column in _columns(numbers))
        self.columns = list(dict.fromkeys(c for c in columns if any(c) and not all(c)))
        self._position = {column: index for index, column in enumerate(self.columns)}

    def __len__(self) -> int:
        return len(self.columns)

    def value(self, port: Value, numbers: Series) -> Value:
        """The current value of one of the series."""
        bits: Value = Cat(
            port[self._position[column]] if column in self._position else Const(column[0], 1)
            for column in _columns(numbers)
        )
        return bits

    def look_up(self, port: Value, table: SeriesTable, index: Value) -> Value:
        return select(index, [self.value(port, numbers) for numbers in table])

    def pick(self, word: Sequence[int], columns: Iterable[Series]) -> list[int]:
        """The wires of a `word` that carry some of the columns."""
        return [word[self._position[column]] for column in columns]

    def word(self, iteration: int) -> int:
        """What the port must carry in an iteration."""
        return sum(column[iteration] << bit for bit, column in enumerate(self.columns))


class TableNumber(TableBits):
    """A `tables` port that carries the number of one of a few tables, and none of its bits.

    With many levels that is smaller: a bit of a value is one LUT of the level and the number.
    """

    def __init__(self, table: SeriesTable) -> None:
        by_address = list(zip(*table, strict=True))
        self._tables = list(dict.fromkeys(by_address))
        super().__init__([])
        if len(self._tables) > 1:
            self.columns = _columns(tuple(map(self._tables.index, by_address)))

    def look_up(self, port: Value, table: SeriesTable, index: Value) -> Value:
        tables = (self._tables[min(at, len(self._tables) - 1)] for at in range(1 << len(self)))
        values = [value for each in tables for value in each]
        return look_up(Cat(index[: (len(table) - 1).bit_length()], port), values)


def _columns(numbers: Series) -> list[Series]:
    width = max(max(numbers).bit_length(), 1)
    return [tuple(number >> bit & 1 for number in numbers) for bit in range(width)]


class TableMemory(Block):
    """The ROM for those bits of the nodes' tables that change with the iteration."""

    role = "tables"
    latency = 1

    def __init__(self, layout: TableBits) -> None:
        self._words = [layout.word(address) for address in range(len(layout.columns[0]))]
        super().__init__(
            address=Input(range(len(self._words)), "the decoding step of the next clock"),
            bits=Output(len(layout), "a clock later: its table bits, each distinct one once"),
        )
        self.bench = {"bench": "rom", "words": list(map(hex, self._words))}

    def build(self, m: Body) -> None:
        m.d.sync += self.bits.eq(select(self.address, self._words))
