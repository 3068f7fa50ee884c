"""The check that sends the least of the other levels, less an offset."""

from collections.abc import Callable
from functools import reduce
from operator import or_
from typing import Any

from amaranth.hdl import Cat, Const, Mux, Value

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.rtl.arithmetic.logic import at_least, balanced
from ldpcgen.rtl.circuit.block import Body

from .base import CheckNode


class MinimumCheck(CheckNode):
    """A check node that sends the least of the other levels, less an offset.

    The least level reaches a step if all inputs do, and the second least if all but one do.
    That takes no comparator, and an offset only drops the lowest steps. The register holds the two
    minima once, and for each edge only its sign and whether it has the least level. For short
    messages it is smaller to hold each whole, from a tree of gates up and down for each step.
    """

    arithmetic = """
        The message to a bit is made of those from the check's other bits. It is negative if an odd
        number of them are. Its level is the least of their levels, less `offset`, and at least 0.
    """
    spreads_zero = True

    @staticmethod
    def stated_tables(tables: NodeTables) -> dict[str, Any]:
        return {"offset": int(tables.offset)}

    def build(self, m: Body) -> None:
        offset, width = int(self.spec.tables.offset[0]), self.spec.bits - 1
        levels = [message[:-1] for message in self.inputs]
        if self.spec.by_edge:
            self._build_by_edge(m, levels, offset)
            return

        def merge(left: tuple[Value, Any], right: tuple[Value, Any]) -> tuple[Value, Any]:
            but_one = left[1] & right[1] & (left[0] | right[0])
            return m.named("pair_all", left[0] & right[0]), m.named("pair_but_one", but_one)

        steps = []
        for step in range(offset + 1, 1 << width):
            reaches = _reaching(m, levels, step)
            steps.append(balanced(merge, [(each, Const(1)) for each in reaches]))
        least, second = (
            m.named(name, _binary(list(each), width))
            for name, each in zip(("minimum", "runner_up"), zip(*steps, strict=True), strict=True)
        )
        bound = m.named("bound", least + offset, width)
        usual, exception = self.held(m, "least", least), self.held(m, "second", second)
        for port, negative in enumerate(self.extrinsic_signs(m)):
            # A level above the least has a bit that the least lacks.
            is_least = ~(levels[port] & ~bound).any()
            if offset & offset + 1:
                is_least |= ~at_least(levels[port], offset)
            is_least = self.held(m, f"is_least_{port}", is_least, cleared=False)
            negative = self.held(m, f"negative_{port}", negative)
            m.d.comb += self.outputs[port].eq(Cat(Mux(is_least, exception, usual), negative))

    def _build_by_edge(self, m: Body, levels: list[Value], offset: int) -> None:
        sending, width = ~self.clear if len(self.clear) else Const(1), self.spec.bits - 1
        parity = m.named("parity", Cat(message[-1] for message in self.inputs).xor())
        odd, even = m.named("odd", parity & sending), m.named("even", ~parity & sending)
        steps = [
            _all_others(m, _reaching(m, levels, step))[1](sending)
            for step in range(offset + 1, 1 << width)
        ]
        for port, reached in enumerate(zip(*steps, strict=True)):
            message = Cat(_binary(list(reached), width), Mux(self.inputs[port][-1], even, odd))
            held = self.held(m, f"message_{port}", message, cleared=False)
            m.d.comb += self.outputs[port].eq(held)


def _reaching(m: Body, levels: list[Value], step: int) -> list[Value]:
    ports = enumerate(levels)
    return [m.named(f"input_{port}_reaches_{step}", at_least(level, step)) for port, level in ports]


def _all_others(m: Body, flags: list[Value]) -> tuple[Value, Callable[[Value], list[Value]]]:
    """Whether all `flags` are set; and, given the same of those outside, of each one's others."""
    if len(flags) == 1:
        return flags[0], lambda outside: [outside]
    middle = len(flags) // 2
    (left, to_left), (right, to_right) = (
        _all_others(m, flags[:middle]),
        _all_others(m, flags[middle:]),
    )

    def spread(outside: Value) -> list[Value]:
        others = (m.named("others_high", outside & side) for side in (right, left))
        return to_left(next(others)) + to_right(next(others))

    return m.named("all_high", left & right), spread


def _binary(steps: list[Value], width: int) -> Any:
    """From a thermometer code: a bit is set from each odd multiple of its weight to the next."""
    reached = [Const(1), *steps] + [Const(0, 1)] * (1 << width)
    return Cat(
        reduce(
            or_,
            (reached[at] & ~reached[at + weight] for at in range(weight, 1 << width, 2 * weight)),
        )
        for weight in (1 << power for power in range(width))
    )
