"""The min-sum check node. The variable nodes' tables subtract its offset."""

from functools import cache
from typing import Any

from ldpcgen.design import Design
from ldpcgen.design.support.jit import callback_compiler
from ldpcgen.sim.simd.planes import Number, Plane, circuit
from ldpcgen.sim.simd.vectors import bits_of

from ..arithmetic import choose, differ, incoming, is_less, prefetch, read, write
from ..table_rows import TableRows, offset_levels
from .base import LOOKAHEAD, SIGNATURE, STREAM_AHEAD, Kernel, Nodes, Side, Workspace

_compiled = callback_compiler(__name__, SIGNATURE)


class MinimumCheck(Side):
    def __init__(self, design: Design, rows: TableRows) -> None:
        super().__init__(design.code.graph.check_start, design.code.graph.edge_variable)
        self.kernel = _kernel(design.bits)
        self.c2v_levels = offset_levels(design)


@circuit
def no_minima(like: Plane, bits: int) -> tuple[Number, Number, Plane]:
    """The `minima` before any input: min1, min2 and the sign product."""
    return [like.constant(-1)] * (bits - 1), [like.constant(-1)] * (bits - 1), like.constant(0)


@circuit
def with_minimum(minima: Any, message: Number) -> tuple[Number, Number, Plane]:
    (min1, min2, sign_product), (*level, sign) = minima, message
    below_min1, below_min2 = is_less(level, min1), is_less(level, min2)
    min2 = choose(below_min1, min1, choose(below_min2, level, min2))
    return choose(below_min1, level, min1), min2, sign_product ^ sign


@circuit
def minimum_of_others(minima: Any, message: Number) -> Number:
    (min1, min2, sign_product), (*level, sign) = minima, message
    return [*choose(differ(level, min1), min1, min2), sign_product ^ sign]


@cache
def _kernel(bits: int) -> Kernel:
    first_planes = bits + 1

    def kernel(nodes: Nodes, work: Workspace) -> None:
        (fresh,) = read(work.fresh, 0, 1)
        has_new = bits_of(fresh > 0)
        for check in range(len(nodes.start) - 1):
            edges = range(nodes.start[check], nodes.start[check + 1])
            minima = no_minima(fresh, bits)
            for edge in edges:
                message = read(work.edges, edge, bits)
                if has_new:
                    prefetch(work.first, nodes.links[edge + LOOKAHEAD], first_planes, bits)
                    first = read(work.first, nodes.links[edge], first_planes)
                    message = incoming(fresh, first, message)
                    write(work.edges, edge, message)
                minima = with_minimum(minima, message)
            for edge in edges:
                prefetch(work.edges, edge + STREAM_AHEAD, bits, bits)
                write(work.edges, edge, minimum_of_others(minima, read(work.edges, edge, bits)))

    return _compiled(kernel)
