"""Offset min-sum, the baseline: tables that only count, and the best step and offset."""

import numpy as np

from ..record.design import Design
from ..record.stages import CheckStage, Quantizer, Stage, VariableStage
from ..record.tables import as_rows
from .ensemble import PUNCTURED
from .information import even_thresholds
from .specification import Draft, Specification


def min_sum_draft(wanted: Specification, snr_db: float, step: float, offset: int) -> Draft:
    """Offset min-sum whose unit is an LLR of `step`."""
    ensemble, identity = wanted.ensemble, np.arange(wanted.levels)
    # Where level 0 is an erasure, a punctured bit needs no table of its own.
    heard = (ensemble.channel_kinds != PUNCTURED) | wanted.kind.has_zero
    values = np.arange(wanted.channel_levels)
    if wanted.channel.is_hard:
        values += np.clip(round(wanted.channel.gain(snr_db) / step), 1, wanted.levels - 1)
    variable = VariableStage(
        channel=as_rows(np.outer(heard, values)),
        translation=as_rows(np.tile(identity, (ensemble.check_classes.max() + 1, 1))),
        quantizers=(Quantizer(shift=0),) * len(ensemble.channel_kinds),
    )
    stage = Stage(check=CheckStage(offset=offset), variable=variable)
    thresholds = even_thresholds(step, wanted.channel_levels)
    return wanted.draft(snr_db, thresholds, *[stage] * wanted.iterations)


def min_sum_step(design: Design) -> float:
    if design.channel.is_hard:
        return design.channel_gain / int(design.tables.variables.channel.max())
    return 2 * design.channel_thresholds[0]


def quickest_min_sum(wanted: Specification, snr_db: float, effort: float) -> Draft:
    largest_llrs = np.geomspace(2, 16, round(12 + 36 * effort))
    if wanted.channel.is_hard:
        # Only what a bit is worth can differ.
        largest_llrs = (
            wanted.channel.gain(snr_db) * (wanted.levels - 1) / np.arange(1.0, wanted.levels)
        )
    drafts = (
        min_sum_draft(wanted, snr_db, float(largest / (wanted.levels - 1)), offset)
        for offset in range(min(wanted.levels - 1, 4))
        for largest in largest_llrs
    )
    # Among those that converge, the quickest is the best.
    return min(
        drafts, key=lambda draft: np.log(np.maximum(draft.evolution.bit_errors, 1e-12)).sum()
    )
