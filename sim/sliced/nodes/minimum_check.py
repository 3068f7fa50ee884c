"""The check that sends the least of the other levels. The variables take its offset off."""

from functools import cache
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import callback_compiler
from ldpcgen.sim.simd.planes import Number, Plane, circuit
from ldpcgen.sim.simd.vectors import bits_of

from ..arithmetic import any_difference, choose, incoming, is_less, prefetch, read, write
from ..table_rows import TableRows
from .base import LOOKAHEAD, SIGNATURE, STREAM_AHEAD, Kernel, Nodes, Side, Workspace

_compiled = callback_compiler(__name__, SIGNATURE)


class MinimumCheck(Side):
    def __init__(self, design: Design, rows: TableRows) -> None:
        super().__init__(design.code.graph.check_start, design.code.graph.edge_variable)
        self.kernel = _kernel(design.bits)
        self.meaning = np.maximum(np.arange(design.levels) - design.tables.checks.offset[0], 0)


@circuit
def no_minima(like: Plane, bits: int) -> tuple[Number, Number, Plane]:
    """The least level, the second least, and the product of the signs."""
    return [like.constant(-1)] * (bits - 1), [like.constant(-1)] * (bits - 1), like.constant(0)


@circuit
def with_minimum(minima: Any, message: Number) -> tuple[Number, Number, Plane]:
    (least, second, signs), (*level, sign) = minima, message
    is_least, is_second = is_less(level, least), is_less(level, second)
    second = choose(is_least, least, choose(is_second, level, second))
    return choose(is_least, level, least), second, signs ^ sign


@circuit
def minimum_of_others(minima: Any, message: Number) -> Number:
    (least, second, signs), (*level, sign) = minima, message
    differs = level[0] ^ least[0]
    for pair in zip(level[1:], least[1:], strict=True):
        differs = any_difference(differs, *pair)
    return [*choose(differs, least, second), signs ^ sign]


@cache
def _kernel(bits: int) -> Kernel:
    given_bits = bits + 1

    def kernel(nodes: Nodes, work: Workspace) -> None:
        (fresh,) = read(work.fresh, 0, 1)
        has_new = bits_of(fresh > 0)
        for check in range(len(nodes.start) - 1):
            edges = range(nodes.start[check], nodes.start[check + 1])
            minima = no_minima(fresh, bits)
            for edge in edges:
                message = read(work.edges, edge, bits)
                if has_new:
                    prefetch(work.first, nodes.links[edge + LOOKAHEAD], given_bits, bits)
                    given = read(work.first, nodes.links[edge], given_bits)
                    message = incoming(fresh, given, message)
                    write(work.edges, edge, message)
                minima = with_minimum(minima, message)
            for edge in edges:
                prefetch(work.edges, edge + STREAM_AHEAD, bits, bits)
                write(work.edges, edge, minimum_of_others(minima, read(work.edges, edge, bits)))

    return _compiled(kernel)
