"""Amaranth components, and their export as Verilog."""

from .export import Export, write_verilog
from .hardware import Hardware
from .nodes import check_node, variable_node
from .numbers import ToSignMagnitude, ToTwosComplement
from .parallel import ParallelDecoder
from .quantizers import LlrQuantizer, ThresholdQuantizer, UniformQuantizer

__all__ = [
    "Export",
    "Hardware",
    "LlrQuantizer",
    "ParallelDecoder",
    "ThresholdQuantizer",
    "ToSignMagnitude",
    "ToTwosComplement",
    "UniformQuantizer",
    "check_node",
    "variable_node",
    "write_verilog",
]
