from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated

import ldpcgen
from ldpcgen.design.record.kinds import decoder_kind
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import require_writable
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..command import Output, TypedOptions, option
from ..design_options import DesignOptions
from ..parsing import count, float_values

# Enough to tell two designs apart to about 0.02 dB, even where the curves are flat.
_ERRORS_TO_COMPARE = 2000


@dataclass
class _Budget(o.BudgetOptions):
    errors: int = option(
        f"Frame errors that end a point; {_ERRORS_TO_COMPARE} without --decoder.", defaults.ERRORS
    )
    max_frames: int | None = option(
        "For a point. [default: by code size]", parser=count, metavar="COUNT"
    )


def run(
    code: o.CodesSource,
    design_options: DesignOptions,
    code_options: o.CodeOptions,
    output: o.Folder = Path("build/run"),
    ebn0: str | None = option("Points to add to the curve, as 3.8,4.0."),
    *,
    budget: Annotated[_Budget, {"max_seconds", "cluster"}],
    circuit: o.HardwareOptions,
    bench: Annotated[o.BenchOptions, {"replay"}],
    force: o.Force = False,
    progress: Progress,
    typed: TypedOptions,
) -> Output:
    """Design, simulate, export, verify and synthesize a decoder.

    Without --decoder, a recommended design is set beside the best 4-bit offset min-sum.
    """
    from ldpcgen.design.families.sources import names_a_family
    from ldpcgen.synth.yosys import warming_up

    decoder, is_family = design_options.decoder, names_a_family(code)
    has_baseline = decoder is None and not is_family
    options = budget.arguments() | bench.arguments()
    options |= {"force": force, "ebn0": [] if ebn0 is None else float_values(ebn0)}
    hardware, file = circuit.hardware(), output / "design.json"
    o.require_other_file(file, code)
    o.require_other_file(output / "compare.csv", *design_options.input_files)
    design_options.warn_of_unused(typed, *vars(circuit), *vars(bench), "force")
    if is_family:
        typed.warn_unused("for a family", "ebn0")
        options["ebn0"] = []
    matrix = None if is_family else code_options.read(code).code
    if matrix and decoder != "bp":
        circuit.warn_of_size(matrix, design_options.schedule)
    if has_baseline:
        o.require_other_file(output / "baseline.json", code)
        require_writable(output / "baseline.json")
        if "errors" not in typed:
            options["errors"] = _ERRORS_TO_COMPARE
    with warming_up(decoder is None or decoder_kind(decoder).quantized):
        from ldpcgen.flows.run import require_runnable
        from ldpcgen.tuning.baseline import baseline_for

        draft_hardware = _for_any_tables(hardware) if is_family or has_baseline else hardware
        check = partial(require_runnable, folder=output, hardware=draft_hardware, **options)
        design: ldpcgen.Design | ldpcgen.Family
        jobs, baseline = budget.jobs, None
        if matrix is None:
            design, reason = design_options.family(
                code, code_options, file, typed, jobs, progress, check
            )
        else:
            design, reason = design_options.design(matrix, jobs, progress, check)
            if has_baseline:
                baseline = baseline_for(design, hardware, jobs=jobs, progress=progress)
        result = ldpcgen.run(
            design, output, hardware, baseline=baseline, **options, progress=progress
        )
    lines = filter(None, [design.description, reason, result.loss.sentence])
    heading = Output(design.summary() | {"reason": reason, "loss_db": result.loss.db}, *lines, "")
    return heading + summaries.whole_run(design, hardware, result)


def _for_any_tables(hardware: "ldpcgen.Hardware") -> "ldpcgen.Hardware":
    """The options without the LLR scale, which can be checked only against the final tables."""
    from ldpcgen.rtl.arithmetic.llr_scales import SCALES

    if hardware.llr_bits is None or hardware.llr_scale is None:
        return hardware
    require_range("the LLR scale", hardware.llr_scale, *SCALES)
    return replace(hardware, llr_scale=None)
