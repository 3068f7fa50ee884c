"""Simulation alone: it is quicker here than density evolution, and sees the posterior saturate."""

from collections.abc import Collection
from itertools import count

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.evolution.specification import Specification
from ldpcgen.design.schedules.layered import layered_arithmetic
from ldpcgen.design.search.cross_entropy import Rounds, best_layered, expected_scores
from ldpcgen.design.search.layered import LayeredTables, layered_starts

from ..confirmation import confirmed, decodes_as_well
from ..offset_min_sum import best_step_and_offset, with_degree_one_clipped
from ..static_search import Freedom, StaticSearch
from ..tuner import Tuner

_LONG_CODE_EDGES = 100_000


class Layered(Tuner):
    rereads_channel = False
    usual = "min-nonuniform", 4

    @property
    def static_search(self) -> StaticSearch:
        return StaticSearch(self.budget, self.jobs, self.progress)

    def recommend(
        self, spec: Specification, design_ebn0: float | None, given: Collection[str]
    ) -> tuple[Design, str]:
        if design_ebn0 is not None:
            spec.channel.require_snr(design_ebn0, "the design {}")
        (tables,), descent = self.static_search.best([spec], Freedom.beside(spec, given))
        design = tables.finished(descent.samples[0].snr_db if design_ebn0 is None else design_ebn0)
        rule = "keeps old messages" if design.saturation == "keep-old" else "clips"
        if not layered_arithmetic(design).saturates:
            rule = "never saturates"
        return design, (
            f"by simulation of the waterfall and the floor: {design.bits}-bit messages; "
            f"{'a' if design.both_minima else 'no'} table of both minima; "
            f"a posterior of {design.posterior_bits} bits, which {rule}"
        )

    def best_min_sum(self, design: Design) -> Design:
        # DVB's codes have a single such bit, which is not worth a table.
        if np.count_nonzero(design.code.graph.variable_degrees == 1) < 2:
            best = best_step_and_offset(design, self.trial)
        else:
            best = best_step_and_offset(design, self.trial, with_degree_one_clipped)
        trial, kept = self.trial(best), best.model_copy(update={"saturation": "keep-old"})
        return confirmed(trial, best, kept)

    def value_bits(self, design: Design) -> int:
        return min(design.internal_bits, design.posterior_bits - 1)

    def rounds(self, spec: Specification) -> Rounds:
        return self.budget.long_code_rounds if _is_long(spec) else self.budget.rounds

    def best_tables(self, design: Design, static: bool, max_cost: float) -> Design:
        spec = Specification.of(design)
        self.progress("tuning by simulation", 0)
        trial = self.trial(design, effort=2 if _is_long(spec) else 3)
        calls, expected = count(1), expected_scores(self.rounds(spec), static)

        def score(tables: LayeredTables, share: float, frame_set: int) -> float:
            self.progress("tuning by simulation", min(next(calls) / expected, 1))
            candidate = tables.design(design.snr_db, evolved=False)
            return trial.resized(share, frame_set).score(candidate)

        starts = list(layered_starts(spec, design))
        best = best_layered(starts, self.rounds(spec), score, trial.noise, static)
        tuned = best.design(design.snr_db)
        if decodes_as_well(trial, tuned, design):
            return confirmed(trial, tuned, *(each.design(design.snr_db) for each in starts))
        # Where all its starts lose every frame, that search has nothing to go by.
        (tables,), descent = self.static_search.best([spec], Freedom())
        others = [design] if design.static or not static else []
        return confirmed(trial, tables.finished(descent.samples[0].snr_db), tuned, *others)


def _is_long(spec: Specification) -> bool:
    """Whether the code is one of DVB's long ones."""
    return spec.interleaving > 1 and spec.code.edges > _LONG_CODE_EDGES
