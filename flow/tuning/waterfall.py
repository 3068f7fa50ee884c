"""Tuning: density evolution proposes tables, and simulation, which sees the cycles, decides."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count

from ldpcgen.design import Design, InputError, design_decoder
from ldpcgen.design.evolution.min_sum import min_sum_draft, min_sum_step
from ldpcgen.design.evolution.specification import Specification
from ldpcgen.design.search.adjustable import Adjustable
from ldpcgen.design.search.descent import descend
from ldpcgen.design.search.layered import (
    LayeredTables,
    best_layered,
    evaluations,
    is_long,
    layered_starts,
)
from ldpcgen.design.search.proposals import tuned_tables
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.progress import Progress, no_progress
from ldpcgen.sim.montecarlo.trial import Trial
from ldpcgen.sim.montecarlo.workers import job_count

# Edges times iterations in all simulations: about 40 seconds of one core.
_ALL_WORK = 5e11
# A form may lose this much in density evolution and still be simulated.
_PLAUSIBLE_DB = 0.04
# One adder bit fewer on every edge saves about a tenth of a decoder.
_DB_PER_BIT = 0.008


def tune(
    design: Design,
    *,
    static_tables: bool = False,
    jobs: int | None = None,
    progress: Progress = no_progress,
) -> Design:
    """A design of the same kind and widths, with tables and channel thresholds found by search.

    It aims at the frame error rate and at small nodes. The result does not depend on the machine.
    If the search finds nothing better, it warns, and the design is not labelled as tuned.

    Parameters
    ----------
    design
        The start, from `design_decoder`.
    static_tables
        Use the same tables in every iteration.
    jobs
        Threads; by default one for each core.
    """
    if not design.kind.quantized:
        raise InputError("bp has no tables to tune; drop --tune and --static-tables")
    best = searched(design, static_tables, jobs, progress)
    pairs = zip(best.channel_thresholds, design.channel_thresholds, strict=True)
    # Thresholds are rounded, so the same step can give them other last digits.
    changed = best.stages != design.stages or any(abs(new - old) > 1e-4 for new, old in pairs)
    if not changed:
        warn(f"tuning found nothing better for {design.label}; its tables are unchanged")
    return best.model_copy(update={"tuned": changed or design.tuned})


def searched(
    design: Design,
    static_tables: bool,
    jobs: int | None,
    progress: Progress,
    dearest: float = math.inf,
) -> Design:
    """`dearest` limits the `Form`'s cost."""
    wanted, snr_db = Specification.of(design), design.snr_db
    if design.kind.variable.has_trees:
        designs = _redesigned(wanted, design, static_tables)
        return min(designs, key=Trial.suiting(design, jobs).score)

    if design.kind.min_sum:
        progress("tuning by simulation", 0)
        return _best_min_sum(wanted, design, jobs)

    if design.posterior_bits:
        return _best_layered(wanted, design, static_tables, jobs, progress)

    with ThreadPoolExecutor(job_count(jobs)) as pool:
        found = tuned_tables(
            wanted,
            design,
            static=static_tables,
            dearest=dearest,
            in_parallel=pool.map,
            progress=progress,
        )
    # Density evolution underrates coarse values where cycles are short, and a wide channel
    # leaves few forms, so more of those are simulated.
    plausible = _PLAUSIBLE_DB * (2.5 if design.kind.has_zero else 1)
    forms = [tables for loss, tables in sorted(found, key=lambda e: e[0]) if loss <= plausible]
    progress("tuning by simulation", 0)
    trial = Trial.suiting(forms[0].design(snr_db), jobs)
    work, most = (_ALL_WORK / 2, 50) if design.kind.has_zero else (_ALL_WORK, 150)
    budget, spent = int(min(max(work / trial.work, 12), most)), 0

    def score(tables: Adjustable) -> float:
        nonlocal spent
        spent += 1
        progress("tuning by simulation", min(spent / budget, 1))
        return trial.score(tables.design(snr_db, evolved=False)) + _DB_PER_BIT * tables.cost

    start = min(forms[: budget // 3], key=score)
    lowest, best = descend(
        start,
        score,
        max(budget - spent, 6),
        static=static_tables,
        ratio=1.08,
        least_gain=trial.noise,
    )
    # A search that is cut short on a large code can end above its start.
    unchanged = trial.score(design) + _DB_PER_BIT * max(tables.cost for _, tables in found)
    # With a wide channel message, the start has a table for it, which no gain in dB pays for.
    if unchanged < lowest and not design.kind.has_zero and (design.static or not static_tables):
        return design
    return best.design(snr_db)


def _best_layered(
    wanted: Specification, design: Design, static: bool, jobs: int | None, progress: Progress
) -> Design:
    """By simulation alone, which is quicker here than density evolution, and sees saturation."""
    progress("tuning by simulation", 0)
    starts, snr_db, spent = list(layered_starts(wanted, design)), design.snr_db, count(1)
    long = is_long(wanted)
    trial = Trial.suiting(design, jobs, effort=2 if long else 3)

    def score(tables: LayeredTables, share: float, draw: int) -> float:
        progress("tuning by simulation", min(next(spent) / evaluations(static, long), 1))
        return trial.part(share, draw).score(tables.design(snr_db, evolved=False))

    return best_layered(starts, score, trial.noise, static=static).design(snr_db)


def _best_min_sum(wanted: Specification, design: Design, jobs: int | None) -> Design:
    """Step and offset by simulation alone: density evolution misjudges what saturation costs."""
    snr_db, step = design.snr_db, min_sum_step(design)
    offsets = range(min(wanted.levels - 1, 4))
    for ratio, reach in ((1.25, 4), (1.05, 3)):
        trial = Trial.suiting(design, jobs)
        drafts = (
            min_sum_draft(wanted, snr_db, step * ratio**power, offset)
            for offset in offsets
            for power in range(-reach, reach + 1)
        )
        design = min((wanted.finish(draft) for draft in drafts), key=trial.score)
        step, offset = min_sum_step(design), design.stages[0].check.offset
        offsets = range(offset, offset + 1)
    return design


def _redesigned(wanted: Specification, design: Design, static: bool) -> Sequence[Design]:
    """A `lut` node's tables depend on each other, so only whole designs are tried."""
    snr_db = design.snr_db
    if static:
        moments = sorted({design.iterations * eighths // 8 for eighths in range(8)})
        drafts = (
            wanted.draft(snr_db, design.channel_thresholds, *[design.stages[i]] * design.iterations)
            for i in moments
        )
        return [wanted.finish(draft) for draft in drafts]
    widths = {name: getattr(design, name) for name in ("bits", "channel_bits", "internal_bits")}
    redesign = partial(design_decoder, design.code, design.decoder, iterations=design.iterations)
    others = (
        redesign(**widths, channel=design.channel_model, design_ebn0=round(snr_db + offset, 3))
        for offset in (-0.15, -0.1, -0.05, 0.05, 0.1, 0.2)
        if design.channel.worst <= snr_db + offset <= design.channel.best
    )
    return [design, *others]
