"""Offset min-sum, the baseline: identity tables, and the best channel step and offset."""

import numpy as np

from ..record.design import Design
from ..record.stages import Quantizer
from .information import even_thresholds
from .specification import Draft, Specification


def min_sum_draft(spec: Specification, snr_db: float, step: float, offset: int) -> Draft:
    """Offset min-sum whose unit is an LLR of `step`."""
    values = np.arange(spec.channel_levels)
    if spec.channel.is_hard:
        values += np.clip(round(spec.channel.gain(snr_db) / step), 1, spec.levels - 1)
    identity = np.tile(np.arange(spec.levels), (len(spec.ensemble.check_degrees), 1))
    stage = spec.min_sum_stage(values, identity, Quantizer(shift=0), offset)
    thresholds = even_thresholds(step, spec.channel_levels)
    return spec.draft(snr_db, thresholds, *[stage] * spec.iterations)


def min_sum_step(design: Design) -> float:
    """The LLR that an offset min-sum design's unit stands for."""
    if design.channel.is_hard:
        return design.channel_gain / int(design.tables.variables.channel.max())
    return 2 * design.channel_thresholds[0]


def quickest_min_sum(spec: Specification, snr_db: float, effort: float) -> Draft:
    largest_llrs = np.geomspace(2, 16, round(12 + 36 * effort))
    if spec.channel.is_hard:
        # Only a hard bit's reconstruction value can differ.
        largest_llrs = spec.channel.gain(snr_db) * (spec.levels - 1) / np.arange(1.0, spec.levels)
    drafts = (
        min_sum_draft(spec, snr_db, float(largest / (spec.levels - 1)), offset)
        for offset in range(min(spec.levels - 1, 4))
        for largest in largest_llrs
    )
    # Among those that converge, the quickest is the best.
    return min(
        drafts, key=lambda draft: np.log(np.maximum(draft.evolution.bit_errors, 1e-12)).sum()
    )
