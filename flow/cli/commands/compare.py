from pathlib import Path
from typing import Annotated

from typer import Argument

import ldpcgen
from ldpcgen.design.support import defaults
from ldpcgen.design.support.progress import Progress

from .. import families, summaries
from .. import options as o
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
    """Set designs, or a family's codes, side by side: a table, a CSV file and an HTML page."""
    from ldpcgen.design.support.files import make_folder
    from ldpcgen.sim.montecarlo.results_file import results_path

    circuits, settings = sweep.circuits(), budget.given() | cells.given()
    loaded = {file: families.load(file) for file in files}
    if isinstance(family := loaded[files[0]], ldpcgen.Family) and len(loaded) * len(circuits) == 1:
        make_folder(output)
        settings |= {"beside": files[0], "target_fer": target_fer, "progress": progress}
        data, paragraphs = families.reported(
            ldpcgen.survey(family, circuits[0], **settings), output
        )
        return Answer(data, *paragraphs)
    designs = {file: each for file, each in loaded.items() if isinstance(each, ldpcgen.Design)}
    if len(designs) < len(loaded):
        raise ldpcgen.InputError(
            "a family has a report of its own; give its file alone, with one circuit"
        )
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
