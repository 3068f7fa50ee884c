"""A ROM of records, whose word has only the bits that its content needs."""

from collections.abc import Sequence
from typing import Any, get_type_hints

from ..circuit.netlist import Net, Netlist
from ..circuit.word import Field, Word
from .memories import Rom, address_bits


class TableRom:
    """The `rows` are named tuples, whose fields are integers annotated with their description.

    A field that is the same in all rows becomes a constant of the `word`.
    """

    def __init__(self, name: str, content: str, rows: Sequence[Any]) -> None:
        fields = {}
        for field, hint in get_type_hints(type(rows[0]), include_extras=True).items():
            values = {int(getattr(row, field)) for row in rows}
            (description,) = hint.__metadata__
            if len(values) == 1:
                fields[field] = Field(0, description, constant=values.pop())
            else:
                fields[field] = Field(max(values).bit_length(), description)
        self.word = Word(**fields)
        self.address_bits = address_bits(len(rows))
        self._name, self._content = name, content
        self._words = [self.word.pack(row._asdict()) for row in rows]

    def add_to(self, wires: Netlist, address: Net, data: Any) -> None:
        if self.word.size:
            rom = Rom(self._name, self.word, self._words, self._content)
            wires.add(f"{self._name}_rom", rom, address=address, data=data)
