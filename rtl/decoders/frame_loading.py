"""From the input stream to the channel RAM, and from the output RAM to the output stream.

Each end holds one block column in a register, because a beat has neighbouring bits, and a RAM word
has every S-th bit, for S = Z / P folds.
"""

from amaranth.hdl import Cat, Mux, Signal
from amaranth.lib import enum

from ..circuit.block import Block, Body
from ..circuit.netlist import cut
from ..circuit.ports import Input, Output
from ..lib.axi_stream import PacketChecker, axi_stream
from ..lib.memories import READ_CLOCKS, address_bits
from .folding import Folding
from .status import STATUS


class Loader(Block):
    """Writes each input packet to a bank of the channel RAM, a block column at a time."""

    latency = 1

    def __init__(self, folding: Folding, lanes: int, bits: int) -> None:
        self._folding, self._lanes, self._bits = folding, lanes, bits
        super().__init__(
            s_axis=Input(axi_stream(lanes * bits, "channel messages"), "whole frames"),
            can_write=Input(1, "a bank is free for a frame"),
            frame_done=Output(1, "a packet's last beat is taken"),
            wrong_length=Output(1, "with frame_done: the packet was too short or too long"),
            wr_en=Output(1, "write enable of the channel RAM"),
            wr_addr=Output(1 + address_bits(folding.columns), "its address; bit 0 is the bank"),
            wr_data=Output(folding.parallelism * bits, "a channel message for each node"),
        )

    def build(self, m: Body) -> None:
        folding, bits = self._folding, self._bits
        per_column = folding.lifting // self._lanes
        beats = folding.block_columns * per_column
        accepted = m.named("accepted", self.s_axis.tvalid & self.s_axis.tready)
        packet = m.place("length", PacketChecker(beats), accepted=accepted, last=self.s_axis.tlast)
        column = Signal(folding.lifting * bits, reset_less=True)
        bank = Signal()
        column_beat = Signal(address_bits(per_column))
        first_word = Signal(address_bits(folding.columns))
        words_left = Signal(range(folding.folds + 1))
        column_done = m.named(
            "column_done", accepted & (column_beat == per_column - 1) & (packet.beat != beats)
        )
        m.d.comb += [
            self.s_axis.tready.eq(self.can_write & ~words_left[1:].any()),
            self.frame_done.eq(packet.packet_done),
            self.wrong_length.eq(packet.wrong_length),
            self.wr_en.eq(words_left.any()),
            self.wr_data.eq(Cat(cut(column, bits)[:: folding.folds])),
        ]
        # A beat that is a whole column need not wait for the handshake, which is slow to fan out.
        with m.If(accepted if per_column > 1 else ~words_left[1:].any()):
            m.d.sync += column.eq(Cat(column[len(self.s_axis.tdata) :], self.s_axis.tdata))
        if folding.folds > 1:
            with m.Elif(self.wr_en):
                m.d.sync += column.eq(Cat(column[bits:], column[-bits:]))
        with m.If(accepted):
            m.d.sync += column_beat.eq(column_beat + 1)
        m.d.sync += [words_left.eq(words_left - self.wr_en), self.wr_addr.eq(self.wr_addr + 2)]
        with m.If(column_done):
            m.d.sync += [
                column_beat.eq(0),
                first_word.eq(first_word + folding.folds),
                words_left.eq(folding.folds),
                self.wr_addr.eq(Cat(bank, first_word)),
            ]
        with m.If(self.frame_done):
            m.d.sync += [column_beat.eq(0), first_word.eq(0), bank.eq(~bank)]


class _State(enum.Enum, shape=2):
    IDLE = 0
    READ_COLUMN = 1
    SEND_COLUMN = 2


class Unloader(Block):
    """Sends a bank of the output RAM as a packet, a block column at a time."""

    latency = 1

    def __init__(self, folding: Folding, lanes: int, data_bits: int, bits: int = 1) -> None:
        self._folding, self._lanes, self._bits = folding, lanes, bits
        stream = axi_stream(data_bits, "decisions", STATUS.size, "the frame's status")
        super().__init__(
            can_read=Input(1, "a bank holds a decoded frame"),
            status=Input(STATUS.size, "that frame's status"),
            frame_done=Output(1, "its last beat is taken"),
            rd_addr=Output(address_bits(folding.columns), "the word to read from that bank"),
            rd_data=Input(folding.parallelism * bits, f"that word, {READ_CLOCKS} clocks later"),
            m_axis=Output(stream, "whole frames"),
        )

    @staticmethod
    def clocks(folding: Folding, lanes: int) -> int:
        """For a frame."""
        return folding.block_columns * (folding.folds + READ_CLOCKS + folding.lifting // lanes) + 1

    def build(self, m: Body) -> None:
        folding, bits, out = self._folding, self._bits, self.m_axis
        folds, per_column = folding.folds, folding.lifting // self._lanes
        beat_bits = self._lanes * bits
        state = Signal(_State)
        column = Signal(folding.lifting * bits, reset_less=True)
        read_clock = Signal(address_bits(folds + READ_CLOCKS))
        column_beat = Signal(address_bits(per_column))
        block_column = Signal(address_bits(folding.block_columns))
        ends_column = m.named("ends_column", column_beat == per_column - 1)
        wrong_length = m.named("wrong_length", STATUS(out.tuser).wrong_length)
        m.d.comb += [
            out.tvalid.eq(state == _State.SEND_COLUMN),
            out.tlast.eq(ends_column & (block_column == folding.block_columns - 1)),
            out.tdata.eq(Mux(wrong_length, 0, column[:beat_bits])),
            self.frame_done.eq(out.tvalid & out.tready & out.tlast),
        ]
        runs = zip(cut(column, folds * bits), cut(self.rd_data, bits), strict=True)
        with m.Switch(state):
            with m.Case(_State.IDLE), m.If(self.can_read):
                m.d.sync += [state.eq(_State.READ_COLUMN), out.tuser.eq(self.status)]
            with m.Case(_State.READ_COLUMN):
                m.d.sync += [
                    column.eq(Cat(Cat(run[bits:], lane) for run, lane in runs)),
                    read_clock.eq(read_clock + 1),
                    self.rd_addr.eq(self.rd_addr + (read_clock < folds)),
                ]
                with m.If(read_clock == folds + READ_CLOCKS - 1):
                    m.d.sync += [state.eq(_State.SEND_COLUMN), read_clock.eq(0)]
            with m.Case(_State.SEND_COLUMN), m.If(out.tready):
                m.d.sync += [
                    column.eq(Cat(column[beat_bits:], column[-beat_bits:])),
                    column_beat.eq(Mux(ends_column, 0, column_beat + 1)),
                ]
                with m.If(out.tlast):
                    m.d.sync += [state.eq(_State.IDLE), block_column.eq(0), self.rd_addr.eq(0)]
                with m.Elif(ends_column):
                    m.d.sync += [state.eq(_State.READ_COLUMN), block_column.eq(block_column + 1)]
