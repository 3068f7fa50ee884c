"""Amaranth components, and their export as Verilog."""

from .arithmetic.numbers import ToSignMagnitude, ToTwosComplement
from .arithmetic.quantizers import LlrQuantizer, ThresholdQuantizer, UniformQuantizer
from .decoders.folded.top import FoldedDecoder
from .decoders.layered.fixed.top import LayeredDecoder
from .decoders.layered.programmable.top import SwitchingDecoder
from .decoders.parallel.nodes import check_node, variable_node
from .decoders.parallel.top import ParallelDecoder
from .decoders.unrolled.top import UnrolledDecoder
from .export.files import Export, write_verilog
from .hardware import Hardware

__all__ = [
    "Export",
    "FoldedDecoder",
    "Hardware",
    "LayeredDecoder",
    "LlrQuantizer",
    "ParallelDecoder",
    "SwitchingDecoder",
    "ThresholdQuantizer",
    "ToSignMagnitude",
    "ToTwosComplement",
    "UniformQuantizer",
    "UnrolledDecoder",
    "check_node",
    "variable_node",
    "write_verilog",
]
