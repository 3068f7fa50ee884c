"""The golden model, and error rates by simulation."""

from typing import TYPE_CHECKING

from ldpcgen.design.lazy import lazy_exports

if TYPE_CHECKING:
    from .golden import Decoded, decode, decode_llrs
    from .montecarlo import simulate
    from .points import Point
    from .results import load_failures, load_results, save_failures

__all__ = [
    "Decoded",
    "Point",
    "decode",
    "decode_llrs",
    "load_failures",
    "load_results",
    "save_failures",
    "simulate",
]

# The cocotb bench lives in this package, and must not load numba into the HDL simulator.
__getattr__ = lazy_exports(
    __name__,
    {
        ".golden": "Decoded decode decode_llrs",
        ".montecarlo": "simulate",
        ".points": "Point",
        ".results": "load_failures load_results save_failures",
    },
)
