"""From an LDPC code to a verified Verilog decoder with 2- to 4-bit messages.

The names here, and those in the `__all__` of `design`, `rtl` and `sim`, are the public interface.
"""

from typing import TYPE_CHECKING

from ldpcgen.design.lazy import lazy_exports

if TYPE_CHECKING:
    from .comparison import Candidate, compare
    from .design import Code, Design, InputError, ToolError, design_decoder, load_code, load_design, save_design
    from .handover import export
    from .paper.reproduction import reproduce
    from .pipeline import run
    from .report.page import write_comparison
    from .rtl import Hardware
    from .sim import decode, load_failures, load_results, save_failures, simulate
    from .synth.area import synthesize
    from .verification import verify

__all__ = [
    "Candidate", "Code", "Design", "Hardware", "InputError", "ToolError", "compare", "decode", "design_decoder",
    "export", "load_code", "load_design", "load_failures", "load_results", "reproduce", "run", "save_design",
    "save_failures", "simulate", "synthesize", "verify", "write_comparison",
]

__getattr__ = lazy_exports(
    __name__,
    {
        ".comparison": "Candidate compare",
        ".design": "Code Design InputError ToolError design_decoder load_code load_design save_design",
        ".handover": "export",
        ".paper.reproduction": "reproduce",
        ".pipeline": "run",
        ".report.page": "write_comparison",
        ".rtl": "Hardware",
        ".sim": "decode load_failures load_results save_failures simulate",
        ".synth.area": "synthesize",
        ".verification": "verify",
    },
)
