"""A block declares each port with its width and its description, which the Verilog repeats."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar, NamedTuple

from amaranth.hdl import Signal
from amaranth.lib import wiring

from .word import Word


class Interface(wiring.Signature):
    """Ports that belong together, such as a stream's, with a description of each."""

    def __init__(self, **ports: "Declaration") -> None:
        members = {name: port.member for name, port in ports.items()}
        super().__init__(members)  # type: ignore[no-untyped-call]
        self.fields = ports


@dataclass(frozen=True)
class Declaration:
    """Parameters
    ----------
    shape
        A width or another Amaranth shape, a `Word`, or an `Interface` from its sender's side.
    present
        A port that is absent has no bits in Amaranth, and does not exist in the Verilog.
    count
        Makes an array of ports. `{}` in the description stands for the index.
    """

    shape: Any
    description: str
    _: KW_ONLY
    present: bool = True
    count: int | None = None
    flow: ClassVar[wiring.Flow]

    @property
    def member(self) -> Any:
        shape = self.shape if self.present else 0
        if isinstance(shape, Word):
            shape = wiring.Signature({name: wiring.Out(field.width) for name, field in shape})
        member = self.flow(shape)
        return member if self.count is None else member.array(self.count)

    def describe(self, part: int | str | None) -> str:
        """The description of one port: the only one, an item of the array, or a field."""
        if not isinstance(part, str):
            return self.description.replace("{}", str(part))
        return str(self.shape.fields[part].description)


class Input(Declaration):
    flow = wiring.In


class Output(Declaration):
    flow = wiring.Out


class Port(NamedTuple):
    """A Verilog port: a whole `member`, or a `part` of it, which is an index or a field's name."""

    name: str
    member: str
    part: int | str | None
    is_input: bool
    signal: Signal
    description: str

    def pick(self, connected: Any) -> Any:
        """This port's share of what is connected to its member."""
        if self.part is None:
            return connected
        return connected[self.part] if isinstance(self.part, int) else getattr(connected, self.part)
