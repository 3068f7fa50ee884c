"""The fully parallel flooding decoder."""

from collections.abc import Sequence
from typing import Any

from amaranth.hdl import Cat, Module, Mux, Signal, Value

from ldpcgen.design import Design

from .block import place
from .frames import gather_frame, parity_ok, scatter_frame
from .logic import named
from .node import Node
from .nodes import all_check_nodes, all_variable_nodes
from .stream import Decoder, Timing, status
from .tables import TableBits, TableMemory

DEFAULT_LANES = 32


class ParallelDecoder(Decoder):
    """A node for every bit and every check, and an iteration a clock.

    Parameters and members are those of `Decoder`; `lanes` is 32 by default. A frame is sent out
    while the next one comes in. The latency is the iteration count plus 2.
    """

    architecture = "parallel"

    def __init__(
        self,
        design: Design,
        *,
        lanes: int | None = None,
        llr_bits: int | None = None,
        llr_scale: float | None = None,
    ) -> None:
        lanes = min(DEFAULT_LANES, design.code.n) if lanes is None else lanes
        super().__init__(design, lanes, llr_bits, llr_scale)

    def timing(self) -> Timing:
        return Timing(per_iteration=1, latency_overhead=2, period_overhead=self.beats + 1)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        design = self.design
        loaded, malformed = Signal(), Signal()
        # Step 0 runs the first check update. Step i finishes iteration i and begins the next.
        step, forward = Signal(range(design.iterations + 1)), Signal(init=1)
        running = named(m, "running", loaded & ~self.m_axis.tvalid)

        channel, packet = gather_frame(m, platform, self, named(m, "ready", ~loaded))
        decisions = self._iterate(m, platform, channel, forward, Mux(running, step + 1, 0))
        satisfied = parity_ok(m, platform, "parity", design, decisions)
        done = named(m, "done", ~forward & (satisfied | malformed | (step == design.iterations)))
        user = status(satisfied, step, malformed)
        scatter_frame(m, platform, self, decisions, load=~forward, send=done, user=user)

        with m.If(packet["ended"]):
            m.d.sync += [loaded.eq(1), malformed.eq(packet["malformed"])]
        with m.If(done):
            m.d.sync += [loaded.eq(0), step.eq(0), forward.eq(1)]
        with m.Elif(running):
            m.d.sync += [step.eq(step + 1), forward.eq(0)]
        return m

    def _iterate(
        self, m: Module, platform: Any, channel: Sequence[Value], forward: Value, next_step: Value
    ) -> list[Value]:
        """Place the nodes, and return the hard decisions."""
        design, graph = self.design, self.design.code.graph
        checks, variables = all_check_nodes(design), all_variable_nodes(design)
        tables = _table_ports(m, platform, checks, variables, next_step)
        to_variables = [Signal(design.bits, name=f"edge_{e}") for e in range(design.code.edges)]
        to_checks: dict[int, Value] = {}
        decisions = []
        for bit, variable in enumerate(variables):
            edges = graph.edges_of_variable(bit)
            outputs = place(
                m,
                platform,
                f"variable_{bit}",
                variable,
                inputs=[to_variables[edge] for edge in edges],
                tables=tables[variable],
                channel=channel[bit],
                forward=forward,
            )
            to_checks.update(zip(edges, outputs["outputs"], strict=True))
            decisions.append(outputs["decision"])
        for row, check in enumerate(checks):
            own = graph.edges_of_check(row)
            place(
                m,
                platform,
                f"check_{row}",
                check,
                inputs=[to_checks[edge] for edge in own],
                tables=tables[check],
                outputs=to_variables[own.start : own.stop],
            )
        return decisions


def _table_ports(
    m: Module, platform: Any, checks: Sequence[Node], variables: Sequence[Node], next_step: Value
) -> dict[Node, Value]:
    """What drives each node's `tables`. The variable nodes run a step behind the checks."""
    by_step = {node: [(*c, c[-1]) for c in node.layout.columns] for node in dict.fromkeys(checks)}
    by_step |= {node: [(c[0], *c) for c in node.layout.columns] for node in dict.fromkeys(variables)}
    layout = TableBits(column for columns in by_step.values() for column in columns)
    if not len(layout):
        return dict.fromkeys(by_step, Cat())
    bits = place(m, platform, "tables", TableMemory(layout), address=next_step)["bits"]
    return {
        node: named(m, f"{node.module_name}_tables", Cat(layout.value(bits, c) for c in columns))
        for node, columns in by_step.items()
    }
