"""Control words: `amaranth.lib.data` structs whose fields keep their names in the Verilog."""

from collections.abc import Mapping
from typing import Any, NamedTuple, no_type_check

from amaranth.hdl import Cat, Const, Signal
from amaranth.lib import data


class Field(NamedTuple):
    """A field with a `constant` value takes no bits: it is built into the logic that reads it."""

    width: int
    description: str
    constant: int | None = None


class Word(data.StructLayout):
    """The first field is lowest. As a port, each field becomes a Verilog port `PORT_FIELD`."""

    def __init__(self, **fields: Field) -> None:
        super().__init__({name: field.width for name, field in fields.items()})  # type: ignore[no-untyped-call]
        self.fields = fields

    def __or__(self, higher: "Word") -> "Word":
        return Word(**(self.fields | higher.fields))

    def only(self, names: str) -> "Word":
        """With only these fields, for a block that reads no others."""
        return Word(**{name: self.fields[name] for name in names.split()})

    def __call__(self, target: Any) -> Any:
        return _View(self, target)  # type: ignore[no-untyped-call]

    def signals(self, name: str, *, reset_less: bool = False) -> Any:
        """A view of new signals `NAME_FIELD`, one for each field."""
        signals = (
            Signal(field.width, name=f"{name}_{field_name}", reset_less=reset_less)
            for field_name, field in self.fields.items()
        )
        return self(Cat(signals))

    def join(self, **values: Any) -> Any:
        """The whole word as one value."""
        return Cat(Cat(values[name], Const(0, field.width))[: field.width] for name, field in self)

    def pack(self, values: Mapping[str, int]) -> int:
        return sum(int(values[name]) << field.offset for name, field in self if field.width)

    def positions(self) -> dict[str, list[int]]:
        """The lowest bit of each field, and its width."""
        return {name: [field.offset, field.width] for name, field in self}


class _View(data.View):
    @no_type_check
    def __getitem__(self, name: Any) -> Any:
        constant = self.shape().fields[name].constant
        return super().__getitem__(name) if constant is None else Const(constant)


def copy_fields(target: Any, source: Any) -> list[Any]:
    """Statements that give the fields of the view `target` the values of their namesakes."""
    shared = (
        name for name, field in target.shape() if field.width and name in source.shape().fields
    )
    return [target[name].eq(source[name]) for name in shared]
