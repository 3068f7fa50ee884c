"""The fully parallel flooding decoder."""

from collections.abc import Sequence
from typing import Any

from amaranth.hdl import Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.arithmetic.series import TableBits, TableMemory
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import Net, Netlist
from ldpcgen.rtl.decoders.status import STATUS, frame_status
from ldpcgen.rtl.lib.axi_stream import Stream

from ..decoder import Timing
from .frame_buffers import FrameDecoder
from .nodes import check_nodes, variable_nodes
from .nodes.base import Node

DEFAULT_LANES = 32


class ParallelControl(Block):
    """Starts and stops a frame's iterations.

    Step 0 runs the first check update. Step i finishes iteration i and begins the next.
    """

    latency = 1

    def __init__(self, iterations: int) -> None:
        self._iterations = iterations
        inputs = dict.fromkeys(("ended", "malformed", "sending", "unsatisfied"), In(1))
        flags = dict.fromkeys(("ready", "clear", "forward", "load", "done"), Out(1))
        words = {"next_step": Out(range(iterations + 1)), "user": Out(STATUS.size)}
        super().__init__(inputs | flags | words)

    def build(self, m: Body) -> None:
        loaded, malformed = Signal(name="loaded"), Signal(name="is_malformed")
        step = Signal.like(self.next_step, name="step")
        running = m.named("running", loaded & ~self.sending)
        last = m.named("last", malformed | (step == self._iterations))
        m.d.comb += [
            self.ready.eq(~loaded),
            self.clear.eq(~running),
            self.forward.eq(~self.load),
            self.done.eq(self.load & (last | ~self.unsatisfied)),
            self.next_step.eq(Mux(running, step + 1, 0)),
            self.user.eq(frame_status(~self.unsatisfied, step, malformed)),
        ]
        m.d.sync += [
            loaded.eq((loaded | self.ended) & ~self.done),
            malformed.eq(Mux(self.ended, self.malformed, malformed)),
            # `done` comes late, so it reaches few registers: `step` follows a clock after.
            self.load.eq(running & ~self.done),
            step.eq(self.next_step),
        ]


class ParallelDecoder(FrameDecoder):
    """A parallel decoder: a node for every bit and every check, and an iteration a clock.

    Parameters and members are those of `Decoder`; `lanes` is 32 by default. A frame is sent out
    while the next one comes in. The latency is the iteration count plus 2.
    """

    architecture = "parallel"
    schedule = "flooding"

    def _default_lanes(self) -> int:
        return min(DEFAULT_LANES, self.design.code.n)

    def timing(self) -> Timing:
        return Timing(per_iteration=1, latency_overhead=2, period_overhead=self.beats + 1)

    def connect(self, wires: Netlist, source: Stream, sink: Stream) -> None:
        design, graph = self.design, self.design.code.graph
        channel, packet = self.gather(wires, source)
        clear, forward = wires.wire("clear", 1), wires.wire("forward", 1)
        next_step = wires.wire("next_step", design.iterations.bit_length())
        checks = [*check_nodes(design, range(design.code.m), None, registered=True, clearing=True)]
        variables = [*variable_nodes(design, range(design.code.n), None)]
        tables, word = _table_ports(wires, checks, variables, next_step)
        fed = _fed_nodes("check", checks, 0, tables, word)
        self.bench = {"nodes": {"fed": fed + _fed_nodes("variable", variables, 1, tables, word)}}
        to_variables = [
            wires.wire(f"edge_{edge}", design.bits) for edge in range(design.code.edges)
        ]
        to_checks: dict[int, Net] = {}
        decisions = []
        for bit, variable in enumerate(variables):
            edges = graph.edges_of_variable(bit)
            outputs = wires.add(
                f"variable_{bit}",
                variable,
                inputs=[to_variables[edge] for edge in edges],
                tables=tables[variable],
                channel=channel[bit],
                forward=forward,
            )
            to_checks.update(zip(edges, outputs["outputs"], strict=True))
            decisions += outputs["decision"]
        for row, check in enumerate(checks):
            own = graph.edges_of_check(row)
            wires.add(
                f"check_{row}",
                check,
                inputs=[to_checks[edge] for edge in own],
                tables=tables[check],
                clear=clear,
                outputs=to_variables[own.start : own.stop],
            )
        control = wires.add(
            "control",
            ParallelControl(design.iterations),
            ended=packet["ended"],
            malformed=packet["malformed"],
            sending=sink.tvalid,
            unsatisfied=self.unsatisfied(wires, "parity", decisions),
            ready=source.tready,
            clear=clear,
            forward=forward,
            next_step=next_step,
        )
        self.scatter(wires, sink, decisions, control["load"], control["done"], control["user"])


def _table_ports(
    wires: Netlist, checks: Sequence[Node], variables: Sequence[Node], next_step: Net
) -> tuple[dict[Node, Net], Net]:
    """What drives each node's `tables`, and the memory's word. The variables run a step behind."""
    by_step = {node: [(*c, c[-1]) for c in node.layout.columns] for node in dict.fromkeys(checks)}
    by_step |= {
        node: [(c[0], *c) for c in node.layout.columns] for node in dict.fromkeys(variables)
    }
    layout = TableBits(column for columns in by_step.values() for column in columns)
    bits = (
        wires.add("tables", TableMemory(layout), address=next_step)["bits"] if len(layout) else []
    )
    return {node: layout.pick(bits, columns) for node, columns in by_step.items()}, bits


def _fed_nodes(
    name: str, nodes: Sequence[Node], lag: int, tables: dict[Node, Net], word: Net
) -> list[dict[str, Any]]:
    """For a test bench: one of each node, and the bits of the memory that it is wired to."""
    return [
        node.bench
        | {"instance": f"{name}_{index}", "lag": lag}
        | {"feeds": {"tables": {"rom": "tables", "bits": list(map(word.index, tables[node]))}}}
        for node, index in {node: index for index, node in enumerate(nodes)}.items()
        if tables[node]
    ]
