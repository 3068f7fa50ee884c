"""The golden model, and error rates by simulation."""

from typing import TYPE_CHECKING

from ldpcgen.design.support.lazy import lazy_exports

if TYPE_CHECKING:
    from .floor.estimate import FloorPoint
    from .floor.estimation import estimate_floor
    from .golden.decoding import Decoded, decode, decode_llrs
    from .montecarlo.error_rates import Point
    from .montecarlo.results_file import load_failures, load_results, save_failures
    from .montecarlo.simulation import simulate

__all__ = [
    "Decoded",
    "FloorPoint",
    "Point",
    "decode",
    "decode_llrs",
    "estimate_floor",
    "load_failures",
    "load_results",
    "save_failures",
    "simulate",
]

# The cocotb bench lives in this package, and must not load numba into the HDL simulator.
__getattr__ = lazy_exports(__name__, __file__)
