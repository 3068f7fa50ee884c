"""From an LDPC code to a verified Verilog decoder with 2- to 4-bit messages.

The names here, and those in the `__all__` of `design`, `rtl` and `sim`, are the public interface.
"""

from typing import TYPE_CHECKING

from ldpcgen.design.support.caches import shelter_library_caches
from ldpcgen.design.support.lazy import lazy_exports

if TYPE_CHECKING:
    from .design import Code as Code
    from .design import Design as Design
    from .design import Family as Family
    from .design import InputError as InputError
    from .design import RateMatching as RateMatching
    from .design import ToolError as ToolError
    from .design import WifiRateMatching as WifiRateMatching
    from .design import built_in_codes as built_in_codes
    from .design import describe as describe
    from .design import design_decoder as design_decoder
    from .design import load_code as load_code
    from .design import load_design as load_design
    from .design import load_family as load_family
    from .design import save_design as save_design
    from .design import save_family as save_family
    from .design import with_filler as with_filler
    from .evaluation.comparison import Candidate as Candidate
    from .evaluation.comparison import compare as compare
    from .evaluation.comparison import survey as survey
    from .flows.exploration import explore as explore
    from .flows.run import run as run
    from .handover.export_folder import export as export
    from .handover.verification import verify as verify
    from .paper.reproduction import reproduce as reproduce
    from .report.page import write_comparison as write_comparison
    from .report.page import write_survey as write_survey
    from .rtl import Hardware as Hardware
    from .sim import decode as decode
    from .sim import decode_llrs as decode_llrs
    from .sim import estimate_floor as estimate_floor
    from .sim import load_failures as load_failures
    from .sim import load_results as load_results
    from .sim import save_failures as save_failures
    from .sim import simulate as simulate
    from .synth.area import synthesize as synthesize
    from .synth.placement import place_and_route as place_and_route
    from .tuning.family import design_family as design_family
    from .tuning.floor import lower_floor as lower_floor
    from .tuning.recommendation import recommend as recommend
    from .tuning.tuner import tune as tune
else:
    __all__, __getattr__ = lazy_exports(__name__, __file__)

shelter_library_caches()
