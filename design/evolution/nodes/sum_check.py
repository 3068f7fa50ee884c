"""The sum-product check node, which adds magnitudes in the phi domain."""

import numpy as np

from ldpcgen.design.record.stages import CheckStage
from ldpcgen.design.record.tables import NodeTables, as_rows
from ldpcgen.design.support.jit import Floats, Ints

from ..density import check_sums, quantized_by_class
from ..ensemble import pooled
from ..information import level_llrs, scaled
from ..state import Densities
from .base import Check

# Inputs with a larger phi carry no information, and so do not set the tables' range.
_LARGEST_PHI = 12.0


class SumCheck(Check):
    def sums(self, state: Densities, translation: Ints, size: int) -> Floats:
        return check_sums(state.ensemble.checks, state.to_checks, translation, size)

    def sent(self, state: Densities, tables: NodeTables) -> Floats:
        sums = self.sums(state, tables.translation, state.magnitudes_for(tables.thresholds))
        return quantized_by_class(state.ensemble.checks, sums, tables.thresholds)[:, :, ::-1].copy()

    def best(self, state: Densities, effort: float) -> tuple[CheckStage, float]:
        llrs = level_llrs(pooled(state.ensemble.variables, state.to_checks))
        phi = -np.log(np.tanh(np.maximum(llrs, 1e-9) / 2))
        informative = phi[phi < _LARGEST_PHI]
        full_range = max(informative.max(initial=0), 1e-6) / (1 << state.internal_bits - 1)

        def sums(step: float) -> Floats:
            tables = scaled(phi, step, state.internal_bits)
            return pooled(state.ensemble.checks, self.sums(state, tables, state.magnitudes))

        step = self.best_step(state, sums, full_range, (-4, 1.5), effort)
        translation = as_rows(scaled(phi, step, state.internal_bits))
        quantizers = self.best_quantizers(sums(step), state.levels)
        return CheckStage(translation=translation, quantizers=quantizers), step
