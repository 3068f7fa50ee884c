"""The check that sends the least of the other levels, less an offset."""

from amaranth.hdl import Cat, Const, Mux, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.design.support.jit import Ints
from ldpcgen.rtl.arithmetic.logic import below, select
from ldpcgen.rtl.circuit.block import Body
from ldpcgen.rtl.circuit.netlist import Net

from ..node_array import NodeArray
from .base import Collector, SerialNode


class MinimumCheck:
    send_clocks, lead, kept_bits = 1, 0, 1

    def __init__(self, array: NodeArray) -> None:
        self._array, self._widths = array, (array.design.bits, array.at.position_bits)
        self.state_bits = 2 * array.design.bits - 1 + array.at.position_bits

    def controls(self, side: str, clocks: Ints) -> dict[str, Net]:
        at, program = self._array.at, self._array.program
        return {
            "position": program.field(f"{side}_position", at.position_bits, clocks, at.position)
        }

    def send(self, controls: dict[str, Net], **inputs: Net) -> dict[str, Net]:
        arguments = *self._widths, int(self._array.design.tables.checks.offset[0])
        return self._array.add("sender", MinimumSender, [arguments], {}, controls, **inputs)

    def collect(self, controls: dict[str, Net], **inputs: Net) -> dict[str, Net]:
        return self._array.add(
            "collector", MinimumCollector, [self._widths], {}, controls, **inputs
        )


class MinimumCollector(Collector):
    """Takes one more answer into a check's state.

    The state is the two least levels and the `position` of the least. An edge keeps its sign.
    """

    def __init__(self, bits: int, position_bits: int) -> None:
        super().__init__(bits, 2 * (bits - 1) + position_bits, 1, {"position": In(position_bits)})

    def build(self, m: Body) -> None:
        level = self.answer[:-2]
        least, second, position = _minima(self.state[:-2], len(level))
        lower = m.named("lower", self.first | below(level, least))
        runner_up = Mux(lower, least, Mux(below(level, second), level, second))
        runner_up |= self.first.replicate(len(level))
        minima = Cat(Mux(lower, level, least), runner_up, Mux(lower, self.position, position))
        self.update(m, self.answer, minima)
        m.d.comb += self.kept.eq(self.answer[-2])


def _minima(state: Value, width: int) -> tuple[Value, Value, Value]:
    return state[:width], state[width : 2 * width], state[2 * width :]


class MinimumSender(SerialNode):
    """An edge's message from a finished `state` and what was `kept` of the edge."""

    role = "check_node"

    def __init__(self, bits: int, position_bits: int, offset: int) -> None:
        self._offset = offset
        inputs = {
            "state": In(2 * bits - 1 + position_bits),
            "kept": In(1),
            "position": In(position_bits),
        }
        super().__init__(inputs | {"message": Out(bits)})

    def build(self, m: Body) -> None:
        width = len(self.message) - 1
        least, second, position = _minima(self.state[:-1], width)
        level = m.named("level", Mux(position == self.position, second, least))
        reduced = select(
            level, [Const(max(each - self._offset, 0), width) for each in range(1 << width)]
        )
        m.d.comb += self.message.eq(m.registered("reply", Cat(reduced, self.state[-1] ^ self.kept)))
