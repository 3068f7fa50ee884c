"""The variable that adds up what its messages are worth."""

from functools import partial
from typing import Any

import numpy as np
from amaranth.hdl import Cat, Const, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.design.evolution.ensemble import PUNCTURED, SHORTENED, channel_kinds
from ldpcgen.design.record.messages import punctured_and_shortened
from ldpcgen.rtl.arithmetic.quantizers import ChangingQuantizer
from ldpcgen.rtl.arithmetic.series import SeriesTable
from ldpcgen.rtl.circuit.block import Body
from ldpcgen.rtl.circuit.netlist import Net
from ldpcgen.rtl.lib.memories import READ_CLOCKS, Ram, address_bits

from ..node_array import NodeArray, TableFeed
from .base import SerialNode


class SumVariable:
    # To a node's total, and from there to its answer.
    add_clocks, answer_clocks = 3, 3

    def __init__(self, array: NodeArray) -> None:
        self._array = array

    def answer(self, forward: Net, **inputs: Net) -> dict[str, Net]:
        """The `answer` to each `message`, and the `decision`. `channel` opens a column."""
        array, at, program = self._array, self._array.at, self._array.program
        opens, widths = at.heard[at.opens_column], self._widths()
        # The tie rule is a parity, so it splits into a word's share and a node's.
        ties = array.design.ties[at.bits[at.opens_column]]
        arguments = [(array.design.bits, bool(odd), widths) for odd in ties[0] ^ ties[0, 0]]
        shared = {
            "odd_word": program.flag("odd_word", opens[ties[:, 0] == 1]),
            "first": program.flag("first_of_bit", opens + 1),
            "latch": program.flag("last_of_bit", at.heard[at.closes_column] + 2),
            "forward": forward,
        }
        recalled = array.wires.wire("recalled_values", len(arguments) * widths[0])
        outputs = array.add(
            "variable", SerialSum, arguments, self._feeds(), shared, **inputs, recalled=recalled
        )
        written, read, depth = at.heard + 1, at.answered - READ_CLOCKS, 2
        while (written[depth:] <= read[:-depth]).any():
            depth += 1
        places = np.arange(len(read)) % depth
        array.wires.add(
            "values",
            Ram("value", len(recalled), depth, "an edge's value, until it is answered"),
            wr_data=outputs["value"],
            wr_en=program.flag("write_value", written),
            wr_addr=program.field("value_to", address_bits(depth), written, places),
            rd_addr=program.field("value_from", address_bits(depth), read, places),
            rd_data=recalled,
        )
        return outputs

    def _feeds(self) -> dict[str, TableFeed]:
        design, at = self._array.design, self._array.at
        tables, own = design.tables.variables, np.take(design.variable_classes, at.bits)
        senders = np.take(design.check_classes, at.across(at.checks, -1))
        # The channel's table has a class for each kind of bit, and ends with two flags for it.
        sorts = (3 * own + channel_kinds(design.code)[at.bits])[at.opens_column]
        flags = np.tile(
            np.eye(3, dtype=int)[:, [PUNCTURED, SHORTENED]], (*tables.channel.shape[:2], 1)
        )
        channel = np.dstack([tables.channel.repeat(3, axis=1), flags])
        quantizer = partial(ChangingQuantizer.of, tables)
        return {
            "channel_table": TableFeed("channel", at.heard[at.opens_column], sorts, channel),
            "translation": TableFeed("translation", at.heard, senders, tables.translation),
            "quantizer": TableFeed("quantizer", at.answered + 2, own, quantizer),
        }

    def _widths(self) -> tuple[int, int]:
        """Of a translated value and of a sum, from the tables' real ranges."""
        design, value, total = self._array.design, 1, 1
        graph, senders = (
            design.code.graph,
            np.take(design.check_classes, design.code.graph.edge_check),
        )
        for _, tables in design.tables:
            heard = tables.translation.max(axis=1)[senders]
            own = tables.channel.max(axis=1).take(design.variable_classes)
            value = max(value, int(heard.max()))
            total = max(total, int((own + np.bincount(graph.edge_variable, heard)).max()))
        return value.bit_length() + 1, total.bit_length() + 1


def _add(first: Value, second: Value, carry: Value, width: int) -> Value:
    """With the carry as a bit below both, FPGA tools use one carry chain."""
    total: Value = (Cat(1, first).as_signed() + Cat(carry, second).as_signed())[1 : width + 1]
    return total


