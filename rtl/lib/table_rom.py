"""Words with named fields, and ROMs of them."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from types import SimpleNamespace
from typing import Any

from amaranth.hdl import Cat, Const, Value

from ..circuit.block import fitted
from ..circuit.netlist import Net, constant
from .memories import Rom


class Fields:
    """The first is lowest. A field that is `fixed` takes no bits."""

    def __init__(self, widths: Mapping[str, int], fixed: Mapping[str, int] | None = None) -> None:
        self.widths, self.fixed = dict(widths), dict(fixed or {})
        self.starts = dict(zip(widths, accumulate(widths.values(), initial=0), strict=False))

    def __len__(self) -> int:
        return sum(self.widths.values())

    def __add__(self, higher: "Fields") -> "Fields":
        return Fields(self.widths | higher.widths, self.fixed | higher.fixed)

    def number(self, values: Mapping[str, int]) -> int:
        return sum(int(values[name]) << start for name, start in self.starts.items())

    def word(self, **values: Value) -> Value:
        word: Value = Cat(fitted(values[name], width) for name, width in self.widths.items())
        return word

    def read(self, word: Value) -> Any:
        """An object with a value for each field."""
        found = {name: word[at : at + self.widths[name]] for name, at in self.starts.items()}
        return SimpleNamespace(**found, **{name: Const(v) for name, v in self.fixed.items()})

    def net(self, word: Net, name: str, width: int = 0) -> Net:
        """A field's wires, with zeros up to `width`."""
        if name in self.fixed:
            return constant(self.fixed[name], width)
        found = word[self.starts[name] :][: self.widths[name]]
        return found + [0] * (width - len(found))

    def places(self) -> dict[str, list[int]]:
        """The lowest bit of each field, and its width."""
        return {name: [start, self.widths[name]] for name, start in self.starts.items()}


class Table(Fields):
    """Fields that are just wide enough for these `rows`."""

    def __init__(self, name: str, by: str, rows: Sequence[Mapping[str, int]]) -> None:
        values = {field: {int(row[field]) for row in rows} for field in rows[0]}
        super().__init__(
            {field: max(each).bit_length() for field, each in values.items() if len(each) > 1},
            {field: min(each) for field, each in values.items() if len(each) == 1},
        )
        places = ", ".join(f"{field} from bit {start}" for field, start in self.starts.items())
        words = [self.number(row) for row in rows]
        self.rom = Rom(name, max(len(self), 1), words, f"By {by}: {places}.")
        self.address_bits, self.word_bits = len(self.rom.address), len(self.rom.data)
