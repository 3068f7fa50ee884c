# amaranth: UnusedElaboratable=no
"""Components that can be placed many times and exported once."""

import re
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

from amaranth.hdl import Cat, ClockSignal, Const, Instance, Module, Mux, ResetSignal, Signal, Value
from amaranth.lib import wiring


class Port(NamedTuple):
    """A Verilog port: a `member`, or item `index` of an array of them."""

    name: str
    member: str
    index: int | None  # type: ignore[assignment]
    is_input: bool
    signal: Signal


class Block(wiring.Component):
    """An ordinary `wiring.Component` that remembers how to make another like itself.

    Members
    -------
    role
        What the area report counts it as.
    is_function
        In Verilog it is a function of each module that places it, and no module of its own.
    latency
        Clocks from input to output; a block with none has no clock.
    ram_bits, memory_attributes
        The size of its RAM, and Verilog attributes for its memories.
    remark
        What sets this copy apart, for the header of its Verilog module.
    bench
        What a test bench must know of it besides its ports.
    """

    role: ClassVar[str] = "control"
    is_function: ClassVar[bool] = False
    latency: int = 0
    ram_bits: int = 0
    memory_attributes: str = ""
    remark: str = ""
    _arguments: tuple[tuple[Any, ...], dict[str, Any]]

    def __new__(cls, *arguments: Any, **options: Any) -> Self:
        block: Self = super().__new__(cls)  # type: ignore[no-untyped-call]
        block._arguments = arguments, options
        return block

    def __init__(self, members: dict[str, Any]) -> None:
        super().__init__(members)  # type: ignore[no-untyped-call]
        self.bench: dict[str, Any] = {}
        # In Verilog, before the prefix.
        self.module_name = re.sub(r"(?<=.)(?=[A-Z])", "_", type(self).__name__).lower()

    if TYPE_CHECKING:
        # Amaranth makes an attribute of each member.
        def __getattr__(self, name: str) -> Any: ...

    def description(self) -> dict[str, Any]:
        return self.bench

    def latency_in_words(self) -> str:
        """For the header of its Verilog module."""
        if not self.latency:
            return "none, it is combinational"
        if self.role == "control":
            return "1 clock to its state; an output may also follow an input at once"
        return f"{self.latency} clock" + "s" * (self.latency > 1)

    def build(self, m: "Body") -> None:
        raise NotImplementedError

    def elaborate(self, platform: Any) -> Module:
        body = Body(platform)
        self.build(body)
        return body.module

    def another(self) -> Self:
        arguments, options = self._arguments
        return type(self)(*arguments, **options)

    @cached_property
    def ports(self) -> list[Port]:
        return [
            Port(
                name="_".join(map(str, path)),
                member="_".join(part for part in path if isinstance(part, str)),
                index=path[-1] if isinstance(path[-1], int) else None,
                is_input=member.flow == wiring.In,
                signal=signal,
            )
            for path, member, signal in self.signature.flatten(self)
            if len(signal)
        ]


class Body:
    """The Amaranth `module` of a block, while it is built."""

    def __init__(self, platform: Any) -> None:
        self.module, self._platform = Module(), platform
        self.d: Any = self.module.d

    def named(self, name: str, value: Value, shape: Any = None) -> Value:
        """A wire that carries `value`. Amaranth would build an unnamed one again at each use."""
        signal = Signal(Value.cast(value).shape() if shape is None else shape, name=name)
        self.d.comb += signal.eq(value)
        return signal

    def registered(self, name: str, value: Value, enable: Value | None = None) -> Value:
        signal = Signal(value.shape(), name=name, reset_less=True)
        self.d.sync += signal.eq(value if enable is None else Mux(enable, value, signal))
        return signal

    def place(self, name: str, block: Block, /, **given: Any) -> dict[str, Any]:
        """Add a copy of `block`, and return its outputs by name.

        `given` has the inputs, and any outputs whose signals exist already. An array port takes and
        gives a list. Amaranth would write a module for every copy, so where the platform is a
        `Library` the copy is an instance of a shared one.
        """
        shared = hasattr(self._platform, "module_for")
        copy: Any = block if shared else block.another()
        outputs: dict[str, Any] = {}
        connections: list[tuple[str, str, Value]] = []
        for port in copy.ports:
            member, indexed = port.member, port.index is not None
            if port.is_input or member in given:
                value = given[member][port.index] if indexed else given[member]
            else:
                value = Signal(port.signal.shape(), name=f"{name}_{port.name}")
            if port.is_input:
                value = fitted(value, len(port.signal))
            else:
                outputs[member] = [*outputs.get(member, ()), value] if indexed else value
            connections.append(("i" if port.is_input else "o", port.name, value))
            if not shared:
                self.d.comb += port.signal.eq(value) if port.is_input else value.eq(port.signal)
        if shared:
            clocks = [("i", "clk", ClockSignal()), ("i", "rst", ResetSignal())] * (
                block.latency > 0
            )
            copy = Instance(self._platform.module_for(block), *clocks, *connections)
        self.module.submodules[name] = copy
        return outputs


def fitted(given: Any, width: int) -> Any:
    """Cut or extend as an assignment would: an instance's ports do neither."""
    value = Value.cast(given)
    if len(value) == width:
        return value
    if len(value) > width:
        return value[:width]
    fill = value[-1] if value.shape().signed else Const(0, 1)
    return Cat(value, *[fill] * (width - len(value)))