class SerialSum(SerialNode):
    """Adds up a bit's messages, and then answers each.

    A translated value is kept in ones' complement, so its sign is also the carry that it needs.
    The total is lowered by `tie`, which gives a sum of zero its sign. With `forward`, the answer is
    the channel message, or, if that has a width of its own, the messages count as zero.

    Members, by the clock in which they count
    -------
    throughout a pass: forward
    0: message, translation; with a bit's first message also channel, odd_word, channel_table
    1: value (out), first
    2: latch, with the bit's last message
    0 of an answer: recalled, which is an earlier `value`
    1: decision (out)
    2: quantizer
    3: answer (out), the message with the decision on top
    """

    role = "variable_node"

    def __init__(
        self,
        bits: int,
        odd_node: bool,
        widths: tuple[int, int],
        channel: SeriesTable,
        translation: SeriesTable,
        quantizer: ChangingQuantizer,
    ) -> None:
        """`widths` are those of a value and of a sum. `channel` ends with the series that say
        whether the bit is punctured and whether it is shortened."""
        self._odd_node, self._sum_bits = odd_node, widths[1]
        self._channel, self._translation = channel, translation
        self._quantizer = quantizer
        flags = dict.fromkeys(("odd_word", "first", "latch", "forward"), In(1))
        channel_bits = (len(channel) - 2).bit_length()
        inputs = {"message": In(bits), "channel": In(channel_bits), "recalled": In(widths[0])}
        outputs = {"value": Out(widths[0]), "decision": Out(1), "answer": Out(bits + 1)}
        tables = {"channel_table": channel, "translation": translation}
        super().__init__(flags | inputs | outputs, **tables, quantizer=quantizer.series)
        self.module_name = "variable_lane"
        self.remark = (
            f"Built for an {'odd' if odd_node else 'even'} place, and for its bits' tables."
        )
        self.bench = {"odd_node": odd_node}

    def latency_in_words(self) -> str:
        return (
            f"{SumVariable.add_clocks} clocks from a bit's last message to its total, "
            f"and {SumVariable.answer_clocks} from a recalled value to its answer"
        )

    def build(self, m: Body) -> None:
        width, bits = self._sum_bits, len(self.message)

        def translated(port: str, table: SeriesTable, message: Value, size: int) -> Any:
            return self.look_up(m, port, table, message[:-1]) ^ message[-1].replicate(size)

        tie = m.named("tie", self.odd_word ^ Const(self._odd_node, 1))
        punctured, shortened = (self.current("channel_table", flag) for flag in self._channel[-2:])
        erased, sure = punctured_and_shortened(len(self.channel), tie)
        channel = Mux(punctured, erased, Mux(shortened, sure, self.channel))
        channel = m.named("channel_message", channel, len(self.channel))
        own = translated("channel_table", self._channel[:-2], channel, width)
        own = m.registered("own", _add(own, tie.replicate(width), channel[-1], width))
        value = translated("translation", self._translation, self.message, len(self.value))
        # The bits of the channel message that travel with the sum, to be forwarded.
        kept = bits if len(self.channel) == bits else 0
        note = m.registered("note", Cat(channel[:kept], tie))
        value = m.registered("term", value if kept else Mux(self.forward, 0, value))

        running = Signal(width, reset_less=True)
        total = Signal(width, reset_less=True)
        running_note = Signal(len(note), reset_less=True)
        total_note = Signal(len(note), reset_less=True)
        m.d.sync += [
            running.eq(_add(Mux(self.first, own, running), value, value[-1], width)),
            running_note.eq(Mux(self.first, note, running_note)),
            total.eq(Mux(self.latch, running, total)),
            total_note.eq(Mux(self.latch, running_note, total_note)),
        ]

        others = m.registered("others", _add(total, ~self.recalled, ~self.recalled[-1], width))
        note = m.registered("others_note", Cat(total_note, total[-1]))
        negative = others[-1]
        size = (others[:-1] ^ negative.replicate(width - 1)) + (negative ^ note[kept])
        magnitude = m.registered("magnitude", size[: width - 1])
        last_note = m.registered("magnitude_note", Cat(note[:kept], negative, note[-1]))
        level = self._quantizer.level(
            m, "level", magnitude, self.layouts["quantizer"], self.quantizer
        )
        message = Cat(level, last_note[kept])
        if kept:
            message = Mux(self.forward, last_note[:kept], message)
        m.d.comb += [
            self.value.eq(value),
            self.decision.eq(note[-1]),
            self.answer.eq(m.registered("reply", Cat(message, last_note[-1]))),
        ]
