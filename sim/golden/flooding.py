"""The flooding schedule: all checks, then all variables."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Bytes, Ints

from .nodes import nodes_of
from .nodes.sum_variable import first_message


class State(NamedTuple):
    """By frame, and then by bit or by edge."""

    channel: Bytes
    to_checks: Bytes
    to_variables: Bytes


class Flooding:
    def __init__(self, design: Design) -> None:
        self._graph, self._tables, self._ties = design.code.graph, design.tables, design.ties
        self._check, self._variable = nodes_of(design.arithmetic)
        self._check_class = np.array(design.check_classes)
        self._variable_class = np.array(design.variable_classes)

    def start(self, channel: Bytes) -> State:
        """The first checks hear the channel messages."""
        tables, ties = self._tables.variables.at(0), self._ties
        first = first_message(tables, self._variable_class, ties, channel)
        to_checks = first[:, self._graph.edge_variable]
        return State(channel, to_checks, np.zeros_like(to_checks))

    def iterate(self, iteration: int, state: State) -> Bytes:
        """Update the messages in `state`, and return the decisions."""
        graph, decisions = self._graph, np.empty_like(state.channel)
        tables = self._tables.checks.at(iteration)
        for checks, edges in _by_degree(graph.check_start):
            senders = self._variable_class[graph.edge_variable[edges]]
            state.to_variables[:, edges] = self._check.update(
                tables, self._check_class[checks], senders, state.to_checks[:, edges]
            )
        tables, ties = self._tables.variables.at(iteration), self._ties
        for bits, ports in _by_degree(graph.variable_start):
            edges = graph.variable_edges[ports]
            state.to_checks[:, edges], decisions[:, bits] = self._variable.update(
                tables,
                self._variable_class[bits],
                self._check_class[graph.edge_check[edges]],
                ties[bits],
                state.channel[:, bits],
                state.to_variables[:, edges],
            )
        return decisions


def _by_degree(start: Ints) -> Iterator[tuple[Ints, Ints]]:
    """The nodes of each degree, and a row of ports for each of them."""
    degrees = np.diff(start)
    for degree in np.unique(degrees):
        nodes = np.flatnonzero(degrees == degree)
        yield nodes, start[nodes, None] + np.arange(degree)
