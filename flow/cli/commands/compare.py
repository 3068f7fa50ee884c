from pathlib import Path
from typing import Annotated

from typer import Argument

import ldpcgen
from ldpcgen.design.support import defaults
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..terminal import Answer
from ..unused import Typed


def compare(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Design files.")],
    output: o.Folder = Path("build/compare"),
    target_fer: o.TargetFer = defaults.TARGET_FER,
    *,
    budget: o.LocalBudget,
    sweep: o.CircuitOptions,
    cells: o.TargetOptions,
    progress: Progress,
    typed: Typed,
) -> Answer:
    """Set designs side by side: a table, a CSV file and an HTML page."""
    from ldpcgen.design.support.files import make_folder
    from ldpcgen.sim.montecarlo.results_file import results_path

    circuits, settings = sweep.circuits(), budget.given() | cells.given()
    designs = {file: ldpcgen.load_design(file) for file in files}
    if not any(design.kind.quantized for design in designs.values()):
        typed.unused("with only bp designs", *vars(sweep), *vars(cells))
    # Without --arch, a parallelism is for the designs that are folded by default, if there are any.
    has_layered = any(design.posterior_bits for design in designs.values())
    plain = [ldpcgen.Hardware()] if has_layered and "arch" not in typed else circuits
    distinct = len({file.stem for file in designs}) == len(designs)
    candidates = [
        ldpcgen.Candidate(
            file.stem if distinct else str(file),
            design,
            circuits if design.posterior_bits else plain,
            results_path(file, design),
        )
        for file, design in designs.items()
    ]
    make_folder(output)
    comparison = ldpcgen.compare(candidates, target_fer=target_fer, **settings, progress=progress)
    data, paragraphs = summaries.reported(comparison, output)
    return Answer(data, *paragraphs)
