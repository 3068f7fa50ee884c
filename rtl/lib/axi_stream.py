"""AXI4-Stream as the decoders speak it: its signals, `tuser`, and the length of a packet."""

from amaranth.hdl import Cat, Mux, ResetSignal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..circuit.block import Block, Body

ITERATION_BITS = 8
USER_BITS = ITERATION_BITS + 2


def status(parity_ok: Value, iterations: Value, malformed: Value) -> Value:
    """The value of `tuser`. A malformed frame reports nothing else."""
    counted = Cat(parity_ok, iterations).as_unsigned()
    user: Value = Mux(malformed, 1 << USER_BITS - 1, counted)
    return user


def axi_stream(data_bits: int, user_bits: int = 0) -> wiring.Signature:
    """AXI4-Stream from its sender's side. `tdata` is padded to whole bytes, as AXI requires."""
    members = {"tdata": Out(-(-data_bits // 8) * 8), "tvalid": Out(1), "tready": In(1)}
    return wiring.Signature(
        members | {"tlast": Out(1)} | ({"tuser": Out(user_bits)} if user_bits else {})
    )


class ResetGate(Block):
    """Holds `s_axis_tready` and `m_axis_tvalid` low from the first clock of a reset.

    Only the ports are gated, so no inner path grows: the reset overrides what moves inside.
    """

    # It has no register, but only a block with a clock is given the reset.
    latency = 1

    def __init__(self) -> None:
        super().__init__({"ready": In(1), "valid": In(1), "tready": Out(1), "tvalid": Out(1)})

    def latency_in_words(self) -> str:
        return "none, it is combinational"

    def build(self, m: Body) -> None:
        m.d.comb += [
            self.tready.eq(self.ready & ~ResetSignal()),
            self.tvalid.eq(self.valid & ~ResetSignal()),
        ]


class PacketChecker(Block):
    """Counts the beats of each input packet.

    Members
    -------
    accepted, last : In(1)
        A beat moves in this clock, and its `tlast`.
    beat : Out
        How many beats of this packet came before, up to a frame's worth.
    ended : Out(1)
        A packet ends in this clock.
    malformed : Out(1)
        Valid with `ended`: the packet was too short or too long.
    """

    latency = 1

    def __init__(self, beats: int) -> None:
        self._beats = beats
        outputs = {"beat": Out(range(beats + 1)), "ended": Out(1), "malformed": Out(1)}
        super().__init__({"accepted": In(1), "last": In(1)} | outputs)

    def build(self, m: Body) -> None:
        count = self.beat
        m.d.comb += [
            self.ended.eq(self.accepted & self.last),
            self.malformed.eq(count != self._beats - 1),
        ]
        with m.module.If(self.ended):
            m.d.sync += count.eq(0)
        with m.module.Elif(self.accepted & (count != self._beats)):
            m.d.sync += count.eq(count + 1)
