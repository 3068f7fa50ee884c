"""From the input stream to the frame memory, and from the decisions' memory to the output.

Each end holds one block column, because a word has every S-th bit and a beat has neighbours.
"""

from amaranth.hdl import Cat, Mux, Signal
from amaranth.lib.wiring import In, Out

from ..circuit.block import Block, Body
from ..circuit.netlist import cut
from ..lib.axi_stream import USER_BITS, PacketChecker
from ..lib.memories import READ_CLOCKS, address_bits
from .folding import Folding


class Loader(Block):
    """Writes input packets to the channel RAM. The lowest address bit is the bank.

    `free` says that the decoder can take another frame; `ended` and `malformed` announce one.
    """

    latency = 1

    def __init__(self, folding: Folding, lanes: int, bits: int) -> None:
        self._folding, self._lanes, self._bits = folding, lanes, bits
        inputs = dict.fromkeys(("valid", "last", "free"), In(1)) | {"beat": In(lanes * bits)}
        flags = dict.fromkeys(("ready", "ended", "malformed", "write"), Out(1))
        words = {
            "address": Out(1 + address_bits(folding.columns)),
            "word": Out(folding.parallelism * bits),
        }
        super().__init__(inputs | flags | words)

    def build(self, m: Body) -> None:
        folding, bits = self._folding, self._bits
        per_column = folding.lifting // self._lanes
        beats = folding.block_columns * per_column
        accepted = m.named("accepted", self.valid & self.ready)
        packet = m.place("packet", PacketChecker(beats), accepted=accepted, last=self.last)
        column = Signal(folding.lifting * bits, reset_less=True)
        bank, beat, first_word = (
            Signal(name="bank"),
            Signal(address_bits(per_column), name="column_beat"),
            Signal(address_bits(folding.columns), name="first_word"),
        )
        words_left = Signal(range(folding.folds + 1))
        complete = m.named(
            "complete", accepted & (beat == per_column - 1) & (packet["beat"] != beats)
        )
        m.d.comb += [
            self.ready.eq(self.free & ~words_left[1:].any()),
            self.ended.eq(packet["ended"]),
            self.malformed.eq(packet["malformed"]),
            self.write.eq(words_left.any()),
            self.word.eq(Cat(cut(column, bits)[:: folding.folds])),
        ]
        filled = Cat(column[len(self.beat) :], self.beat)
        moved = Cat(column[bits:], column[-bits:]) if folding.folds > 1 else column
        m.d.sync += [
            column.eq(Mux(accepted, filled, Mux(self.write, moved, column))),
            beat.eq(Mux(self.ended | complete, 0, beat + accepted)),
            first_word.eq(
                Mux(self.ended, 0, Mux(complete, first_word + folding.folds, first_word))
            ),
            bank.eq(bank ^ self.ended),
            words_left.eq(Mux(complete, folding.folds, words_left - self.write)),
            self.address.eq(Mux(complete, Cat(bank, first_word), self.address + 2)),
        ]


class Unloader(Block):
    """Sends a bank of decisions once it is `offered`, with its `user`, and then is `done`."""

    latency = 1

    def __init__(self, folding: Folding, lanes: int, data_bits: int, bits: int = 1) -> None:
        self._folding, self._lanes, self._bits = folding, lanes, bits
        inputs = {
            "offered": In(1),
            "user": In(USER_BITS),
            "ready": In(1),
            "word": In(folding.parallelism * bits),
        }
        flags = dict.fromkeys(("valid", "last", "done"), Out(1))
        words = {
            "address": Out(address_bits(folding.columns)),
            "data": Out(data_bits),
            "sent_user": Out(USER_BITS),
        }
        super().__init__(inputs | flags | words)

    @staticmethod
    def clocks(folding: Folding, lanes: int) -> int:
        """For a frame."""
        return folding.block_columns * (folding.folds + READ_CLOCKS + folding.lifting // lanes) + 1

    def build(self, m: Body) -> None:
        folding, lanes, bits = self._folding, self._lanes, self._bits
        folds, per_column, blocks = folding.folds, folding.lifting // lanes, folding.block_columns
        column = Signal(folding.lifting * bits, reset_less=True)
        size = lanes * bits
        reading = Signal()
        step = Signal(address_bits(folds + READ_CLOCKS))
        beat, block = (
            Signal(address_bits(per_column), name="column_beat"),
            Signal(address_bits(blocks), name="block_column"),
        )
        sent = m.named("sent", self.valid & self.ready)
        column_sent = m.named("column_sent", sent & (beat == per_column - 1))
        filled = m.named("filled", step == folds + READ_CLOCKS - 1)
        start = m.named("start", self.offered & ~reading & ~self.valid)
        m.d.comb += [
            self.last.eq((beat == per_column - 1) & (block == blocks - 1)),
            self.done.eq(sent & self.last),
            self.data.eq(Mux(self.sent_user[-1], 0, column[:size])),
        ]
        runs = zip(cut(column, folds * bits), cut(self.word, bits), strict=True)
        taken = Cat(Cat(run[bits:], new) for run, new in runs)
        m.d.sync += [
            column.eq(Mux(reading, taken, Mux(sent, Cat(column[size:], column[-size:]), column))),
            reading.eq(start | column_sent & ~self.last | reading & ~filled),
            step.eq(Mux(reading & ~filled, step + 1, 0)),
            self.valid.eq(filled | self.valid & ~column_sent),
            beat.eq(Mux(column_sent, 0, beat + sent)),
            block.eq(Mux(self.done, 0, block + column_sent)),
            self.address.eq(Mux(self.done, 0, self.address + (reading & (step < folds)))),
            self.sent_user.eq(Mux(start, self.user, self.sent_user)),
        ]
