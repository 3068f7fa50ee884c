"""From the results' RAM to the output stream."""

from typing import Any

from amaranth.hdl import Cat, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.arithmetic.logic import select
from ldpcgen.rtl.arithmetic.thermometer import thermometer
from ldpcgen.rtl.circuit.block import Block, Body, fitted
from ldpcgen.rtl.circuit.netlist import cut
from ldpcgen.rtl.lib.memories import READ_CLOCKS

from .code_roms import Programs
from .control_pipeline import address_widths
from .frame_config import STATUS


class SettingUnloader(Block):
    """Takes a frame that is `offered` unless it is `busy`, and sends it, a block column at a time.

    It is busy, and keeps the `job`, until the last beat has left the decoder's port. The lowest
    address bit is the bank.
    """

    latency = 1

    def __init__(self, programs: Programs, data_bits: int, bits: int) -> None:
        self._programs, self._bits = programs, bits
        inputs = dict.fromkeys(
            ("offered", "new_bank", "ready", "port_valid", "port_ready", "port_last"), 1
        )
        inputs |= {"new_job": len(programs.job), "status": len(STATUS)}
        inputs["word"] = programs.sizes.nodes * bits
        outputs = dict.fromkeys(("busy", "valid", "last"), 1) | {"user": len(STATUS)}
        outputs["job"] = len(programs.job)
        outputs |= {"address": 1 + address_widths(programs)["column"], "data": data_bits}
        super().__init__(
            {name: In(width) for name, width in inputs.items()}
            | {name: Out(width) for name, width in outputs.items()}
        )

    def build(self, m: Body) -> None:
        programs, sizes, bits = self._programs, self._programs.sizes, self._bits
        held = self.job
        job, new = programs.job.read(held), programs.job.read(self.new_job)
        bank, reading = Signal(name="bank"), Signal(READ_CLOCKS + 1, name="reading")
        column = Signal(len(job.last_out), reset_less=True)
        beat = Signal(len(job.last_beat), name="column_beat")
        fold = Signal(max(sizes.fold_bits, 1))
        takes = m.named("takes", self.offered & ~self.busy)
        sent = m.named("sent", self.valid & self.ready)
        ends_column = m.named("ends_column", (beat == job.last_beat) | job.invalid)
        column_sent = m.named("column_sent", sent & ends_column)
        more_words = m.named("more_words", reading[0] & (fold != job.last_fold))
        m.d.sync += [
            held.eq(Mux(takes, self.new_job, held)),
            self.user.eq(Mux(takes, self.status, self.user)),
            bank.eq(Mux(takes, self.new_bank, bank)),
            self.busy.eq(takes | self.busy & ~(self.port_valid & self.port_ready & self.port_last)),
            column.eq(Mux(takes, new.first_out, column + column_sent)),
            reading.eq(Cat(takes | column_sent & ~self.last | more_words, reading[:-1])),
            fold.eq(Mux(more_words, fold + 1, 0)),
            self.valid.eq(reading[-1] & ~reading[-2] | self.valid & ~column_sent),
            beat.eq(Mux(column_sent, 0, beat + sent)),
        ]
        arriving: Value = fold
        for _ in range(READ_CLOCKS):
            arriving = m.registered("arriving", arriving)
        gathered = self._gathered(m, job, reading[-1], arriving)
        parts = [fitted(part, sizes.lanes * bits) for part in cut(gathered, sizes.lanes * bits)]
        tail = m.registered("tail", thermometer(m, "in_tail", job.tail, sizes.lanes))
        shows = ~job.invalid & ~job.wrong_length
        whole, some = m.named("whole", shows & ~ends_column), m.named("some", shows)
        mask = Cat((whole | some & lane).replicate(bits) for lane in cut(tail, 1))
        m.d.comb += [
            self.address.eq(Cat(bank, fold[: sizes.fold_bits], column)),
            self.last.eq(ends_column & (column == job.last_out) | job.invalid),
            self.data.eq(m.named("part", select(beat, parts)) & mask),
        ]

    def _gathered(self, m: Body, job: Any, arrives: Value, fold: Value) -> Value:
        """The block column, in the order of its bits."""
        sizes, lanes = self._programs.sizes, cut(self.word, self._bits)
        gathered = Signal(sizes.largest * self._bits, reset_less=True)
        is_folds = {f: m.named(f"has_{f}_folds", job.last_fold == f - 1) for f in sizes.widest}
        enables: dict[object, Value] = {}
        items = []
        for at, old in enumerate(cut(gathered, self._bits)):
            ways = [f for f, widest in sorted(sizes.widest.items()) if at < f * widest]
            key = tuple((f, at % f) for f in ways)
            if key not in enables:
                hits = Cat(is_folds[f] & (fold == word) for f, word in key)
                enables[key] = m.named("stores", arrives & hits.any())
            item = lanes[at // ways[-1]]
            for folds in ways[:-1]:
                item = Mux(is_folds[folds], lanes[at // folds], item)
            items.append(Mux(enables[key], item, old))
        m.d.sync += gathered.eq(Cat(items))
        return gathered
