"""The address generator, which steps through a code's schedule."""

from amaranth.hdl import Mux, Signal

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.ports import Input, Output
from ldpcgen.rtl.circuit.word import Field, Word, copy_fields
from ldpcgen.rtl.lib.memories import READ_CLOCKS

from .code_roms import CodeRoms


def position_word(roms: CodeRoms) -> Word:
    """Where the address generator is."""
    return roms.layers.word.only("number table sign_init") | Word(
        valid=Field(1, "an entry is issued in this clock; low in a stall"),
        first=Field(1, "it is the first edge of its check group"),
        last=Field(1, "it is the last edge of its check group"),
        ends_pass=Field(1, "it is the last of the pass"),
        first_pass=Field(1, "the pass is a frame's first"),
        fold=Field(roms.sizes.fold_bits, "which of the layer's check groups it belongs to"),
    )


class AddressGenerator(Block):
    """Issues a schedule entry a clock, pass after pass, with the stalls that the layer ROM has."""

    latency = 1

    def __init__(self, roms: CodeRoms) -> None:
        self._roms = roms
        super().__init__(
            run=Input(1, "while low, it waits at the start of a frame's first pass"),
            new_frame=Input(1, "between passes: the next one is a frame's first"),
            config=Input(roms.parameters.only("first_layer last_fold"), "of the current frame"),
            layer_addr=Output(roms.layers.address_bits, "the layer ROM is read one layer ahead"),
            next_layer=Input(roms.layers.word, "from the layer ROM"),
            entry_addr=Output(roms.entries.address_bits, "the entry's address in the entry ROM"),
            position=Output(position_word(roms), "the entry's layer, and its place in the pass"),
        )

    def build(self, m: Body) -> None:
        config, next_layer, position = self.config, self.next_layer, self.position
        valid, first, last = position.valid, position.first, position.last
        kept = "first_entry degree_minus_1 number final table sign_init"
        layer = self._roms.layers.word.only(kept).signals("layer", reset_less=True)
        entries_left = Signal(len(layer.degree_minus_1), reset_less=True)
        fold = Signal(max(len(position.fold), 1), reset_less=True)
        stall_left = Signal(max(len(next_layer.stall), 2))
        ends_layer = m.named("ends_layer", valid & last & (fold == config.last_fold))
        stall_is_over = Mux(valid, ends_layer & (stall_left == 0), stall_left == 1)
        begins_layer = m.named("begins_layer", self.run & stall_is_over)
        m.d.comb += copy_fields(position, layer)
        m.d.comb += [position.ends_pass.eq(ends_layer & layer.final), position.fold.eq(fold)]
        m.d.sync += [
            position.first_pass.eq(self.new_frame | position.first_pass & ~position.ends_pass),
            first.eq(begins_layer | last),
            # A check has two edges or more.
            last.eq(valid & ~begins_layer & ~last & (entries_left == 1)),
        ]
        with m.If(begins_layer):
            m.d.sync += copy_fields(layer, next_layer)
            m.d.sync += [
                self.layer_addr.eq(Mux(next_layer.final, config.first_layer, self.layer_addr + 1)),
                self.entry_addr.eq(next_layer.first_entry),
                entries_left.eq(next_layer.degree_minus_1),
                stall_left.eq(next_layer.stall),
                fold.eq(0),
                valid.eq(1),
            ]
        with m.Else():
            # After a check group's last entry, the layer's entries repeat for the next fold.
            m.d.sync += [
                self.entry_addr.eq(Mux(last, layer.first_entry, self.entry_addr + 1)),
                entries_left.eq(Mux(last, layer.degree_minus_1, entries_left - 1)),
                stall_left.eq(stall_left - ~valid),
                fold.eq(fold + last),
                valid.eq(valid & ~ends_layer),
            ]
        with m.If(~self.run):
            m.d.sync += [
                self.layer_addr.eq(config.first_layer),
                stall_left.eq(READ_CLOCKS + 1),
                valid.eq(0),
            ]
