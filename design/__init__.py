"""Codes, and the decoders designed for them."""

from .catalog import load_code
from .code import Code
from .errors import InputError, ToolError
from .optimize import design_decoder
from .peg import peg_code
from .record import Design
from .storage import load_design, save_design

__all__ = [
    "Code",
    "Design",
    "InputError",
    "ToolError",
    "design_decoder",
    "load_code",
    "load_design",
    "peg_code",
    "save_design",
]
