"""Amaranth components, and their export as Verilog."""

from .export import Export, write_verilog
from .folded.top import FoldedDecoder
from .hardware import Hardware
from .nodes import check_node, variable_node
from .numbers import ToSignMagnitude, ToTwosComplement
from .parallel import ParallelDecoder
from .quantizers import LlrQuantizer, ThresholdQuantizer, UniformQuantizer
from .unrolled import UnrolledDecoder

__all__ = [
    "Export",
    "FoldedDecoder",
    "Hardware",
    "LlrQuantizer",
    "ParallelDecoder",
    "ThresholdQuantizer",
    "ToSignMagnitude",
    "ToTwosComplement",
    "UniformQuantizer",
    "UnrolledDecoder",
    "check_node",
    "variable_node",
    "write_verilog",
]
