"""Modules that are nothing but copies of blocks and the wires between them.

A parallel decoder has tens of thousands of such wires. Amaranth would spend minutes on them and
change nothing, so they are kept as a plain list, which gives Verilog directly.
"""

from collections.abc import Callable, Iterable, Iterator
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeVar

from amaranth.hdl import Cat, Const, Module, Signal, Value

from .block import Block, by_member
from .word import Word

# Numbered bits, the lowest first. Bits 0 and 1 are the constants.
Net = list[int]
_Bits = TypeVar("_Bits", Net, Value)
_Block = TypeVar("_Block", bound=Block)


class Cell(NamedTuple):
    name: str
    block: Block
    nets: list[Net]  # one for each of the block's ports


def constant(value: int, width: int) -> Net:
    return [value >> bit & 1 for bit in range(width)]


def extended(net: Net, width: int) -> Net:
    return net + constant(0, width - len(net))


def joined(nets: Iterable[Net]) -> Net:
    return [bit for net in nets for bit in net]


def cut(bits: _Bits, width: int) -> list[_Bits]:
    """In pieces of `width` bits, the lowest first."""
    return [bits[start : start + width] for start in range(0, len(bits), width)]


def split(word: Word, net: Net) -> Any:
    """An object with each field's share of a `net` that carries the whole word."""
    return _fields(word, lambda field: net[word[field].offset :][: word[field].width])


def _fields(word: Word, net_of: Callable[[str], Net]) -> Any:
    nets = {}
    for name, field in word.fields.items():
        value = field.constant or 0
        nets[name] = net_of(name) if field.width else constant(value, value.bit_length())
    return SimpleNamespace(**nets)


class Netlist:
    """The inside of `owner`. `ports` has a net for each of its ports."""

    def __init__(self, owner: Block) -> None:
        self._owner = owner
        self.cells: list[Cell] = []
        self.comments: dict[int, str] = {}
        self.widths: dict[str, int] = {}
        self._places = [("", 0), ("", 1)]
        self._declared: dict[str, tuple[Block, Any]] = {}
        self._made: dict[Any, Any] = {}
        self.ports = {port.name: self.wire(port.name, len(port.signal)) for port in owner.ports}

    @property
    def bit_count(self) -> int:
        return len(self._places)

    def wire(self, name: str, width: int) -> Net:
        if name in self.widths:
            raise ValueError(f"two wires are named {name}")
        self.widths[name] = width
        self._places += [(name, bit) for bit in range(width)]
        return list(range(self.bit_count - width, self.bit_count))

    def shared(self, make: Callable[..., _Block], *arguments: Any) -> _Block:
        """One block for all cells that ask for it with the same arguments."""
        if (make, arguments) not in self._made:
            self._made[make, arguments] = make(*arguments)
        block: _Block = self._made[make, arguments]
        return block

    def lanes(self, name: str, count: int, width: int) -> list[Net]:
        """One wire, in `count` lanes of `width` bits, the first lowest."""
        return cut(self.wire(name, count * width), width)

    def word(self, name: str, word: Word) -> Any:
        """An object with a wire `NAME_FIELD` for each field, or the bits of a constant one."""
        return _fields(word, lambda field: self.wire(f"{name}_{field}", word[field].width))

    def declare(self, name: str, block: Block) -> Any:
        """The plain outputs of a cell, for the cells that come before its `add_declared`."""
        outputs = [
            (port, self.wire(f"{name}_{port.name}", len(port.signal)))
            for port in block.ports
            if not port.is_input and not isinstance(port.part, str)
        ]
        self._declared[name] = block, by_member(outputs)
        return by_member(outputs, block)

    def add_declared(self, name: str, /, **connected: Any) -> None:
        block, outputs = self._declared[name]
        self.add(name, block, **connected, **vars(outputs))

    def comment(self, text: str) -> None:
        """A heading in the Verilog, above the cell that is added next."""
        self.comments[len(self.cells)] = text

    def add(self, name: str, block: Block, /, **connected: Any) -> Any:
        """As `Body.place`: add a copy of `block`, and return the nets of its ports by member."""
        nets = []
        for port in block.ports:
            if port.is_input or port.member in connected:
                net = port.pick(connected[port.member])
            else:
                net = self.wire(f"{name}_{port.name}", len(port.signal))
            if len(net) != len(port.signal):
                raise ValueError(f"{name}.{port.name} has {len(port.signal)} bits, not {len(net)}")
            nets.append(net)
        self.cells.append(Cell(name, block, nets))
        return by_member(zip(block.ports, nets, strict=True), block)

    def slices(self, net: Net) -> Iterator[tuple[str, int, int]]:
        """Runs of neighbouring bits, as wire, first bit and width."""
        name, first = self._places[net[0]]
        width = 0
        for bit in net:
            place = self._places[bit]
            if width and (not name or place != (name, first + width)):
                yield name, first, width
                (name, first), width = place, 0
            width += 1
        yield name, first, width

    def module(self) -> Module:
        """The same circuit in Amaranth, for use inside a larger design."""
        m = Module()
        signals = {name: Signal(width, name=name) for name, width in self.widths.items()}
        signals |= {port.name: port.signal for port in self._owner.ports}
        for cell in self.cells:
            m.submodules[cell.name] = copy = cell.block.another()
            for port, net in zip(copy.ports, cell.nets, strict=True):
                value = Cat(
                    signals[name][first : first + width] if name else Const(first, 1)
                    for name, first, width in self.slices(net)
                )
                m.d.comb += port.signal.eq(value) if port.is_input else value.eq(port.signal)
        return m
