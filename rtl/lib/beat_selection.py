"""Streams that leave out the beats of some bits."""

import numpy as np
from amaranth.hdl import Mux, Signal, Value

from ldpcgen.design import InputError
from ldpcgen.design.support.jit import Ints

from ..arithmetic.logic import select
from ..circuit.block import Block, Body
from ..circuit.ports import Input, Output
from .axi_stream import axi_stream


def whole_beats(positions: Ints, n: int, lanes: int, option: str) -> list[int]:
    """For each beat of a whole frame, 1 if its bits are among the `positions`."""
    chosen = np.isin(np.arange(n), positions)
    fitting = int(np.gcd.reduce([lanes, *(np.flatnonzero(np.diff(chosen)) + 1)]))
    if fitting != lanes:
        raise InputError(
            f"{option} leaves out whole beats, and beats of {lanes} bits hold bits of both kinds; "
            f"give --lanes {fitting}"
        )
    return list(map(int, chosen[::lanes]))


class _BeatSelection(Block):
    """Only the handshake passes through; `tdata` is wired around the block."""

    latency = 1

    def __init__(self, in_packet: list[int], source: str, sink: str) -> None:
        self._in_packet = in_packet
        self._last_in_packet = max(beat for beat, is_in in enumerate(in_packet) if is_in)
        super().__init__(s_axis=Input(axi_stream(0), source), m_axis=Output(axi_stream(0), sink))

    def _count(self, m: Body, moves: Value, last: Value) -> tuple[Signal, Value]:
        """The beat's number in the whole frame, and whether a packet has it. Excess ones count."""
        beats = len(self._in_packet)
        beat = Signal(range(beats + 1))
        with m.If(moves):
            m.d.sync += beat.eq(Mux(last, 0, beat + (beat != beats)))
        return beat, m.named("in_packet", select(beat, [*self._in_packet, 1]))


class BeatFiller(_BeatSelection):
    """Inserts the beats that an input packet leaves out. Their data mean nothing."""

    def __init__(self, in_packet: list[int]) -> None:
        super().__init__(in_packet, "packets without some beats", "whole frames")

    def build(self, m: Body) -> None:
        source, sink, last_beat = self.s_axis, self.m_axis, len(self._in_packet) - 1
        moves = m.named("moves", sink.tvalid & sink.tready)
        beat, in_packet = self._count(m, moves, sink.tlast)
        # Where beats are inserted after a packet's last, its `tlast` is postponed to the last one.
        tlast_pending = Signal()
        postponed = (beat == self._last_in_packet) & (self._last_in_packet != last_beat)
        m.d.comb += [
            sink.tvalid.eq(source.tvalid | ~in_packet),
            source.tready.eq(sink.tready & in_packet),
            sink.tlast.eq(
                Mux(in_packet, source.tlast & ~postponed, tlast_pending & (beat == last_beat))
            ),
        ]
        with m.If(moves):
            m.d.sync += tlast_pending.eq(Mux(in_packet, source.tlast, tlast_pending) & ~sink.tlast)


class BeatDropper(_BeatSelection):
    """Drops the beats that an output packet leaves out."""

    def __init__(self, in_packet: list[int]) -> None:
        super().__init__(in_packet, "whole frames", "packets without some beats")

    def build(self, m: Body) -> None:
        source, sink = self.s_axis, self.m_axis
        beat, in_packet = self._count(m, source.tvalid & source.tready, source.tlast)
        m.d.comb += [
            sink.tvalid.eq(source.tvalid & in_packet),
            source.tready.eq(sink.tready | ~in_packet),
            sink.tlast.eq(beat == self._last_in_packet),
        ]
