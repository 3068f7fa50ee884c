"""From the output RAM to the output stream."""

from typing import Any

from amaranth.hdl import Cat, Mux, Signal, Value
from amaranth.lib import enum

from ldpcgen.rtl.arithmetic.logic import registered_thermometer, select
from ldpcgen.rtl.circuit.block import Block, Body, fitted
from ldpcgen.rtl.circuit.netlist import cut
from ldpcgen.rtl.circuit.ports import Input, Output
from ldpcgen.rtl.circuit.word import copy_fields
from ldpcgen.rtl.lib.axi_stream import axi_stream
from ldpcgen.rtl.lib.memories import READ_CLOCKS, address_bits

from .code_roms import CodeRoms
from .frame_config import FAMILY_STATUS

_HELD_FIELDS = "last_fold last_beat last_beat_lanes last_output invalid wrong_length"
_INTERLEAVER_FIELDS = "q output_information_beats"
UNLOADER_FIELDS = f"first_output {_HELD_FIELDS} {_INTERLEAVER_FIELDS}"


class _State(enum.Enum, shape=3):
    IDLE = 0
    READ_COLUMN = 1
    WAIT_FOR_DATA = 2
    SEND_COLUMN = 4
    DRAIN = 3


class FrameUnloader(Block):
    """Sends a bank of the output RAM as a packet, a block column at a time."""

    latency = 1

    def __init__(self, roms: CodeRoms, data_bits: int, bits: int) -> None:
        self._roms, self._bits = roms, bits
        self.shape_word = roms.parameters.only(_INTERLEAVER_FIELDS)
        stream = axi_stream(data_bits, "decisions", FAMILY_STATUS.size, "the frame's status")
        address = 1 + address_bits(roms.stages.depths.columns)
        super().__init__(
            frame_done=Input(1, "a decoded frame waits; it is taken unless busy is high"),
            next_config=Input(roms.parameters.only(UNLOADER_FIELDS), "of that frame"),
            next_bank=Input(1, "its bank of the output RAM"),
            status=Input(FAMILY_STATUS.size, "its m_axis_tuser"),
            busy=Output(1, "a frame's last beat has not yet left the core"),
            shape=Output(self.shape_word, "of that frame, for the parity deinterleaver"),
            rd_addr=Output(address, "of the output RAM: {block column, fold, bank}"),
            rd_data=Input(roms.sizes.nodes * bits, f"that word, {READ_CLOCKS} clocks later"),
            m_axis=Output(stream, "frames"),
            port_valid=Input(1, "the top's m_axis_tvalid"),
            port_ready=Input(1, "the top's m_axis_tready"),
            port_last=Input(1, "the top's m_axis_tlast"),
        )

    def build(self, m: Body) -> None:
        sink, sizes = self.m_axis, self._roms.sizes
        state = Signal(_State)
        config = self._roms.parameters.only(_HELD_FIELDS).signals("config")
        bank = Signal()
        column = Signal(len(config.last_output), reset_less=True)
        column_beat = Signal(len(config.last_beat))
        fold = Signal(max(sizes.fold_bits, 1))
        # A 1 for each word that is on its way from the RAM.
        in_flight = Signal(READ_CLOCKS)
        m.d.sync += in_flight.eq(Cat(state == _State.READ_COLUMN, in_flight))
        ends_column = m.named("ends_column", (column_beat == config.last_beat) | config.invalid)
        with m.Switch(state):
            with m.Case(_State.IDLE), m.If(self.frame_done):
                m.d.sync += copy_fields(config, self.next_config)
                m.d.sync += copy_fields(self.shape, self.next_config)
                m.d.sync += [sink.tuser.eq(self.status), bank.eq(self.next_bank)]
                m.d.sync += [column.eq(self.next_config.first_output), state.eq(_State.READ_COLUMN)]
            with m.Case(_State.READ_COLUMN):
                m.d.sync += fold.eq(fold + 1)
                with m.If(fold == config.last_fold):
                    m.d.sync += [fold.eq(0), state.eq(_State.WAIT_FOR_DATA)]
            with m.Case(_State.WAIT_FOR_DATA), m.If(~in_flight[:-1].any()):
                m.d.sync += state.eq(_State.SEND_COLUMN)
            with m.Case(_State.SEND_COLUMN), m.If(sink.tready):
                m.d.sync += column_beat.eq(Mux(ends_column, 0, column_beat + 1))
                with m.If(sink.tlast):
                    m.d.sync += state.eq(_State.DRAIN)
                with m.Elif(ends_column):
                    m.d.sync += [column.eq(column + 1), state.eq(_State.READ_COLUMN)]
        with m.If(self.port_valid & self.port_ready & self.port_last):
            m.d.sync += state.eq(_State.IDLE)
        gathered = self._gather(m, config, in_flight[-1], m.delayed("fold", fold, READ_CLOCKS))
        beat_bits = sizes.lanes * self._bits
        beats = [fitted(beat, beat_bits) for beat in cut(gathered, beat_bits)]
        m.d.comb += [
            self.busy.eq(state != _State.IDLE),
            self.rd_addr.eq(Cat(bank, fold[: sizes.fold_bits], column)),
            sink.tvalid.eq(state == _State.SEND_COLUMN),
            sink.tlast.eq(ends_column & (column == config.last_output) | config.invalid),
            sink.tdata.eq(
                m.named("beat", select(column_beat, beats)) & self._mask(m, config, ends_column)
            ),
        ]

    def _mask(self, m: Body, config: Any, ends_column: Value) -> Value:
        """Zeros for the spare lanes of a column's last beat, and for all of a flagged frame."""
        count = self._roms.sizes.lanes
        choices = ((lifting - 1) % count + 1 for lifting in self._roms.sizes.by_lifting)
        used = registered_thermometer(m, "in_last_beat", config.last_beat_lanes, choices)
        is_good = m.named("is_good", ~config.invalid & ~config.wrong_length)
        all_used = m.named("all_lanes_used", is_good & ~ends_column)
        lanes = ((all_used | is_good & lane).replicate(self._bits) for lane in fitted(used, count))
        return m.named("lane_mask", Cat(lanes))

    def _gather(self, m: Body, config: Any, arrives: Value, fold: Value) -> Value:
        """The block column in the order of its bits: with F folds, bit i is in word i mod F."""
        sizes, lanes = self._roms.sizes, cut(self.rd_data, self._bits)
        gathered = Signal(sizes.largest * self._bits, reset_less=True)
        has_folds = {
            f: m.named(f"has_{f}_folds", config.last_fold == f - 1) for f in sizes.most_active
        }
        enables: dict[object, Value] = {}
        updated = []
        for bit, old in enumerate(cut(gathered, self._bits)):
            choices = [f for f, active in sorted(sizes.most_active.items()) if bit < f * active]
            words = tuple((f, bit % f) for f in choices)
            if words not in enables:
                hits = Cat(has_folds[f] & (fold == word) for f, word in words)
                enables[words] = m.named(f"store_bit_{bit}", arrives & hits.any())
            new = lanes[bit // choices[-1]]
            for folds in choices[:-1]:
                new = Mux(has_folds[folds], lanes[bit // folds], new)
            updated.append(Mux(enables[words], new, old))
        m.d.sync += gathered.eq(Cat(updated))
        return gathered
