"""Whole frames in registers, for the architectures that have a node for every bit."""

from collections.abc import Callable
from typing import Any

from amaranth.hdl import Cat, Mux, Signal

from ldpcgen.design.record.messages import unsent_messages
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import Net, Netlist, constant, cut, extended, joined, split
from ldpcgen.rtl.circuit.ports import Input, Output
from ldpcgen.rtl.decoders.status import STATUS
from ldpcgen.rtl.lib.axi_stream import PacketChecker, Stream
from ldpcgen.rtl.lib.registers import Mask, Register, ShiftRegister

from ..decoder import Decoder

# Simulators slow down on wide vectors, and synthesis handles a small module once for all copies.
SLICE_BITS = 64


class FrameInput(Block):
    """Follows the input packets, and enables the channel register of each beat."""

    latency = 1

    def __init__(self, beats: int) -> None:
        super().__init__(
            tvalid=Input(1, "an input beat is offered"),
            tlast=Input(1, "it is a packet's last"),
            tready=Output(1, "it is taken"),
            can_write=Input(1, "the channel registers are free"),
            wr_en=Output(beats, "a bit for each beat of a frame: its register takes tdata"),
            frame_done=Output(1, "a packet's last beat is taken"),
            wrong_length=Output(1, "with frame_done: the packet was too short or too long"),
        )

    def build(self, m: Body) -> None:
        beats = len(self.wr_en)
        accepted = m.named("accepted", self.tvalid & self.can_write)
        packet = m.place("length", PacketChecker(beats), accepted=accepted, last=self.tlast)
        m.d.comb += [
            self.tready.eq(self.can_write),
            self.wr_en.eq(Cat(accepted & (packet.beat == beat) for beat in range(beats))),
            self.frame_done.eq(packet.packet_done),
            self.wrong_length.eq(packet.wrong_length),
        ]


class FrameOutput(Block):
    """Sends a packet: it counts the beats, and shifts the decision registers after each."""

    latency = 1

    def __init__(self, beats: int) -> None:
        self._beats = beats
        super().__init__(
            start=Input(1, "a pulse: the decision registers take a frame to send"),
            status=Input(STATUS.size, "with start: the frame's status"),
            tready=Input(1, "an output beat that is offered is taken"),
            tvalid=Output(1, "a beat is offered"),
            tlast=Output(1, "it is the frame's last"),
            tuser=Output(STATUS.size, "the frame's status"),
            shift=Output(1, "a beat is taken: move the next one up"),
        )

    def build(self, m: Body) -> None:
        beat = Signal(range(max(self._beats, 2)))
        m.d.comb += [
            self.shift.eq(self.tvalid & self.tready),
            self.tlast.eq(beat == self._beats - 1),
            self.tuser.eq(m.registered("status_reg", self.status, self.start)),
        ]
        m.d.sync += self.tvalid.eq(self.start | self.tvalid & ~(self.tready & self.tlast))
        with m.If(self.shift):
            m.d.sync += beat.eq(Mux(self.tlast, 0, beat + 1))


def add_slices(
    wires: Netlist, name: str, kind: Callable[..., Block], data: Net, *arguments: int, **nets: Net
) -> Net:
    """A wide register of some `kind`. Its slices share the control signals among `nets`."""
    data_out = []
    for index, piece in enumerate(cut(data, SLICE_BITS)):
        span = slice(index * SLICE_BITS, (index + 1) * SLICE_BITS)
        own = {port: nets[port][span] for port in ("second_in", "data_out") if port in nets}
        block = wires.shared(kind, len(piece), *arguments)
        data_out += wires.add(f"{name}_{index}", block, data_in=piece, **nets | own).data_out
    return data_out


class FrameDecoder(Decoder):
    """A decoder with a node for every bit."""

    def _add_input(self, wires: Netlist, source: Stream, can_write: Net) -> tuple[list[Net], Any]:
        """Returns each bit's channel message, and the outputs of the `FrameInput`."""
        design, width = self.design, self.design.channel_bits
        wires.comment("Input: a register for the channel messages of each beat")
        block = FrameInput(self.beats)
        packet = wires.add("frame_input", block, can_write=can_write, **source._asdict())
        lanes = cut(source.tdata, width)
        channel = {bit: constant(value, width) for bit, value in unsent_messages(design).items()}
        for beat in range(self.beats):
            # Each beat is written in place: a shift register would make every node toggle.
            bits = range(beat * self.lanes, min((beat + 1) * self.lanes, design.code.n))
            transmitted = [bit for bit in bits if bit not in channel]
            data = joined(lanes[bit % self.lanes] for bit in transmitted)
            data = add_slices(wires, f"channel_{beat}", Register, data, enable=[packet.wr_en[beat]])
            channel.update(zip(transmitted, cut(data, width), strict=True))
        return [channel[bit] for bit in range(design.code.n)], packet

    def _add_output(
        self, wires: Netlist, sink: Stream, decisions: Net, *, load: Net, start: Net, status: Net
    ) -> None:
        """`load` stores the decisions; `start`, with the last load, begins to send them."""
        wires.comment("Output: a shift register for the decisions, with a stage for each beat")
        block = FrameOutput(self.beats)
        shift = wires.add("frame_output", block, start=start, status=status, **sink._asdict()).shift
        *earlier, last = cut(extended(decisions, self.beats * self.lanes), self.lanes)
        stage = add_slices(wires, f"decisions_{len(earlier)}", Register, last, enable=load)
        for beat, data in reversed(list(enumerate(earlier))):
            nets = {"second_in": stage, "load": load, "shift": shift}
            stage = add_slices(wires, f"decisions_{beat}", ShiftRegister, data, **nets)
        padded, clear = extended(stage, len(sink.tdata)), split(STATUS, sink.tuser).wrong_length
        add_slices(wires, "mask", Mask, padded, data_out=sink.tdata, clear=clear)
