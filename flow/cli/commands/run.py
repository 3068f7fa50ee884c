from contextlib import nullcontext
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

import ldpcgen
from ldpcgen.design.record.kinds import decoder_kind
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import require_writable
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.progress import Progress

from .. import families, summaries
from .. import options as o
from ..parsing import count, ebn0_values
from ..terminal import Answer, Paragraph
from ..unused import Typed

# Enough to tell two designs apart to about 0.02 dB, even where the curves are flat.
_ERRORS_TO_COMPARE = 2000


@dataclass
class _Budget(o.BudgetOptions):
    errors: Annotated[
        int,
        Option(help=f"Frame errors that end a point; {_ERRORS_TO_COMPARE} without --decoder."),
    ] = defaults.ERRORS
    max_frames: Annotated[
        int | None,
        Option(parser=count, metavar="COUNT", help="For a point. [default: by code size]"),
    ] = None


def run(
    code: o.CodesSource,
    wanted: o.DesignOptions,
    reading: o.CodeOptions,
    output: o.Folder = Path("build/run"),
    ebn0: Annotated[str | None, Option(help="Points to add to the curve, as 3.8,4.0.")] = None,
    *,
    budget: Annotated[_Budget, {"max_seconds", "cluster"}],
    circuit: o.HardwareOptions,
    bench: Annotated[o.BenchOptions, {"replay"}],
    force: o.Force = False,
    progress: Progress,
    typed: Typed,
) -> Answer:
    """Design, simulate, export, verify and synthesize a decoder.

    Without --decoder, a recommended design is set beside tuned 4-bit offset min-sum.
    """
    values = [] if ebn0 is None else ebn0_values(ebn0)
    hardware, settings = circuit.hardware(), budget.given() | bench.given()
    o.require_other_file(output / "design.json", code)
    o.require_other_file(output / "compare.csv", *wanted.files)
    wanted.warn_of_unused(typed, *vars(circuit), *vars(bench), "force")
    if families.is_family(code):
        from ldpcgen.flows.run import require_runnable

        typed.unused("for a family", "ebn0")
        early = _for_any_tables(hardware)
        check = partial(
            require_runnable, folder=output, hardware=early, ebn0=[], force=force, **settings
        )
        file, how = output / "design.json", {"jobs": budget.jobs, "progress": progress}
        family = families.designed(code, file, wanted, reading, typed, check, **how)
        return families.run(
            family, output, hardware, budget.given(), bench.given(), force, progress
        )
    matrix, baseline = reading.load(code), None
    if wanted.decoder is None:
        o.require_other_file(output / "baseline.json", code)
        require_writable(output / "baseline.json")
        if "errors" not in typed:
            settings["errors"] = _ERRORS_TO_COMPARE
    from ldpcgen.synth.yosys import warming_up

    builds = wanted.decoder is None or decoder_kind(wanted.decoder).quantized
    with warming_up() if builds else nullcontext():
        from ldpcgen.flows.run import require_runnable
        from ldpcgen.report.text_tables import overview
        from ldpcgen.tuning.recommendation import baseline_for

        settings |= {"ebn0": values, "force": force}
        early = hardware if wanted.decoder else _for_any_tables(hardware)
        check = partial(require_runnable, folder=output, hardware=early, **settings)
        design, reason = wanted.design(matrix, budget.jobs, progress, check)
        if wanted.decoder is None:
            baseline = baseline_for(design, jobs=budget.jobs, progress=progress)
        result = ldpcgen.run(
            design, output, hardware, baseline=baseline, **settings, progress=progress
        )
    row, checked = result.row, result.verification
    data = summaries.design_summary(design) | {"reason": reason}
    data |= {"points": summaries.points_data(design, row.points), "made": result.made}
    text: list[Paragraph] = [
        *summaries.design_lines(design, reason),
        "",
        summaries.points_table(design, row.points),
    ]
    if result.export and checked and row.synthesis:
        # One flat object with each step's own keys. Here `decoder` is the area, as in `synth`.
        data |= {"label": design.label, "top": result.export.top, "files": result.export.files}
        data |= asdict(checked) | asdict(row.synthesis)
        scale, choice = summaries.llr_scale(result.export, hardware)
        data |= scale
        text += summaries.synthesis_paragraphs(row.synthesis)
        text += [*summaries.verification_lines(checked), *choice, ""]
    text += ["Made:", [[f"  {what}", str(path)] for what, path in result.made.items()]]
    if result.saving and result.comparison:
        other = result.comparison.rows[1]
        data["baseline"] = other.summary() | {
            "points": summaries.points_data(other.design, other.points)
        }
        data |= {"ebn0": row.summary()["ebn0"], "saving": asdict(result.saving)}
        text += [overview(result.comparison), result.saving.sentence]
    return Answer(data, *text, failed=bool(checked and not checked.passed))


def _for_any_tables(hardware: "ldpcgen.Hardware") -> "ldpcgen.Hardware":
    """Whether a scale keeps every level is known only when the thresholds are."""
    from ldpcgen.rtl.arithmetic.llr_scales import SCALES

    if hardware.llr_bits is None or hardware.llr_scale is None:
        return hardware
    require_range("the LLR scale", hardware.llr_scale, *SCALES)
    return replace(hardware, llr_scale=None)
