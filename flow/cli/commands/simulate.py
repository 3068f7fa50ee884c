from pathlib import Path
from typing import Annotated

from typer import Option

import ldpcgen
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..families import MemberOptions
from ..nr_options import NrOptions, chosen_design
from ..parsing import ebn0_values
from ..terminal import Answer
from ..unused import Typed


def simulate(
    file: o.DesignFile,
    ebn0: Annotated[str, Option(help="In dB, as 3.8,4.0 or as 3:4.4:0.1.")],
    budget: o.BudgetOptions,
    member: MemberOptions,
    nr: NrOptions,
    progress: Progress,
    typed: Typed,
    results: Annotated[
        Path | None,
        Option(
            "--results",
            "--output",
            "-o",
            help="The file to go on from and save to. [default: beside FILE]",
        ),
    ] = None,
    save: Annotated[
        bool, Option(help="With --no-save, no results file is read or written.")
    ] = True,
    save_failures: Annotated[
        Path | None, Option(help="Write failing frames to this .npz file.")
    ] = None,
) -> Answer:
    """Measure error rates. An interrupted run goes on where it stopped."""
    values = ebn0_values(ebn0)
    from ldpcgen.sim.montecarlo.results_file import results_path, write_failures

    built, design, notes = chosen_design(file, member, nr)
    if not save:
        typed.unused("with --no-save", "results")
    results = (results or results_path(file, design)) if save else None
    if save_failures:
        design.require_quantized("channel messages to save")
        o.require_other_file(save_failures, file, results or file)
    points = ldpcgen.simulate(design, values, **budget.given(), results=results, progress=progress)
    notes += [f"Counts are in {results}"] * save
    if save_failures:
        saved = write_failures(save_failures, built, design, points)
        notes.append(f"Wrote {saved} failing frames to {save_failures}")
    data = {"points": [point.summary() for point in points], "results": results}
    return Answer(data, summaries.design_sentence(design), summaries.points_table(points), *notes)
