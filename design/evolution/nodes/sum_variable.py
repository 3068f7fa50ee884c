"""The variable node that adds its messages' reconstruction values."""

from ldpcgen.design.record.stages import VariableStage
from ldpcgen.design.record.tables import NodeTables, as_rows
from ldpcgen.design.support.jit import Floats, Ints

from ..density import quantized_by_class, variable_sums
from ..ensemble import SHORTENED, pooled
from ..information import level_llrs, scaled
from ..state import Densities
from .base import Variable


def input_llrs(state: Densities) -> tuple[Floats, Floats, float]:
    """The LLRs of the channel's and the check nodes' levels, and the step at which all just fit."""
    channel = level_llrs(state.channel)
    checks = level_llrs(pooled(state.ensemble.checks, state.to_variables))
    largest = max(channel[state.ensemble.channel_kinds != SHORTENED].max(), checks.max())
    return channel, checks, largest / ((1 << state.internal_bits - 1) - 1)


def by_quantizer(state: Densities, sums: Floats, aligned: bool) -> Floats:
    """The sockets' sums, pooled for each quantizer."""
    by_class = pooled(state.ensemble.variables, sums)
    return by_class.sum(axis=0, keepdims=True) if aligned else by_class


class SumVariable(Variable):
    def sums(self, state: Densities, channel: Ints, c2v: Ints, size: int) -> tuple[Floats, Floats]:
        side = state.ensemble.variables
        return variable_sums(side, state.channel, channel, state.to_variables, c2v, size)

    def sent(self, state: Densities, tables: NodeTables) -> tuple[Floats, Floats]:
        size = state.magnitudes_for(tables.thresholds)
        sums, errors = self.sums(state, tables.channel, tables.translation, size)
        return quantized_by_class(state.ensemble.variables, sums, tables.thresholds), errors

    def best(
        self, state: Densities, effort: float, *, aligned: bool
    ) -> tuple[VariableStage, float]:
        channel, checks, full_range = input_llrs(state)

        def sums(step: float) -> Floats:
            tables = [scaled(llrs, step, state.internal_bits) for llrs in (channel, checks)]
            by_socket, _ = self.sums(state, tables[0], tables[1], state.magnitudes)
            return by_quantizer(state, by_socket, aligned)

        step = self.best_step(state, sums, full_range, (-1.5, 1.25), effort)
        quantizers = self.best_quantizers(sums(step), state.levels)
        stage = VariableStage(
            channel=as_rows(scaled(channel, step, state.internal_bits)),
            translation=as_rows(scaled(checks, step, state.internal_bits)),
            quantizers=quantizers * len(channel) if aligned else quantizers,
        )
        return stage, step
