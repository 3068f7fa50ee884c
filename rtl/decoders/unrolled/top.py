"""The unrolled decoder: a pipeline stage for each half iteration, and a frame a clock."""

from typing import Any

from amaranth.hdl import Cat, Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import Net, Netlist, cut, joined
from ldpcgen.rtl.decoders.status import STATUS, frame_status
from ldpcgen.rtl.lib.axi_stream import Stream
from ldpcgen.rtl.lib.registers import ChoiceRegister, Delay, RegisterFile

from ..decoder import Timing
from ..parallel.frame_buffers import FrameDecoder, sliced
from ..parallel.nodes import check_nodes, variable_nodes
from ..parallel.nodes.base import VariableNode


class UnrolledControl(Block):
    """Follows each frame down the pipeline, and runs the queue behind it.

    The pipeline never stalls, which would take a multiplexer at every register. A frame is let in
    only when the queue has a place for it.

    Members
    -------
    unsatisfied : In(iterations)
        Of the decisions behind each iteration.
    keep : Out(iterations)
        A clock later: those decisions are final.
    write, address : Out
        The queue's one-hot write enables, and its oldest word.
    """

    latency = 1

    def __init__(self, iterations: int, depth: int) -> None:
        inputs = dict.fromkeys(("ended", "malformed", "sending", "taken", "last"), In(1))
        outputs = {
            "ready": Out(1),
            "send": Out(1),
            "keep": Out(iterations),
            "user": Out(STATUS.size),
        }
        super().__init__(
            inputs
            | outputs
            | {"unsatisfied": In(iterations), "write": Out(depth), "address": Out(range(depth))}
        )

    def build(self, m: Body) -> None:
        iterations, depth = len(self.keep), len(self.write)
        valid = Signal(2 * iterations + 1)
        malformed = Signal(2 * iterations + 1, name="is_malformed", reset_less=True)
        m.d.sync += [
            valid.eq(Cat(self.ended, valid)),
            malformed.eq(Cat(self.malformed, malformed)),
            self.keep.eq(~self.unsatisfied),
        ]
        count: Any = 1
        for stage in range(1, iterations):
            early, late = (
                Signal(iterations.bit_length(), name=f"count_{stage}_{half}", reset_less=True)
                for half in "ab"
            )
            m.d.sync += [early.eq(count), late.eq(Mux(self.keep[stage - 1], early, stage + 1))]
            count = late
        count = m.named("count", count, iterations.bit_length())

        place = Signal(depth, init=1)
        promised, queued = (Signal(range(depth + 1), name=name) for name in ("promised", "queued"))
        m.d.comb += [
            self.user.eq(frame_status(~self.unsatisfied[-1], count, malformed[-1])),
            self.write.eq(Mux(valid[-1], place, 0)),
            self.ready.eq(promised != depth),
            self.send.eq(queued.any() & (~self.sending | self.taken & self.last)),
        ]
        m.d.sync += [
            place.eq(Mux(valid[-1], place.rotate_left(1), place)),
            promised.eq(promised + self.ended - self.send),
            queued.eq(queued + valid[-1] - self.send),
            self.address.eq(
                Mux(self.send, Mux(self.address == depth - 1, 0, self.address + 1), self.address)
            ),
        ]


class DecidingNode(Block):
    """A variable node whose messages nobody hears, so that synthesis leaves only its decision."""

    role = "variable_node"

    def __init__(self, node: VariableNode) -> None:
        self._node, self._names = node, ("inputs", "channel", "decision")
        super().__init__({name: node.signature.members[name] for name in self._names})
        self.module_name, self.bench = f"{node.module_name}_decision", node.bench

    def build(self, m: Body) -> None:
        m.place("node", self._node, **{name: getattr(self, name) for name in self._names})


