"""Density evolution of the flooding schedule: all check nodes, then all variable nodes."""

from collections.abc import Iterable

import numpy as np

from ..record.stages import Stage
from ..record.tables import NodeTables, Tables
from .density import quantized_channel
from .information import optimal_thresholds, quantized
from .nodes import nodes_of
from .specification import Specification
from .state import Densities, Evolution


class Flooding(Evolution):
    def __init__(self, spec: Specification, state: Densities) -> None:
        super().__init__(state)
        self._check, self._variable = nodes_of(spec.kind)
        self._own_channel = spec.kind.own_channel

    def run(self, iterations: Iterable[tuple[NodeTables, NodeTables]]) -> None:
        state = self._state
        for checks, variables in iterations:
            if self._own_channel and not self.bit_errors:
                self._set_initial_messages(variables)
            state.to_variables = self._check.sent(state, checks)
            state.to_checks, errors = self._variable.sent(state, variables)
            self._record(state.to_variables, state.to_checks, errors)

    def run_best(self, effort: float) -> Stage:
        state = self._state
        if self._own_channel and not self.bit_errors:
            # The initial messages depend on the tables that are sought, so begin with a guess.
            thresholds = optimal_thresholds(state.channel.sum(axis=0), state.levels)
            state.to_checks = np.array([quantized(each, thresholds) for each in state.to_checks])
            guess = self._best_stage(effort).variable
            self._set_initial_messages(NodeTables.of([guess], state.levels).at(0))
        stage = self._best_stage(effort)
        self.run(Tables.of([stage], state.levels))
        return stage

    def _best_stage(self, effort: float) -> Stage:
        state = self._state
        check, _ = self._check.best(state, effort)
        state.to_variables = self._check.sent(state, NodeTables.of([check], state.levels).at(0))
        variable, _ = self._variable.best(state, effort, aligned=not self._check.kind.translates)
        return Stage(check=check, variable=variable)

    def _set_initial_messages(self, tables: NodeTables) -> None:
        by_class = quantized_channel(self._state.channel, tables.channel, tables.thresholds)
        self._state.to_checks = by_class[self._state.ensemble.variables.socket_class]
