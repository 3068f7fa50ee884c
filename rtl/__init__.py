"""Amaranth components, and their export as Verilog."""

from .arithmetic.numbers import ToSignMagnitude, ToTwosComplement
from .arithmetic.quantizers import LlrQuantizer, ThresholdQuantizer, UniformQuantizer
from .folded.top import FoldedDecoder
from .hardware import Hardware
from .layered.top import LayeredDecoder
from .nodes import check_node, variable_node
from .parallel.top import ParallelDecoder
from .switching.top import SwitchingDecoder
from .unrolled.top import UnrolledDecoder
from .verilog.export import Export, write_verilog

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
