from pathlib import Path
from typing import Annotated

from typer import Argument

import ldpcgen
from ldpcgen.design.support import defaults
from ldpcgen.design.support.files import make_folder
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..command import Output, TypedOptions


def compare(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Design files.")],
    output: o.Folder = Path("build/compare"),
    target_fer: o.TargetFer = defaults.TARGET_FER,
    outer_errors: o.OuterErrors = None,
    *,
    budget: o.LocalBudget,
    circuit_options: o.CircuitOptions,
    target: o.TargetOptions,
    progress: Progress,
    typed: TypedOptions,
) -> Output:
    """Set designs, or a family's codes, side by side: a table, a CSV file and an HTML page."""
    from ldpcgen.evaluation.comparison import circuits_of

    circuits = circuit_options.circuits()
    designs = {file: o.load_design_file(file) for file in files}
    if any(each.switches_codes for each in designs.values()) and len(designs) * len(circuits) > 1:
        raise ldpcgen.InputError(
            "a family has a report of its own; give its file alone, with one circuit"
        )
    if not any(design.kind.quantized for design in designs.values()):
        typed.warn_unused("with only bp designs", *vars(circuit_options), *vars(target))
    stems_differ = len({file.stem for file in designs}) == len(designs)
    candidates = []
    for file, design in designs.items():
        name = file.stem if stems_differ else str(file)
        hardware = circuits_of(design, circuits, among=list(designs.values()))
        candidates.append(ldpcgen.Candidate(name, design, hardware, beside=file))
    make_folder(output)
    options = budget.arguments() | target.arguments()
    options["outer_errors"] = outer_errors
    comparison = ldpcgen.compare(candidates, target_fer=target_fer, **options, progress=progress)
    return summaries.write_report(comparison, output)
