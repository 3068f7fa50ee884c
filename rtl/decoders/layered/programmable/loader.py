"""From the input stream to the channel's RAM."""

from typing import Any

from amaranth.hdl import Cat, Const, Mux, Signal, Value, signed
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.arithmetic.logic import select
from ldpcgen.rtl.arithmetic.thermometer import thermometer
from ldpcgen.rtl.circuit.block import Block, Body, fitted
from ldpcgen.rtl.circuit.netlist import cut
from ldpcgen.rtl.lib.memories import READ_CLOCKS

from .code_roms import Programs
from .control_pipeline import address_widths


class SettingLoader(Block):
    """Looks up the setting that comes with a packet's first beat, while that beat waits, and then
    writes the packet to a bank, which is the lowest address bit.

    Members
    -------
    code_key, code, profile_key, profile : Out, In
        The two ROMs that a setting addresses.
    loaded, job, taken : Out, In
        A frame waits with its job, until the decoder takes it.
    """

    latency = 1

    def __init__(self, programs: Programs, bits: int, iterations: int) -> None:
        self._programs, self._bits, self._iterations = programs, bits, iterations
        sizes, codes, profiles = programs.sizes, programs.codes, programs.profiles
        inputs = dict.fromkeys(("valid", "last", "taken"), 1)
        inputs |= {"data": sizes.lanes * bits, "setting": len(programs.settings.fields)}
        inputs |= {"code": codes.word_bits, "profile": profiles.word_bits}
        outputs = dict.fromkeys(("ready", "loaded", "write"), 1) | {"job": len(programs.job)}
        outputs |= {"code_key": codes.address_bits, "profile_key": profiles.address_bits}
        outputs |= {"address": 1 + address_widths(programs)["column"], "word": sizes.nodes * bits}
        super().__init__(
            {name: In(width) for name, width in inputs.items()}
            | {name: Out(width) for name, width in outputs.items()}
        )

    def build(self, m: Body) -> None:
        programs, settings = self._programs, self._programs.settings
        names = "busy receiving whole ended invalid wrong_length bank writing"
        busy, receiving, whole, ended, invalid, wrong_length, bank, writing = (
            Signal(name=name) for name in names.split()
        )
        held = Signal(len(self.setting), reset_less=True)
        looking = Signal(READ_CLOCKS + 1)
        setting, job = settings.fields.read(held), programs.job.read(self.job)
        filler, begins = settings.filler(setting), looking[-1]
        beat = Signal(len(job.last_beat), name="column_beat", reset_less=True)
        column, written = (
            Signal(len(job.last_in), name=name, reset_less=True) for name in ("column", "written")
        )
        fold = Signal(max(programs.sizes.fold_bits, 1), reset_less=True)
        accepted = m.named("accepted", self.valid & self.ready)
        ends_column = m.named("ends_column", beat == job.last_beat)
        complete = m.named("complete", accepted & ends_column & ~whole)
        is_last = m.named("is_last", ends_column & ~whole & (column == job.last_in))
        ends = m.named("ends", accepted & self.last)
        more_words = m.named("more_words", writing & (fold != job.last_fold))
        next_fold = m.named("next_fold", Mux(complete, 0, fold + more_words), len(fold))
        is_valid = job.has_code & job.has_profile & (filler <= job.most_filler)
        is_valid &= setting.iterations.any() & (setting.iterations <= self._iterations)
        flags = {"invalid": invalid, "wrong_length": wrong_length, "bank": bank}
        own = programs.own.word(id=setting.id, limit=setting.iterations, **flags)
        m.d.comb += [
            self.code_key.eq(settings.key_word(0, setting)),
            self.profile_key.eq(settings.key_word(1, setting)),
            self.job.eq(Cat(self.code, self.profile, own)),
            self.ready.eq(receiving & ~more_words),
        ]
        m.d.sync += [
            held.eq(Mux(busy, held, self.setting)),
            busy.eq(Mux(busy, ~self.taken, self.valid)),
            looking.eq(Cat(self.valid & ~busy, looking[:-1])),
            invalid.eq(Mux(begins, ~is_valid, invalid)),
            receiving.eq(begins | receiving & ~ends),
            beat.eq(Mux(begins | accepted & ends_column, 0, beat + accepted)),
            column.eq(Mux(begins, job.first_in, column + complete)),
            whole.eq(~begins & (whole | accepted & is_last)),
            wrong_length.eq(Mux(ends, ~is_last, wrong_length)),
            ended.eq(ends | ended & ~self.taken),
            self.loaded.eq(ended & ~writing & ~self.taken),
            bank.eq(bank ^ self.taken),
            writing.eq(complete | more_words),
            fold.eq(next_fold),
            written.eq(Mux(complete, column, written)),
            self.write.eq(writing),
            self.address.eq(Cat(bank, fold[: programs.sizes.fold_bits], written)),
        ]
        given = self.data
        if len(filler):
            given = self._filled(m, job, filler, column, (begins, accepted, ends_column))
        self._fold(m, job, given, beat, next_fold)

    def _filled(
        self, m: Body, job: Any, filler: Value, column: Value, events: tuple[Value, Value, Value]
    ) -> Value:
        """The beat, with sure zeros in the lanes of filler bits."""
        (begins, accepted, ends_column), lanes = events, self._programs.sizes.lanes
        # How many bits of data are left, at the start of the column and of the beat.
        at_column, at_beat = (
            Signal(signed(len(filler) + 1), name=name, reset_less=True)
            for name in ("data_at_column", "data_at_beat")
        )
        anew = m.named("anew", Mux(begins, job.data_bits - filler, at_column - job.lifting))
        renews = m.named("renews", begins | accepted & ends_column)
        m.d.sync += [
            at_column.eq(Mux(renews, anew, at_column)),
            at_beat.eq(Mux(renews, anew, Mux(accepted, at_beat - lanes, at_beat))),
        ]
        low = lanes.bit_length()
        all_data = m.named(
            "all_data", (column >= job.data_columns) | ~at_beat[-1] & at_beat[low:-1].any()
        )
        count = m.named("data_lanes", Cat(Mux(at_beat[-1], 0, at_beat[:low]), all_data))
        is_data, sure = thermometer(m, "is_data", count, lanes), (1 << self._bits - 1) - 1
        each = zip(cut(is_data, 1), cut(self.data, self._bits), strict=True)
        return m.named("filled", Cat(Mux(keeps, lane, sure) for keeps, lane in each))

    def _fold(self, m: Body, job: Any, given: Value, beat: Value, next_fold: Value) -> None:
        """A block column is gathered in a register, and leaves it a word a clock."""
        sizes, bits = self._programs.sizes, self._bits
        gathered = Signal(sizes.largest * bits, reset_less=True)
        m.d.sync += gathered.eq(
            Cat(
                Mux(self.ready & (beat == at), given[: len(part)], part)
                for at, part in enumerate(cut(gathered, len(given)))
            )
        )
        items = cut(gathered, bits)
        ways = [(folds, fold) for folds in sorted(sizes.widest)[::-1] for fold in range(folds)]

        def word(folds: int, fold: int) -> Value:
            picked: Value = fitted(Cat(items[fold::folds][: sizes.widest[folds]]), len(self.word))
            return picked

        # A chain of multiplexers of four, each with its select in a register, is the smallest.
        chosen = word(*ways[0])
        for first in range(1, len(ways), 3):
            link, number = ways[first : first + 3], Const(0, 2)
            for at, (folds, fold) in enumerate(link, 1):
                number = Mux((job.last_fold == folds - 1) & (next_fold == fold), at, number)
            choices = [chosen, *(word(*way) for way in link)]
            chosen = m.named("chosen", select(m.registered("way", number), choices))
        m.d.comb += self.word.eq(m.registered("next_word", chosen))
