"""The initial variable-to-check messages, where channel messages have a width of their own."""

from functools import cache
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import callback_compiler

from ..simd.planes import Number, Rows, circuit, select
from .arithmetic import count_exceeded, read, write
from .nodes.base import SIGNATURE, Kernel, Nodes, Side, Workspace
from .table_rows import TableRows

_compiled = callback_compiler(__name__, SIGNATURE)


class FirstMessages(Side):
    """A channel table never falls, so the channel's levels are compared, and not their values."""

    def __init__(self, design: Design, rows: TableRows) -> None:
        super().__init__(design.code.graph.variable_start, design.code.graph.variable_edges)
        tables, classes = design.tables.variables.at(0), np.array(design.variable_classes)

        def starts(thresholds: Any) -> Any:
            levels = (tables.channel[:, None, :] < thresholds[..., None]).sum(axis=2)
            return rows.add(np.array([levels] * design.iterations), design.channel_bits)[classes]

        self.nodes = self.nodes._replace(
            node_tables=starts(np.ones((1, 1))), quantizers=starts(tables.thresholds)
        )
        self.kernel = _kernel(design.bits, design.channel_bits)


@circuit
def _first_message(
    channel: Number, tables: Rows, nonzero: Any, quantizer: Any, bits: int
) -> Number:
    *level, sign, tie = channel
    magnitude, one = [*level, tie.constant(0)], tie.constant(-1)
    (has_value,) = count_exceeded(magnitude, one, tables.from_row(nonzero), len(magnitude), 2)
    steps = count_exceeded(magnitude, one, tables.from_row(quantizer), len(magnitude), bits)
    return [*steps, select(has_value, sign, tie), tie]


@cache
def _kernel(bits: int, channel_bits: int) -> Kernel:
    channel_planes = channel_bits + 1

    def kernel(nodes: Nodes, work: Workspace) -> None:
        for bit in range(len(nodes.node_tables)):
            channel, nonzero = read(work.channel, bit, channel_planes), nodes.node_tables[bit]
            first = _first_message(channel, work.tables, nonzero, nodes.quantizers[bit], bits)
            write(work.first, bit, first)

    return _compiled(kernel)
