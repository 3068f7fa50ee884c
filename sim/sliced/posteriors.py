"""A layered decoder's posteriors: their way in from the channel, and out as decisions.

They are in two's complement, and negated where the bit's tie is negative, so that zero is positive
everywhere. Unlike a frame, they are not relative to the codeword.
"""

from functools import cache
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import callback_compiler

from ..simd.planes import Number, Plane, Rows, circuit
from .arithmetic import channel_sum, choose, read, write
from .nodes.base import SIGNATURE, Kernel, Nodes, Side, Workspace
from .table_rows import TableRows, width_of

_compiled = callback_compiler(__name__, SIGNATURE)


class NewPosteriors(Side):
    """For the lanes with a new frame: the channel's values, and checks that have said nothing."""

    def __init__(self, design: Design, rows: TableRows, width: int) -> None:
        super().__init__(design.code.graph.variable_start, design.code.graph.variable_edges)
        own = design.tables.variables.channel
        power = width_of(own[..., :2]) - 1
        linear = power if (own == np.arange(design.channel_levels) << power).all() else -1
        tables = rows.add(own if linear < 0 else own[..., :1], width_of(own))
        self.nodes = self.nodes._replace(own=tables[list(design.variable_classes)])
        self.kernel = _loading(design.channel_bits + 1, width_of(own), linear, width)


class Decisions(Side):
    def __init__(self, design: Design, width: int) -> None:
        super().__init__(design.code.graph.variable_start, design.code.graph.variable_edges)
        self.kernel = _deciding(design.channel_bits + 1, width)


@circuit
def _renewed(fresh: Plane, lowered: Number, tie: Plane, old: Number) -> Number:
    """The complement of a value less one is its negative."""
    return choose(fresh, [bit ^ tie for bit in lowered], old)


@circuit
def _silence(fresh: Plane, rows: Rows, row: Any) -> None:
    rows[row] = rows[row] & ~fresh


@circuit
def _top(rows: Rows, index: Any, size: int) -> Plane:
    return rows.from_row(index, size)[size - 1]


@cache
def _loading(given_bits: int, value_bits: int, linear: int, width: int) -> Kernel:
    def kernel(nodes: Nodes, work: Workspace) -> None:
        (fresh,) = read(work.fresh, 0, 1)
        for bit in range(len(nodes.own)):
            given, old = read(work.channel, bit, given_bits), read(work.posteriors, bit, width)
            lowered = channel_sum(given, work.tables, nodes.own[bit], value_bits, linear, width)
            write(work.posteriors, bit, _renewed(fresh, lowered, given[-1], old))
        for row in range(len(work.minima)):
            _silence(fresh, work.minima, row)

    return _compiled(kernel)


@cache
def _deciding(given_bits: int, width: int) -> Kernel:
    def kernel(nodes: Nodes, work: Workspace) -> None:
        (wrong,) = read(work.wrong, 0, 1)
        for bit in range(len(nodes.start) - 1):
            decision = _top(work.posteriors, bit, width) ^ _top(work.channel, bit, given_bits)
            write(work.decisions, bit, (decision,))
            wrong |= decision
        write(work.wrong, 0, (wrong,))

    return _compiled(kernel)
