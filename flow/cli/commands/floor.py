from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import ldpcgen
from ldpcgen.design.support import defaults
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.progress import Progress

from .. import families, summaries
from .. import options as o
from ..parsing import count
from ..places import PlaceOptions
from ..terminal import Answer
from ..unused import Typed

if TYPE_CHECKING:
    from ldpcgen.sim import FloorPoint

_HIGHEST_FLOOR = 1e-3


@dataclass
class _Budget(o.BudgetOptions):
    errors: Annotated[
        int, Option(help="End a point when it is as exact as this many plain errors.")
    ] = defaults.ERRORS
    max_frames: Annotated[
        int | None, Option(parser=count, metavar="COUNT", help="End a point at this many frames.")
    ] = defaults.FLOOR_FRAMES
    max_seconds: Annotated[
        float | None, Option(help="End a point after this long, but not before its sets are found.")
    ] = None


def floor(
    file: o.DesignFile,
    place: PlaceOptions,
    budget: _Budget,
    member: families.MemberOptions,
    progress: Progress,
    typed: Typed,
    results: o.Results = None,
    save: o.Save = True,
    save_failures: o.SaveFailures = None,
) -> Answer:
    """Estimate error rates that simulation cannot reach, and the sets that cause them."""
    from ldpcgen.design.support.files import require_writable
    from ldpcgen.sim.floor.estimate import floor_path
    from ldpcgen.sim.montecarlo.results_file import results_path

    design = member.chosen(families.load(file))
    if not save:
        typed.unused("with --no-save", "results")
    results = (results or floor_path(results_path(file, design))) if save else None
    if save_failures:
        o.require_other_file(save_failures, file, results or file)
        require_writable(save_failures)
    files: dict[str, Any] = {"results": results, "failures": save_failures}
    points = ldpcgen.estimate_floor(
        design, place.snrs_db(design), **budget.given(), **files, progress=progress
    )
    for point in (point for point in points if not point.converged):
        warn(
            f"at {point.ebn0:g} dB the sampling has not converged: it is worth "
            f"{point.effective_errors:.0f} plain errors; raise its limits, or try another --seed"
        )
    for point in (point for point in points if point.fer > _HIGHEST_FLOOR):
        warn(f"{point.ebn0:g} dB is in the waterfall, where this is too low; use simulate there")
    notes = [f"Counts are in {results}"] * save
    notes += [f"Wrote failing frames to {save_failures}"] * bool(save_failures)
    data: dict[str, Any] = {"points": summaries.points_data(design, points), "results": results}
    data["sets"] = [each for point in points for each in point.dominant()]
    return Answer(
        data | {"lower_estimate": True},
        summaries.design_sentence(design),
        _table(design, points),
        "A set (a, b) has a wrong bits and b checks that fail; a large one has over 24 bits.",
        "This is a lower estimate: it lacks the sets that were not found, and the waterfall's "
        "failures.",
        *notes,
    )


def _table(design: "ldpcgen.Design", points: "Sequence[FloorPoint]") -> list[list[str]]:
    def sets(point: "FloorPoint") -> str:
        return ", ".join(
            (f"({each['bits']}, {each['odd_checks']})" if each["bits"] else "large")
            + f" {each['share']:.0%}"
            for each in point.dominant(4)
        )

    heading = ["Eb/N0", "FER", "95% interval", "converged", "frames", "seconds", "failures end on"]
    return [[*design.channel.figures(0), *heading]] + [
        [
            *(f"{each:.4g}" for each in design.channel.figures(point.ebn0).values()),
            f"{point.ebn0:g}",
            f"{point.fer:.2e}" if point.fer else "none failed",
            "{:.2e} to {:.2e}".format(*point.fer_interval) if point.fer else "-",
            "yes" if point.converged else "NO",
            f"{point.frames:,}",
            f"{point.seconds:.1f}",
            sets(point),
        ]
        for point in points
    ]
