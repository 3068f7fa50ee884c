"""Whole frames in registers, for the architectures that have a node for every bit."""

from collections.abc import Callable
from typing import Any

from amaranth.hdl import Cat, Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.design.record.messages import unsent_messages
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import Net, Netlist, constant, cut, joined
from ldpcgen.rtl.decoders.status import STATUS
from ldpcgen.rtl.lib.axi_stream import PacketChecker, Stream
from ldpcgen.rtl.lib.registers import AnySet, Mask, Parity, Register, ShiftRegister

from ..decoder import Decoder

# Simulators slow down on wide vectors, and synthesis handles a small module once for all copies.
_SLICE_BITS = 64


class FrameInput(Block):
    """Follows the input packets. `write` has a bit for each beat's register."""

    latency = 1

    def __init__(self, beats: int) -> None:
        inputs = {"valid": In(1), "ready": In(1), "last": In(1)}
        super().__init__(inputs | {"write": Out(beats), "ended": Out(1), "malformed": Out(1)})

    def build(self, m: Body) -> None:
        accepted, beats = Signal(name="accepted"), len(self.write)
        packet = m.place("packet", PacketChecker(beats), accepted=accepted, last=self.last)
        m.d.comb += [
            accepted.eq(self.valid & self.ready),
            self.write.eq(Cat(accepted & (packet["beat"] == beat) for beat in range(beats))),
            self.ended.eq(packet.packet_done),
            self.malformed.eq(packet.wrong_length),
        ]


class FrameOutput(Block):
    """Counts the output beats. `send` starts a packet, whose `tuser` is `user`."""

    latency = 1

    def __init__(self, beats: int) -> None:
        self._beats = beats
        inputs = {"send": In(1), "user": In(STATUS.size), "ready": In(1)}
        outputs = {"valid": Out(1), "last": Out(1), "sent_user": Out(STATUS.size), "shift": Out(1)}
        super().__init__(inputs | outputs)

    def build(self, m: Body) -> None:
        beat = Signal(range(max(self._beats, 2)))
        user = Signal(STATUS.size, name="held_user", reset_less=True)
        m.d.comb += [
            self.shift.eq(self.valid & self.ready),
            self.last.eq(beat == self._beats - 1),
            self.sent_user.eq(user),
        ]
        m.d.sync += [
            beat.eq(Mux(self.shift, Mux(self.last, 0, beat + 1), beat)),
            self.valid.eq(self.send | self.valid & ~(self.ready & self.last)),
            user.eq(Mux(self.send, self.user, user)),
        ]


def sliced(
    wires: Netlist,
    name: str,
    kind: Callable[..., Block],
    data: Net,
    *arguments: int,
    other: Net | None = None,
    held: Net | None = None,
    **controls: Net,
) -> Net:
    """A wide register of some `kind`, made of slices that share the `controls`."""
    result = []
    for index, piece in enumerate(cut(data, _SLICE_BITS)):
        span = slice(index * _SLICE_BITS, (index + 1) * _SLICE_BITS)
        sides = {side: net[span] for side, net in (("other", other), ("held", held)) if net}
        block = wires.shared(kind, len(piece), *arguments)
        result += wires.add(f"{name}_{index}", block, data=piece, **sides, **controls)["held"]
    return result


class FrameDecoder(Decoder):
    """A decoder with a node for every bit."""

    def gather(self, wires: Netlist, source: Stream) -> tuple[list[Net], Any]:
        """Store the input beats. Returns each bit's channel message, and the packet's state."""
        design = self.design
        packet = wires.add(
            "frame_input",
            FrameInput(self.beats),
            valid=source.tvalid,
            ready=source.tready,
            last=source.tlast,
        )
        lanes = cut(source.tdata, design.channel_bits)
        channel = {
            bit: constant(m, design.channel_bits) for bit, m in unsent_messages(design).items()
        }
        for beat in range(self.beats):
            # Each beat is written in place: a shift register would make every node toggle.
            bits = range(beat * self.lanes, min((beat + 1) * self.lanes, design.code.n))
            sent = [bit for bit in bits if bit not in channel]
            data = joined(lanes[bit % self.lanes] for bit in sent)
            held = sliced(wires, f"channel_{beat}", Register, data, enable=[packet["write"][beat]])
            channel.update(zip(sent, cut(held, design.channel_bits), strict=True))
        return [channel[bit] for bit in range(design.code.n)], packet

    def unsatisfied(self, wires: Netlist, name: str, decisions: Net) -> Net:
        """Whether `decisions` fail a check."""

        def reduced(label: str, kind: type[Parity], data: Net) -> Net:
            result: Net = wires.add(label, wires.shared(kind, len(data)), data=data)["result"]
            return result

        odd = joined(
            reduced(f"{name}_{row}", Parity, [decisions[bit] for bit in bits])
            for row, bits in enumerate(self.design.code.checks)
        )
        while len(odd) > 1:
            name += "_any"
            pieces = enumerate(cut(odd, _SLICE_BITS))
            odd = joined(reduced(f"{name}_{index}", AnySet, piece) for index, piece in pieces)
        return odd

    def scatter(
        self, wires: Netlist, sink: Stream, decisions: Net, load: Net, send: Net, user: Net
    ) -> None:
        """Shift a frame out. `load` takes the decisions; `send`, with the last load, starts it."""
        ports = wires.ports
        stream = {
            "valid": sink.tvalid,
            "ready": sink.tready,
            "last": sink.tlast,
            "sent_user": ports["m_axis_tuser"],
        }
        counter = FrameOutput(self.beats)
        shift = wires.add("frame_output", counter, send=send, user=user, **stream)["shift"]
        *earlier, last = cut(decisions + [0] * (-len(decisions) % self.lanes), self.lanes)
        held = sliced(wires, f"decisions_{len(earlier)}", Register, last, enable=load)
        for beat, data in reversed(list(enumerate(earlier))):
            held = sliced(
                wires, f"decisions_{beat}", ShiftRegister, data, other=held, load=load, shift=shift
            )
        out = ports["m_axis_tdata"]
        padded = held + [0] * (len(out) - len(held))
        sliced(wires, "mask", Mask, padded, held=out, clear=ports["m_axis_tuser"][-1:])