class UnrolledDecoder(FrameDecoder):
    """An unrolled decoder: every iteration has its own nodes, with their tables as constants.

    Parameters and members are those of `Decoder`; `lanes` is the whole frame by default. Decisions
    that satisfy every check are carried past the later iterations, so the results are those of
    stopping early, and the latency is always twice the number of iterations plus 3.
    """

    architecture = "unrolled"
    schedule = "flooding"

    @property
    def message_wires(self) -> int:
        return self.design.iterations * super().message_wires

    def timing(self) -> Timing:
        return Timing(
            per_iteration=0,
            latency_overhead=2 * self.design.iterations + 3,
            period_overhead=self.beats,
        )

    def connect(self, wires: Netlist, source: Stream, sink: Stream) -> None:
        design, ports = self.design, wires.ports
        channel, packet = self.gather(wires, source)
        keep = wires.wire("keep", design.iterations)
        first = self._first_messages(wires, channel) if design.kind.own_channel else channel
        to_checks = [first[bit] for bit in design.code.graph.edge_variable]
        decisions: Net = []
        unsatisfied: Net = []
        for iteration in range(design.iterations):
            name = f"iteration_{iteration}"
            channel = self._delayed(wires, f"{name}_channel", channel)
            to_checks, fresh = self._iteration(wires, iteration, to_checks, channel)
            if iteration == 0:
                decisions = sliced(wires, f"{name}_decisions", Delay, fresh)
            else:
                earlier = sliced(wires, f"{name}_earlier", Delay, decisions)
                choice = {"other": earlier, "choose": [keep[iteration - 1]]}
                decisions = sliced(wires, f"{name}_decisions", ChoiceRegister, fresh, **choice)
            unsatisfied += self.unsatisfied(wires, f"{name}_parity", decisions)
            if to_checks:
                to_checks = self._delayed(wires, f"{name}_messages", to_checks)
                channel = self._delayed(wires, f"{name}_channel_again", channel)

        # As many places as frames can be under way, and one for the frame that waits for `ready`.
        depth = (2 * design.iterations + 2) // self.beats + 1 + (self.beats > 1)
        control = wires.add(
            "control",
            UnrolledControl(design.iterations, depth),
            ended=packet["ended"],
            malformed=packet["malformed"],
            sending=sink.tvalid,
            taken=ports["m_axis_tready"],
            last=ports["m_axis_tlast"],
            unsatisfied=unsatisfied,
            ready=source.tready,
            keep=keep,
        )
        oldest = sliced(
            wires,
            "queue",
            RegisterFile,
            decisions + control["user"],
            depth,
            write=control["write"],
            address=control["address"],
        )
        send = control["send"]
        self.scatter(wires, sink, oldest[: -STATUS.size], send, send, oldest[-STATUS.size :])

    def _first_messages(self, wires: Netlist, channel: list[Net]) -> list[Net]:
        nodes = variable_nodes(self.design, range(len(channel)), 0, forwarding=False)
        return [
            wires.add(f"first_{bit}", node.first_message, channel=channel[bit])["message"]
            for bit, node in enumerate(nodes)
        ]

    def _delayed(self, wires: Netlist, name: str, messages: list[Net]) -> list[Net]:
        """A clock later. An unsent bit's constant needs no register."""
        changing = joined(message for message in messages if max(message) > 1)
        late = iter(cut(sliced(wires, name, Delay, changing), len(messages[0])))
        return [next(late) if max(message) > 1 else message for message in messages]

    def _iteration(
        self, wires: Netlist, iteration: int, to_checks: list[Net], channel: list[Net]
    ) -> tuple[list[Net], Net]:
        """The variable nodes' messages, unless it is the last iteration, and their decisions."""
        design, graph = self.design, self.design.code.graph
        name, is_last = f"iteration_{iteration}", iteration == design.iterations - 1
        to_variables = []
        checks = check_nodes(design, range(design.code.m), iteration, registered=True)
        for row, check in enumerate(checks):
            inputs = [to_checks[edge] for edge in graph.edges_of_check(row)]
            to_variables += wires.add(f"{name}_check_{row}", check, inputs=inputs)["outputs"]
        answers: dict[int, Net] = {}
        decisions = []
        variables = variable_nodes(design, range(design.code.n), iteration, forwarding=False)
        for bit, variable in enumerate(variables):
            edges = graph.edges_of_variable(bit)
            node = wires.shared(DecidingNode, variable) if is_last else variable
            inputs = [to_variables[edge] for edge in edges]
            outputs = wires.add(f"{name}_variable_{bit}", node, inputs=inputs, channel=channel[bit])
            answers.update(zip(edges, getattr(outputs, "outputs", ()), strict=False))
            decisions += outputs["decision"]
        return [answers[edge] for edge in sorted(answers)], decisions
