"""The `lut` variable node, a tree of two-input tables. Its edges are taken to be alike."""

from collections.abc import Callable

import numpy as np

from ldpcgen.design.record.stages import TreeTable, VariableStage, tree_splits
from ldpcgen.design.record.tables import NodeTables, as_rows
from ldpcgen.design.support.jit import Floats, Ints

from ..density import by_magnitude, centred_density, input_density, quantized_by_class, signed_sum
from ..ensemble import pooled
from ..information import level_llrs, optimal_thresholds, quantized, scaled
from ..state import Densities
from .base import Variable
from .sum_variable import by_quantizer, input_llrs

# Thresholds and values, from a table's class, its number of inputs and the density of their sum.
_TableChooser = Callable[[int, int, Floats], tuple[Ints, Ints]]


class TreeVariable(Variable):
    def sent(self, state: Densities, tables: NodeTables) -> tuple[Floats, Floats]:
        def stored(node: int, size: int, _: Floats) -> tuple[Ints, Ints]:
            return tables.tree_thresholds[node, size], tables.tree_values[node, size]

        sums, errors = _sums(state, tables.channel, tables.translation, stored)
        return quantized_by_class(state.ensemble.variables, sums, tables.thresholds), errors

    def best(
        self, state: Densities, effort: float, *, aligned: bool
    ) -> tuple[VariableStage, float]:
        channel, checks, full_range = input_llrs(state)
        # A tree's inner values are sums of check messages, and need the room.
        step = 1.5 * full_range
        trees: list[list[TreeTable]] = [[] for _ in channel]

        def nonzero_values(llrs: Floats) -> Ints:
            return np.maximum(scaled(llrs, step, state.internal_bits), 1)

        def choose(node: int, size: int, total: Floats) -> tuple[Ints, Ints]:
            thresholds = optimal_thresholds(total, state.levels)
            values = nonzero_values(level_llrs(quantized(total, thresholds)))
            table = TreeTable(inputs=size, thresholds=thresholds.tolist(), values=values.tolist())
            trees[node].append(table)
            return thresholds, values

        channel_tables = scaled(channel, step, state.internal_bits)
        sums, _ = _sums(state, channel_tables, nonzero_values(checks), choose)
        quantizers = self.best_quantizers(by_quantizer(state, sums, aligned), state.levels)
        stage = VariableStage(
            channel=as_rows(channel_tables),
            translation=as_rows(nonzero_values(checks)),
            quantizers=quantizers * len(channel) if aligned else quantizers,
            trees=tuple(map(tuple, trees)),
        )
        return stage, step


def _sums(
    state: Densities, channel: Ints, c2v: Ints, choose: _TableChooser
) -> tuple[Floats, Floats]:
    """Each socket's extrinsic sum, and each class's probability of a wrong decision."""
    side, reach = state.ensemble.variables, int(c2v.max()) + 1
    sockets = range(len(side.socket_class))
    values = np.array([input_density(side, s, state.to_variables, c2v, reach) for s in sockets])
    sums, errors = [], []
    for node, port in enumerate(pooled(side, values)):
        degree = int(state.ensemble.variable_degrees[node])
        runs = {0: np.ones(1), 1: centred_density(port / port.sum(), np.arange(reach))}
        for size, (first, second) in tree_splits(degree).items():
            total = by_magnitude(signed_sum(runs[first], runs[second]), state.magnitudes)
            thresholds, table = choose(node, size, total)
            runs[size] = centred_density(quantized(total, thresholds), table)
        start = centred_density(state.channel[node], channel[node])
        sums.append(by_magnitude(signed_sum(start, runs[degree - 1]), state.magnitudes))
        errors.append(by_magnitude(signed_sum(start, runs[degree]), 1)[1, 0])
    return np.array(sums)[side.socket_class], np.array(errors)
