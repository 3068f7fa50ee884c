"""What all check nodes and all variable nodes have in common.

A kind of node is a `CheckNode` or a `VariableNode`, with the `series` that it needs and a `build`.
For the interface sheet it has its `arithmetic` in words, and `stated_tables`: those of one
iteration's tables that the words name.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from amaranth.hdl import Cat, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.rtl.arithmetic.quantizers import ChangingQuantizer
from ldpcgen.rtl.arithmetic.series import Series, SeriesTable, TableBits, series_of
from ldpcgen.rtl.circuit.block import Block, Body

from .first_message import FirstMessage


@dataclass(frozen=True)
class NodeSpec:
    """One node's share of a design: its `own` class, and the class behind each of its inputs."""

    tables: NodeTables
    iterations: list[int]
    own: int
    senders: tuple[int, ...]
    negative_tie: bool = False
    signless_zero: bool = False
    by_edge: bool = False

    @property
    def bits(self) -> int:
        return self.tables.levels.bit_length()

    @property
    def degree(self) -> int:
        return len(self.senders)

    @cached_property
    def translations(self) -> list[SeriesTable]:
        return [series_of(self.tables.translation[self.iterations, s]) for s in self.senders]

    @cached_property
    def channel(self) -> SeriesTable:
        return series_of(self.tables.channel[self.iterations, self.own])

    @cached_property
    def quantizer(self) -> ChangingQuantizer:
        return ChangingQuantizer.of(self.tables, (self.iterations, self.own))


class Node(Block):
    """A node with a message in and a message out on each edge.

    A message has its sign on top, 1 for negative, and its level below. A port that is not needed
    or not asked for has no bits. `table_word` gives the value of `tables` in each iteration.

    Members
    -------
    inputs : In(bits).array(degree)
    outputs : Out(bits).array(degree)
    tables : In
        The bits of the node's tables that change with the iteration.
    """

    def __init__(self, spec: NodeSpec, members: dict[str, Any]) -> None:
        self.spec = spec
        self.layout = TableBits(self.series())
        inputs, outputs = (side(spec.bits).array(spec.degree) for side in (In, Out))
        ports = {"inputs": inputs, "outputs": outputs, "tables": In(len(self.layout))}
        super().__init__(ports | members)
        self.module_name = f"{self.role}_d{spec.degree}"
        words = [hex(self.table_word(iteration)) for iteration in spec.iterations]
        self.bench = {"bench": self.role, "table_words": words, "class": spec.own}
        self.bench |= {"senders": list(spec.senders), "iterations": spec.iterations}

    def series(self) -> Iterable[Series]:
        """The numbers that may change with the iteration."""
        return ()

    def table_word(self, iteration: int) -> int:
        """The value of `tables` in an iteration, counted from 0."""
        return self.layout.word(self.spec.iterations.index(iteration))

    def current(self, numbers: Series) -> Value:
        return self.layout.value(self.tables, numbers)

    def look_up(self, table: SeriesTable, index: Value) -> Value:
        return self.layout.look_up(self.tables, table, index)

    def level(self, m: Body, port: int, size: Value) -> Value:
        return self.spec.quantizer.level(m, f"quantizer_{port}", size, self.layout, self.tables)


class CheckNode(Node):
    """A check node. With `registered`, the outputs follow a clock later.

    Members
    -------
    clear : In(1)
        Sends 0 on every edge.
    """

    role = "check_node"
    # Whether an input of level 0 makes all other outputs level 0.
    spreads_zero = False

    def __init__(self, spec: NodeSpec, *, registered: bool = False, clearing: bool = False) -> None:
        self.latency = int(registered)
        super().__init__(spec, {"clear": In(int(clearing))})

    def send(self, m: Body, port: int, message: Value) -> None:
        m.d.comb += self.outputs[port].eq(self.held(m, f"message_{port}", message))

    def held(self, m: Body, name: str, value: Value, *, cleared: bool = True) -> Value:
        """`value` behind the node's register, if it has one."""
        signal = Signal(len(value), name=name, reset_less=True)
        given = Mux(self.clear, 0, value) if cleared and len(self.clear) else value
        m.d["sync" if self.latency else "comb"] += signal.eq(given)
        return signal

    def extrinsic_signs(self, m: Body) -> list[Value]:
        parity = m.named("parity", Cat(message[-1] for message in self.inputs).xor())
        return [parity ^ message[-1] for message in self.inputs]


class VariableNode(Node):
    """A combinational variable node.

    Members
    -------
    channel : In(channel_bits)
    forward : In(1)
        Sends the first message on every edge, for the first iteration's check nodes; all
        `inputs` must be 0 meanwhile.
    decision : Out(1)
    """

    role = "variable_node"

    def __init__(self, spec: NodeSpec, *, forwarding: bool = True) -> None:
        inputs = {"channel": In(len(spec.channel).bit_length()), "forward": In(int(forwarding))}
        super().__init__(spec, inputs | {"decision": Out(1)})
        self.module_name += "_odd" if spec.negative_tie else "_even"
        self.bench |= {"negative_tie": spec.negative_tie, "signless_zero": spec.signless_zero}

    @cached_property
    def first_message(self) -> FirstMessage:
        spec = self.spec
        return FirstMessage(spec.tables, spec.iterations[0], spec.own, spec.negative_tie)

    def send(self, m: Body, messages: Iterable[Value], *, forwarded: bool = False) -> None:
        """Messages that are `forwarded` heed `forward` already."""
        first, switched = self.channel, len(self.forward) and not forwarded
        if switched and self.spec.tables.own_channel:
            first = m.place("first", self.first_message, channel=self.channel)["message"]
        for output, message in zip(self.outputs, messages, strict=True):
            m.d.comb += output.eq(Mux(self.forward, first, message) if switched else message)
