"""Tables that are chosen for the whole decoder's error rate, and for small hardware."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from . import density
from .adjustable import Adjustable, Form, Whole
from .channel import level_density, llr_scale
from .ensemble import Side
from .jit import Floats, compiled
from .optimize import Specification
from .progress import Progress, no_progress
from .record import Design
from .search import descend

# A finite frame's channel is better or worse than the mean, so a range of Eb/N0 is scored.
_OFFSETS_DB = eval(os.environ.get('OFF','(-0.1, 0.1, 0.3, 0.5)'))
_NEGLIGIBLE = float(os.environ.get('NEG',1e-12))
# Evaluations times sockets times iterations, for each form.
_WORK = 60_000


@compiled
def _decision_errors(variables: Side, checks: Side, channel: Floats, tables: Whole) -> Floats:
    """Each variable class's error probability after the last iteration."""
    to_checks, errors = channel[variables.socket_class], np.zeros(len(channel))
    for iteration, cuts in enumerate(tables.cuts):
        if tables.check_cuts.size:
            check_cuts = tables.check_cuts[iteration]
            sums = density.check_sums(checks, to_checks, tables.check_translation[iteration], check_cuts.max() + 1)
            to_variables = density.quantized_by_class(checks, sums, check_cuts)[:, :, ::-1].copy()
        else:
            to_variables = density.check_minima(checks, to_checks, tables.offset)
        sums, errors = density.variable_sums(
            variables, channel, tables.channel[iteration], to_variables, tables.translation[iteration], cuts.max() + 1
        )
        to_checks = density.quantized_by_class(variables, sums, cuts)
    return errors


def evolution_score(tables: Adjustable, ebn0: float) -> float:
    """The mean logarithm of density evolution's last bit error probability, around `ebn0`."""
    ensemble, whole = tables.wanted.ensemble, tables.whole()
    errors = []
    for offset in _OFFSETS_DB:
        sent = level_density(tables.amplitudes, llr_scale(ebn0 + offset, ensemble.rate))
        by_class = _decision_errors(ensemble.variables, ensemble.checks, ensemble.channel_densities(sent), whole)
        errors.append(by_class @ ensemble.information_share)
    return float(np.log(np.array(errors) + _NEGLIGIBLE).mean())


def tuned_tables(
    wanted: Specification, base: Design, *, static: bool, progress: Progress = no_progress
) -> list[tuple[float, Adjustable]]:
    """The best tables of each form, with their loss in dB against the best of all."""
    ebn0 = base.design_ebn0 or 0.0

    def score(tables: Adjustable) -> float:
        return evolution_score(tables, ebn0)

    starts = [min(each, key=score) for each in _starts(wanted, base, static)]
    size = len(wanted.ensemble.variables.socket_class) * wanted.iterations
    budget = int(np.clip(_WORK * 20 // size // len(starts), 40, 3000))
    found = []
    for index, start in enumerate(starts):
        def tell(share: float, index: int = index) -> None:
            progress("tuning by density evolution", (index + share) / len(starts))

        found.append(descend(start, score, budget, static=static, least_gain=1e-4, tell=tell))
    lowest, best = min(found, key=lambda each: each[0])
    per_db = max((evolution_score(best, ebn0 - 0.05) - lowest) / 0.05, 1e-9)
    return [((value - lowest) / per_db, tables) for value, tables in found]


def _starts(wanted: Specification, base: Design, static: bool) -> Iterator[Sequence[Adjustable]]:
    """For each form, the tables to choose a start from."""
    widest = wanted.internal_bits - 1
    if wanted.decoder == "oms":
        usual = Adjustable.of(wanted, base, Form(0, widest, False))
        for offset in range(min(wanted.levels - 1, 4)):
            yield [replace(usual, offset=offset, amplitudes=usual.amplitudes * f) for f in np.geomspace(0.5, 2, 9)]
        return
    forms = [Form(0, widest, False)]
    if base.variable_kind == "uniform":
        top = max(wanted.internal_bits - wanted.bits, 0)
        forms = [
            Form(shift, check_bits, odd)
            for shift in range(max(top - 2, 0), top + 1)
            for check_bits in range(shift + wanted.bits - 2, min(shift + wanted.bits - 1, widest) + 1)
            for odd in (False, True)
            if check_bits > odd and shift >= odd
        ]
    for form in forms:
        tables = Adjustable.of(wanted, base, form)
        moments = {wanted.iterations * eighths // 8 for eighths in (1, 2, 4, 6)}
        yield [tables.frozen(iteration) for iteration in sorted(moments)] + [tables] * (not static)


def finished(tables: Adjustable, ebn0: float) -> Design:
    wanted = tables.wanted
    thresholds = tables.amplitudes * llr_scale(ebn0, wanted.ensemble.rate)
    draft = wanted.evaluate(ebn0, tuple(thresholds.round(6).tolist()), tables.stages())
    return wanted.finish(draft, tuned=True)
