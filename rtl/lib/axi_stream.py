"""AXI4-Stream: its ports and wires, its rule for the reset, and the length of a packet."""

from typing import NamedTuple, Self

from amaranth.hdl import ResetSignal

from ..circuit.block import Block, Body
from ..circuit.netlist import Net, Netlist
from ..circuit.ports import Input, Interface, Output


def axi_stream(data_bits: int, data: str = "", user_bits: int = 0, user: str = "") -> Interface:
    """A stream from its sender's side. `data` and `user` describe `tdata` and `tuser`."""
    ports = {
        "tdata": Output(data_bits, data),
        "tvalid": Output(1, "a beat is offered"),
        "tready": Input(1, "a beat that is offered is taken"),
        "tlast": Output(1, "high on a frame's last beat"),
    }
    if user_bits:
        ports["tuser"] = Output(user_bits, user)
    return Interface(**ports)


class Stream(NamedTuple):
    """The nets of a stream, inside a core."""

    tdata: Net
    tvalid: Net
    tready: Net
    tlast: Net
    tuser: Net

    @classmethod
    def new(cls, wires: Netlist, name: str, data_bits: int = 0, user_bits: int = 0) -> Self:
        widths = zip(cls._fields, (data_bits, 1, 1, 1, user_bits), strict=True)
        return cls(*(wires.wire(f"{name}_{net}", width) if width else [] for net, width in widths))


class ResetGate(Block):
    """Holds `s_axis_tready` and `m_axis_tvalid` low from the first clock of a reset.

    Only the ports are gated, so no inner path grows: the reset overrides what moves inside.
    """

    # It has no register, but only a block with a clock is given the reset.
    latency = 1

    def __init__(self) -> None:
        super().__init__(
            ready=Input(1, "the core can take an input beat"),
            valid=Input(1, "the core has an output beat"),
            tready=Output(1, "to s_axis_tready"),
            tvalid=Output(1, "to m_axis_tvalid"),
        )

    def latency_in_words(self) -> str:
        return "none, it is combinational"

    def build(self, m: Body) -> None:
        m.d.comb += [
            self.tready.eq(self.ready & ~ResetSignal()),
            self.tvalid.eq(self.valid & ~ResetSignal()),
        ]


class PacketChecker(Block):
    """Counts the beats of each input packet."""

    latency = 1

    def __init__(self, beats: int) -> None:
        self._beats = beats
        super().__init__(
            accepted=Input(1, "a beat moves in this clock"),
            last=Input(1, "its tlast"),
            beat=Output(range(beats + 1), f"the packet's beats before this one, up to {beats}"),
            packet_done=Output(1, "a packet ends in this clock"),
            wrong_length=Output(1, "with packet_done: it was too short or too long"),
        )

    def build(self, m: Body) -> None:
        m.d.comb += [
            self.packet_done.eq(self.accepted & self.last),
            self.wrong_length.eq(self.beat != self._beats - 1),
        ]
        with m.If(self.packet_done):
            m.d.sync += self.beat.eq(0)
        with m.Elif(self.accepted & (self.beat != self._beats)):
            m.d.sync += self.beat.eq(self.beat + 1)
