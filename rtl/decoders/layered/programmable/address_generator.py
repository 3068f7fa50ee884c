"""The walk over a code's schedule."""

from amaranth.hdl import Mux, Signal
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.lib.memories import READ_CLOCKS
from ldpcgen.rtl.lib.table_rom import Fields

from .code_roms import Programs


def walk_fields(programs: Programs) -> Fields:
    flags = dict.fromkeys(("visiting", "first", "last", "ends_pass", "fresh"), 1)
    return Fields(flags | {"fold": programs.sizes.fold_bits}) + programs.layers


class Walker(Block):
    """While it `runs`, it goes through the passes of a `job`, a visit a clock.

    Members
    -------
    layer_address, next_layer : Out, In
        The ROM of layers is read one layer ahead.
    visit_address, walk : Out
        Where the visit is in its ROM. The walk has its layer's word and fold, and says whether it
        is the first or the last of its check, ends a pass, and is in a frame's first pass.
    """

    latency = 1

    def __init__(self, programs: Programs) -> None:
        self._programs, layers = programs, programs.layers
        inputs = {"runs": In(1), "job": In(len(programs.job)), "next_layer": In(layers.word_bits)}
        addresses = {"layer_address": layers, "visit_address": programs.visits}
        super().__init__(
            inputs
            | {name: Out(table.address_bits) for name, table in addresses.items()}
            | {"walk": Out(len(walk_fields(programs)))}
        )

    def build(self, m: Body) -> None:
        programs = self._programs
        word = Signal(len(self.next_layer), name="layer", reset_less=True)
        job, coming = programs.job.read(self.job), programs.layers.read(self.next_layer)
        layer, fold_bits = programs.layers.read(word), programs.sizes.fold_bits
        visiting, first, last, begun, fresh = (
            Signal(name=name) for name in ("visiting", "first", "last", "begun", "fresh")
        )
        left = Signal(len(layer.more), reset_less=True)
        fold = Signal(max(fold_bits, 1), reset_less=True)
        pause = Signal(max(len(layer.wait), 2))
        ends = m.named("ends_layer", visiting & last & (fold == job.last_fold))
        loads = m.named("loads", self.runs & Mux(visiting, ends & (pause == 0), pause == 1))
        onward = Mux(coming.final, job.first_layer, self.layer_address + 1)
        m.d.sync += [
            word.eq(Mux(loads, self.next_layer, word)),
            self.layer_address.eq(
                Mux(self.runs, Mux(loads, onward, self.layer_address), job.first_layer)
            ),
            self.visit_address.eq(
                Mux(loads, coming.start, Mux(last, layer.start, self.visit_address + 1))
            ),
            left.eq(Mux(loads, coming.more, Mux(last, layer.more, left - 1))),
            first.eq(loads | last),
            # A check has two edges or more.
            last.eq(visiting & ~loads & ~last & (left == 1)),
            fold.eq(Mux(loads, 0, fold + last)),
            visiting.eq(self.runs & (loads | visiting & ~ends)),
            pause.eq(Mux(self.runs, Mux(loads, coming.wait, pause - ~visiting), READ_CLOCKS + 1)),
            begun.eq(self.runs & (begun | loads)),
            fresh.eq(~self.runs | fresh & ~(loads & begun & layer.final)),
        ]
        flags = {"visiting": visiting, "first": first, "last": last, "fresh": fresh}
        m.d.comb += self.walk.eq(
            walk_fields(programs).word(
                **flags, ends_pass=ends & layer.final, fold=fold, **vars(layer)
            )
        )
