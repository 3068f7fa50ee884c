"""Quantizers from a magnitude to a level, and from an LLR to a message. All are combinational."""

from functools import lru_cache
from typing import Any, NamedTuple, Self

from amaranth.hdl import Cat, Value, signed

from ldpcgen.design import Design, Family
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.limits import CHANNEL_BITS, MESSAGE_BITS, require_range

from ..circuit.block import Block, Body
from ..circuit.ports import Input, Output
from .llr_scales import SCALES, WIDTHS, good_scale, input_thresholds, require_all_levels
from .logic import select
from .numbers import ToSignMagnitude
from .series import Series, SeriesTable, TableBits, largest, series_of


class UniformQuantizer(Block):
    """A uniform quantizer of magnitudes: a right shift, and OR gates that saturate.

    Parameters
    ----------
    width
        Bits of the magnitude.
    bits
        Bits of a message, so one more than of a level.
    shift
        How many low bits are dropped.

    Members
    -------
    magnitude : In(width)
    level : Out(bits - 1)
    """

    def __init__(self, *, width: int, bits: int, shift: int) -> None:
        require_range("a magnitude's width", width, 1, 32)
        require_range("the message width", bits, *MESSAGE_BITS)
        require_range("the shift", shift, 0, 32)
        self.shift = shift
        super().__init__(
            magnitude=Input(width, "the magnitude of a sum"),
            level=Output(bits - 1, f"magnitude >> {shift}, saturated"),
        )
        self.module_name = f"uniform_quantizer_{width}_shift{self.shift}"
        self.bench = {"bench": "uniform_quantizer", "shift": self.shift}

    def build(self, m: Body) -> None:
        shifted = self.magnitude.shift_right(self.shift)
        overflow = shifted.shift_right(len(self.level)).any()
        m.d.comb += self.level.eq(shifted | overflow.replicate(len(self.level)))


class ThresholdQuantizer(Block):
    """A non-uniform quantizer of magnitudes: a binary search, with a comparator for each bit.

    Parameters
    ----------
    width, threshold_width
        Bits of the magnitude and of a threshold.
    bits
        Bits of a message, so one more than of a level.

    Members
    -------
    magnitude : In(width)
    thresholds : In(threshold_width).array(2 ** (bits - 1) - 1)
    level : Out(bits - 1)
    """

    def __init__(self, *, width: int, threshold_width: int, bits: int) -> None:
        require_range("a magnitude's width", width, 1, 32)
        require_range("a threshold's width", threshold_width, 1, 32)
        require_range("the message width", bits, *CHANNEL_BITS)
        super().__init__(
            magnitude=Input(width, "the magnitude to quantize"),
            thresholds=Input(threshold_width, "rising threshold {}", count=(1 << bits - 1) - 1),
            level=Output(bits - 1, "how many thresholds the magnitude reaches (>=)"),
        )
        self.module_name = f"threshold_quantizer_{width}"
        self.bench = {"bench": "threshold_quantizer"}

    def build(self, m: Body) -> None:
        high_bits: list[Value] = []
        for bit in reversed(range(len(self.level))):
            candidates = list(self.thresholds)[(1 << bit) - 1 :: 2 << bit]
            reached = self.magnitude >= select(Cat(high_bits), candidates)
            high_bits.insert(0, m.named(f"level_bit_{bit}", reached))
        m.d.comb += self.level.eq(Cat(high_bits))


class ChangingQuantizer(NamedTuple):
    """A node's uniform or non-uniform quantizer in each iteration. The node adds `rounding`."""

    thresholds: SeriesTable
    shifts: Series
    rounding: Series

    @classmethod
    def of(cls, tables: NodeTables, where: Any) -> Self:
        """`where` indexes iterations and classes."""
        shifts = tuple(tables.shift[where].tolist()) if tables.shift.size else ()
        rounding = tuple(tables.rounding[where].tolist())
        return cls(series_of(tables.thresholds[where]), shifts, rounding)

    @property
    def series(self) -> SeriesTable:
        """What it needs of a `tables` port: which of the shifts, or else the thresholds."""
        choice = tuple(map(sorted(set(self.shifts)).index, self.shifts))
        return (choice,) if choice else self.thresholds

    def apply(self, m: Body, name: str, magnitude: Value, layout: TableBits, port: Value) -> Value:
        values = [layout.value(port, numbers) for numbers in self.series]
        levels = [
            m.place(f"{name}_{index}", block, magnitude=magnitude, thresholds=values).level
            for index, block in enumerate(_blocks(self, len(magnitude)))
        ]
        return select(values[0], levels)


# A library converts each object once, and all edges of a node have the same quantizers.
@lru_cache(maxsize=64)
def _blocks(quantizer: ChangingQuantizer, width: int) -> list[Block]:
    bits, top = len(quantizer.thresholds).bit_length() + 1, largest(quantizer.thresholds)
    if shifts := sorted(set(quantizer.shifts)):
        return [UniformQuantizer(width=width, bits=bits, shift=shift) for shift in shifts]
    return [ThresholdQuantizer(width=width, threshold_width=top.bit_length(), bits=bits)]


class LlrQuantizer(Block):
    """The channel quantizer: from a two's-complement LLR to a channel message.

    Parameters
    ----------
    design
        Gives the thresholds.
    width
        Bits of the LLR.
    scale
        Counts for an LLR of 1: an input `x` stands for the LLR `x / scale`. One that loses a level
        is refused. By default it is a round one that puts the thresholds near the design's.

    Members
    -------
    llr : In(signed(width))
    message : Out(design.channel_bits)
    thresholds
        The least input magnitude of each level above 0.
    """

    def __init__(self, design: Design | Family, *, width: int, scale: float | None = None) -> None:
        design.require_llr_input()
        require_range("the LLR width", width, *WIDTHS)
        llrs, bits = design.arithmetic.channel_thresholds, design.arithmetic.channel_bits
        self.scale_chosen = scale is None
        self.scale = good_scale(llrs, width) if scale is None else scale
        require_range("the LLR scale", self.scale, *SCALES)
        require_all_levels(llrs, width, self.scale)
        self.thresholds = input_thresholds(llrs, width, self.scale)
        super().__init__(
            llr=Input(signed(width), "positive for bit 0; zero counts as positive"),
            message=Output(bits, "the channel message: the sign on top, and the level below"),
        )
        self.bench = {"bench": "llr_quantizer", "scale": self.scale}

    def build(self, m: Body) -> None:
        width = len(self.llr)
        llr = m.place("split", ToSignMagnitude(width=width), value=self.llr)
        block = ThresholdQuantizer(width=width, threshold_width=width, bits=len(self.message))
        level = m.place("search", block, magnitude=llr.magnitude, thresholds=self.thresholds).level
        m.d.comb += self.message.eq(Cat(level, llr.negative))
