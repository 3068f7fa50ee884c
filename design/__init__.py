"""Codes, and the decoders designed for them."""

from typing import TYPE_CHECKING

from .errors import InputError, ToolError
from .lazy import lazy_exports

if TYPE_CHECKING:
    from .catalog import built_in_codes
    from .code import Code
    from .facts import describe
    from .optimize import design_decoder
    from .peg import peg_code
    from .readers.codes import load_code
    from .record import Design
    from .storage import load_design, save_design

__all__ = [
    "Code",
    "Design",
    "InputError",
    "ToolError",
    "built_in_codes",
    "describe",
    "design_decoder",
    "load_code",
    "load_design",
    "peg_code",
    "save_design",
]

__getattr__ = lazy_exports(
    __name__,
    {
        ".catalog": "built_in_codes",
        ".facts": "describe",
        ".readers.codes": "load_code",
        ".code": "Code",
        ".optimize": "design_decoder",
        ".peg": "peg_code",
        ".record": "Design",
        ".storage": "load_design save_design",
    },
)
