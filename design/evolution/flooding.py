"""Density evolution of the flooding schedule: all checks, then all variables."""

from collections.abc import Iterable

import numpy as np

from ..record.stages import Stage
from ..record.tables import NodeTables, Tables
from ..support.jit import Floats
from .density import quantized_channel
from .information import information_at, optimal_thresholds, quantized
from .nodes import nodes_of
from .specification import Specification
from .state import Densities


class Flooding:
    def __init__(self, wanted: Specification, state: Densities) -> None:
        self._state, (self._check, self._variable) = state, nodes_of(wanted.kind)
        self._own_channel = wanted.kind.own_channel
        self._to_variables: list[Floats] = []
        self._to_checks: list[Floats] = []
        self.bit_errors: list[float] = []

    def run(self, iterations: Iterable[tuple[NodeTables, NodeTables]]) -> None:
        for checks, variables in iterations:
            if self._own_channel and not self.bit_errors:
                self._begin(variables)
            self._update_checks(checks)
            self._update_variables(variables)

    def run_best(self, effort: float) -> Stage:
        state = self._state
        if self._own_channel and not self.bit_errors:
            # The first messages depend on the tables that are sought, so begin with a guess.
            cuts = optimal_thresholds(state.channel.sum(axis=0), state.levels)
            state.to_checks = np.array([quantized(each, cuts) for each in state.to_checks])
            self._begin(NodeTables.of([self._best(effort).variable], state.levels).at(0))
        stage = self._best(effort)
        self.run(Tables.of([stage], state.levels))
        return stage

    def _best(self, effort: float) -> Stage:
        state = self._state
        check, _ = self._check.best(state, effort)
        state.to_variables = self._check.sent(state, NodeTables.of([check], state.levels).at(0))
        variable, _ = self._variable.best(state, effort, aligned=not self._check.kind.translates)
        return Stage(check=check, variable=variable)

    def _begin(self, tables: NodeTables) -> None:
        state, side = self._state, self._state.ensemble.variables
        first = quantized_channel(state.channel, tables.channel, tables.thresholds)
        state.to_checks = first[side.socket_class]

    def information(self) -> tuple[list[float], list[float]]:
        ensemble = self._state.ensemble
        return (
            [information_at(ensemble.checks, sent) for sent in self._to_variables],
            [information_at(ensemble.variables, sent) for sent in self._to_checks],
        )

    def _update_checks(self, tables: NodeTables) -> None:
        self._state.to_variables = self._check.sent(self._state, tables)
        self._to_variables.append(self._state.to_variables)

    def _update_variables(self, tables: NodeTables) -> None:
        state = self._state
        state.to_checks, errors = self._variable.sent(state, tables)
        self._to_checks.append(state.to_checks)
        self.bit_errors.append(float(errors @ state.ensemble.information_share))
