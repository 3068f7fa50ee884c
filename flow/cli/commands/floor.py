from dataclasses import dataclass

import ldpcgen
from ldpcgen.design.support import defaults
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.progress import Progress

from .. import options as o
from .. import summaries
from ..command import Output, TypedOptions, option
from ..parsing import count

_HIGHEST_FLOOR = 1e-3


@dataclass
class _Budget(o.BudgetOptions):
    errors: int = option(
        "End a point when it is as exact as this many plain errors.", defaults.ERRORS
    )
    max_frames: int | None = option(
        "End a point at this many frames.", defaults.FLOOR_FRAMES, parser=count, metavar="COUNT"
    )
    max_seconds: float | None = option(
        "End a point after this long, but not before its search ends."
    )


def floor(
    file: o.DesignFile,
    snr: o.SnrOptions,
    budget: _Budget,
    member: o.MemberOptions,
    progress: Progress,
    typed: TypedOptions,
    files: o.ResultsOptions,
) -> Output:
    """Estimate error rates that simulation cannot reach, and the trapping sets behind them."""
    from ldpcgen.design.support.files import require_writable
    from ldpcgen.sim.floor.estimate import floor_path
    from ldpcgen.sim.montecarlo.results_file import results_path

    design = o.load_design_file(file).member(member.code, iterations=member.iterations)
    results = files.results_file(floor_path(results_path(file, design)), typed)
    if failures := files.save_failures:
        o.require_other_file(failures, file, results or file)
        require_writable(failures)
    snrs_db = snr.snrs_db(design.channel)
    points = ldpcgen.estimate_floor(
        design, snrs_db, **budget.arguments(), results=results, failures=failures, progress=progress
    )
    for point in (point for point in points if not point.converged):
        warn(
            f"at {point.ebn0:g} dB the sampling has not converged: it is as exact as "
            f"{point.effective_errors:.0f} plain errors; raise its limits, or try another --seed"
        )
    for point in (point for point in points if point.fer > _HIGHEST_FLOOR):
        warn(f"{point.ebn0:g} dB is in the waterfall, where this is too low; use simulate there")
    notes = [
        "A trapping set (a, b) has a wrong bits and b unsatisfied checks; a large one has over 24 "
        "bits.",
        "This is a lower estimate: it lacks the sets that were not found, and the waterfall's "
        "failures.",
    ]
    if results:
        notes.append(f"Counts are in {results}")
    if failures:
        notes.append(f"Wrote failing frames to {failures}")
    data = {
        "points": summaries.points_data(design, points),
        "results": results,
        "sets": [each for point in points for each in point.dominant()],
        "lower_estimate": True,
    }
    return Output(data, design.description, summaries.floor_table(design, points), *notes)
