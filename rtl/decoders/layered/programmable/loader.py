"""From the input stream to the channel RAM."""

from typing import Any

from amaranth.hdl import Cat, Const, Mux, Signal, Value, signed
from amaranth.lib import enum

from ldpcgen.rtl.arithmetic.logic import select, thermometer
from ldpcgen.rtl.circuit.block import Block, Body, fitted
from ldpcgen.rtl.circuit.netlist import cut
from ldpcgen.rtl.circuit.ports import Input, Output
from ldpcgen.rtl.lib.axi_stream import axi_stream
from ldpcgen.rtl.lib.memories import READ_CLOCKS, address_bits

from .code_roms import CodeRoms

_ROM_FIELDS = (
    "last_fold last_beat lifting information_bits max_filler code_exists "
    "first_input last_input information_columns profile_exists"
)


class _State(enum.Enum, shape=3):
    IDLE = 0
    READ_ROMS = 1
    CHECK_CONFIG = 2
    RECEIVE = 4
    FINISH_WRITES = 3
    LOADED = 7


class FrameLoader(Block):
    """Writes each input packet to a bank of the channel RAM, a block column at a time.

    A packet's first beat waits while its configuration is looked up in the code and profile ROMs.
    Filler bits are replaced by certain zeros.
    """

    latency = 1

    def __init__(self, roms: CodeRoms, bits: int) -> None:
        self._roms, self._bits, self._iterations = roms, bits, roms.family.iterations
        sizes, address = roms.sizes, 1 + address_bits(roms.stages.depths.columns)
        super().__init__(
            s_axis=Input(axi_stream(sizes.lanes * bits, "channel messages"), "frames"),
            user=Input(roms.config.word, "s_axis_tuser: the configuration, with the first beat"),
            code_addr=Output(roms.codes.address_bits, "the code ROM's address"),
            profile_addr=Output(roms.profiles.address_bits, "the profile ROM's address"),
            rom=Input(roms.parameters.only(_ROM_FIELDS), "from those two ROMs"),
            frame_loaded=Output(1, "a frame is in the RAM; high until it is taken"),
            frame=Output(roms.frame, "with frame_loaded"),
            frame_taken=Input(1, "the controller takes that frame"),
            wr_en=Output(1, "write enable of the channel RAM"),
            wr_addr=Output(address, "of the channel RAM: {block column, fold, bank}"),
            wr_data=Output(sizes.nodes * bits, "a channel message for each node"),
        )

    def build(self, m: Body) -> None:
        source, rom, frame, layout = self.s_axis, self.rom, self.frame, self._roms.config
        state = Signal(_State)
        config = layout.word.signals("config", reset_less=True)
        filler = config.filler if "filler" in layout.word.fields else Const(0, 0)
        rom_clock = Signal(range(READ_CLOCKS))
        column_beat = Signal(len(rom.last_beat), reset_less=True)
        column = Signal(len(rom.last_input), reset_less=True)
        has_all_columns = Signal()
        accepted = m.named("accepted", source.tvalid & source.tready)
        ends_column = m.named("ends_column", column_beat == rom.last_beat)
        column_done = m.named("column_done", accepted & ends_column & ~has_all_columns)
        ends_frame = m.named(
            "ends_frame", ends_column & ~has_all_columns & (column == rom.last_input)
        )
        is_valid = rom.code_exists & rom.profile_exists & (filler <= rom.max_filler)
        is_valid &= config.iterations.any()
        if self._iterations + 1 < 1 << len(config.iterations):
            is_valid &= config.iterations <= self._iterations
        data = source.tdata
        if len(filler):
            begins = m.named("begins", state == _State.CHECK_CONFIG)
            data = self._with_filler(m, filler, column, begins, accepted, ends_column)
        writing, more_words = self._write_column(m, data, column, column_beat, column_done)
        with m.Switch(state):
            with m.Case(_State.IDLE):
                m.d.sync += [config.eq(self.user), rom_clock.eq(0)]
                with m.If(source.tvalid):
                    m.d.sync += state.eq(_State.READ_ROMS)
            with m.Case(_State.READ_ROMS):
                m.d.sync += rom_clock.eq(rom_clock + 1)
                with m.If(rom_clock == READ_CLOCKS - 1):
                    m.d.sync += state.eq(_State.CHECK_CONFIG)
            with m.Case(_State.CHECK_CONFIG):
                m.d.sync += [frame.invalid.eq(~is_valid), state.eq(_State.RECEIVE)]
                m.d.sync += [column_beat.eq(0), column.eq(rom.first_input), has_all_columns.eq(0)]
            with m.Case(_State.RECEIVE), m.If(accepted):
                m.d.sync += [
                    column_beat.eq(Mux(ends_column, 0, column_beat + 1)),
                    column.eq(column + column_done),
                    has_all_columns.eq(has_all_columns | ends_frame),
                ]
                with m.If(source.tlast):
                    m.d.sync += [frame.wrong_length.eq(~ends_frame), state.eq(_State.FINISH_WRITES)]
            with m.Case(_State.FINISH_WRITES), m.If(~writing):
                m.d.sync += state.eq(_State.LOADED)
            with m.Case(_State.LOADED), m.If(self.frame_taken):
                m.d.sync += [frame.bank.eq(~frame.bank), state.eq(_State.IDLE)]
        m.d.comb += [
            source.tready.eq((state == _State.RECEIVE) & ~more_words),
            self.code_addr.eq(Cat(config[name] for name in layout.code_key.fields)),
            self.profile_addr.eq(Cat(config[name] for name in layout.profile_key.fields)),
            self.frame_loaded.eq(state == _State.LOADED),
            frame.id.eq(config.id),
            frame.iteration_limit.eq(config.iterations),
        ]

    def _with_filler(
        self, m: Body, filler: Value, column: Value, begins: Any, accepted: Any, ends_column: Any
    ) -> Value:
        """The beat, with certain zeros in the lanes of filler bits."""
        rom, lanes = self.rom, self._roms.sizes.lanes
        # How many information bits are left, at the start of the column and of the beat.
        left_at_column = Signal(signed(len(filler) + 1), reset_less=True)
        left_at_beat = Signal(signed(len(filler) + 1), reset_less=True)
        left = Mux(begins, rom.information_bits - filler, left_at_column - rom.lifting)
        left = m.named("left_at_next_column", left, left_at_column.shape())
        with m.If(begins | accepted & ends_column):
            m.d.sync += [left_at_column.eq(left), left_at_beat.eq(left)]
        with m.Elif(accepted):
            m.d.sync += left_at_beat.eq(left_at_beat - lanes)
        low, is_past = lanes.bit_length(), left_at_beat[-1]
        is_parity = column >= rom.information_columns
        no_filler = m.named("no_filler", is_parity | ~is_past & left_at_beat[low:-1].any())
        count = m.named("lanes_kept", Cat(Mux(is_past, 0, left_at_beat[:low]), no_filler))
        is_kept, certain_zero = thermometer(m, "is_kept", count, lanes), (1 << self._bits - 1) - 1
        each = zip(cut(is_kept, 1), cut(self.s_axis.tdata, self._bits), strict=True)
        return m.named("with_filler", Cat(Mux(kept, lane, certain_zero) for kept, lane in each))

    def _write_column(
        self, m: Body, data: Value, column: Value, column_beat: Value, column_done: Value
    ) -> tuple[Value, Value]:
        """A block column is gathered in a register, and leaves it a word a clock. Returns whether
        a word leaves, and whether more follow it."""
        sizes = self._roms.sizes
        gathered = Signal(sizes.largest * self._bits, reset_less=True)
        for beat, part in enumerate(cut(gathered, len(data))):
            with m.If(self.s_axis.tready & (column_beat == beat)):
                m.d.sync += part.eq(data)
        writing = Signal()
        fold = Signal(max(sizes.fold_bits, 1), reset_less=True)
        more_words = m.named("more_words", writing & (fold != self.rom.last_fold))
        next_fold = m.named("next_fold", Mux(column_done, 0, fold + more_words), len(fold))
        written_column = m.registered("written_column", column, column_done)
        m.d.sync += [
            writing.eq(column_done | more_words),
            fold.eq(next_fold),
            self.wr_en.eq(writing),
            self.wr_addr.eq(Cat(self.frame.bank, fold[: sizes.fold_bits], written_column)),
        ]
        m.d.comb += self.wr_data.eq(m.registered("word", self._word(m, gathered, next_fold)))
        return writing, more_words

    def _word(self, m: Body, gathered: Value, next_fold: Value) -> Value:
        """With F folds, word f has every F-th message from number f."""
        most_active, messages = self._roms.sizes.most_active, cut(gathered, self._bits)
        # Each word that may be wanted, with the condition on which it is.
        choices: list[tuple[Value, Value]] = []
        for folds, active in sorted(most_active.items()):
            for fold in range(folds):
                word = fitted(Cat(messages[fold::folds][:active]), len(self.wr_data))
                choices.append((word, (self.rom.last_fold == folds - 1) & (next_fold == fold)))
        # A tree of multiplexers of four, each with its select in a register, is small and shallow.
        while len(choices) > 1:
            words, wanted = zip(*choices[:4], strict=True)
            name, number = f"mux{len(choices)}", Const(0, 2)
            for at in range(1, len(words)):
                number = Mux(wanted[at], at, number)
            chosen = m.named(name, select(m.registered(f"{name}_select", number), words))
            choices = [*choices[4:], (chosen, m.named(f"{name}_is_used", Cat(wanted).any()))]
        return choices[0][0]
