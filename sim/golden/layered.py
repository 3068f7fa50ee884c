"""The layered schedule: the layers in turn, each updating its bits' posteriors at once."""

from typing import Any, NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.schedules.layered import layers
from ldpcgen.design.support.jit import Bytes, Ints

from .nodes import nodes_of
from .nodes.sum_variable import quantized, values_of


class State(NamedTuple):
    """By frame, and then by bit or by edge. `said` is what each edge's last answer was worth."""

    posteriors: Ints
    said: Ints
    to_checks: Bytes
    to_variables: Bytes


def saturated(bits: int, total: Any, tie: Any) -> Any:
    """To as many values that count as negative as ones that count as positive."""
    half = 1 << bits - 1
    return np.clip(total - tie, -half, half - 1) + tie


def message(tables: NodeTables, extrinsic: Any, tie: Any) -> Any:
    """What a bit tells a check. All bits have one quantizer."""
    sums = np.asarray(extrinsic)
    return quantized(tables.thresholds[0], tie, sums, sums[..., None])[0][..., 0]


class Layered:
    def __init__(self, design: Design) -> None:
        self._design, self._layers, self._ties = design, layers(design), design.ties
        self._check, _ = nodes_of(design.arithmetic)
        self._check_class = np.array(design.check_classes)

    def start(self, channel: Bytes) -> State:
        """No check has answered yet."""
        design = self._design
        own = design.tables.variables.channel[0][list(design.variable_classes)]
        silence = np.zeros((len(channel), design.code.edges), np.uint8)
        return State(values_of(own, channel), silence.astype(np.int64), silence, silence.copy())

    def iterate(self, iteration: int, state: State) -> Bytes:
        """Update `state`, and return the decisions."""
        design, tables = self._design, self._design.tables
        checks, variables = tables.checks.at(iteration), tables.variables.at(iteration)
        for rows, _, edges, own in self._layers:
            bits, classes = design.code.graph.edge_variable[edges], self._check_class[rows]
            extrinsic = state.posteriors[:, bits] - state.said[:, edges]
            heard = message(variables, extrinsic, self._ties[bits])
            # In place of an edge that is not there, a sure zero: it changes no sign and no minimum.
            heard[:, edges < 0] = design.levels - 1
            answers = self._check.update(checks, classes, bits, heard)
            values = values_of(variables.translation[classes, None], answers)
            totals = saturated(design.posterior_bits, extrinsic + values, self._ties[bits])
            state.posteriors[:, bits[own]] = totals[:, own]
            state.said[:, edges[own]] = values[:, own]
            state.to_checks[:, edges[own]] = heard[:, own]
            state.to_variables[:, edges[own]] = answers[:, own]
        return (state.posteriors < self._ties).astype(np.uint8)
