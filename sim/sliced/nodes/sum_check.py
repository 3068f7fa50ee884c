"""The sum-product check node. A `phi` is a magnitude in the phi domain, and then a sign."""

from functools import cache
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import callback_compiler
from ldpcgen.sim.simd.planes import Number, Rows, circuit

from ..arithmetic import (
    add,
    count_exceeded,
    extended,
    incoming,
    looked_up,
    prefetch,
    read,
    saturated,
    subtract,
    write,
)
from ..table_rows import ScaledQuantizers, TableRows, width_of
from .base import LOOKAHEAD, SIGNATURE, STREAM_AHEAD, Kernel, Nodes, Side, Widths, Workspace

_compiled = callback_compiler(__name__, SIGNATURE)


class SumCheck(Side):
    def __init__(self, design: Design, rows: TableRows) -> None:
        graph, scaled = design.code.graph, ScaledQuantizers.of(design.tables.checks)
        super().__init__(graph.check_start, graph.edge_variable)
        last = int(scaled.floors.max()) + 1 << scaled.shift
        # Any value from the last threshold on gives the last level, as an overflow of the sum does.
        values = np.minimum(design.tables.checks.translation * scaled.scale, last)
        sum_bits = max(width_of(values + last), scaled.shift + design.bits - 1) + 1
        widths = Widths(design.bits, 0, width_of(values), scaled.shift, scaled.width, sum_bits)
        classes = np.array(design.check_classes)
        sources = np.array(design.variable_classes)[graph.edge_variable]
        self.nodes = self.nodes._replace(
            node_tables=rows.add(scaled.offsets, sum_bits)[classes],
            translations=rows.add(values, widths.value)[sources],
            quantizers=rows.add(scaled.floors, scaled.width)[classes],
        )
        self.kernel = _kernel(widths)
        self.c2v_levels = np.arange(design.levels)[::-1]
        self.scratch = int(graph.check_degrees.max()) * (widths.value + 1)


@circuit
def _initial_sum(tables: Rows, table: Any, width: int) -> Number:
    """A sum begins with the quantizer's offset."""
    offset = looked_up(tables.from_row(table), [], width)
    return [*offset, offset[0].constant(0)]


@circuit
def _phi_of(v2c: Number, tables: Rows, table: Any, width: int) -> Number:
    *level, sign = v2c
    return [*looked_up(tables.from_row(table), level, width), sign]


@circuit
def _with_phi(total: Number, phi: Number) -> Number:
    """Add the magnitudes and multiply the signs. The top bit stays set after an overflow."""
    (*size, overflow, sign_product), zero = total, total[0].constant(0)
    *size, carry = add([*size, zero], extended(phi[:-1], len(size) + 1, zero), zero)
    return [*size, overflow | carry, sign_product ^ phi[-1]]


@circuit
def _c2v(
    total: Number, phi: Number, tables: Rows, table: Any, shift: int, width: int, bits: int
) -> Number:
    """The check-to-variable message. Its level rises with the other edges' sum, so is reversed."""
    (*size, overflow, sign_product), zero = total, total[0].constant(0)
    size = [*subtract(size, extended(phi[:-1], len(size), zero), zero)[shift:], overflow]
    if width:
        level = count_exceeded(size, zero, tables.from_row(table), width, bits)
    else:
        level = saturated(size[: bits - 1], size[bits - 1 :])
    return [*level, sign_product ^ phi[-1]]


@cache
def _kernel(widths: Widths) -> Kernel:
    bits, _, value_bits, shift, threshold_bits, sum_bits = widths[:6]
    first_planes, phi_bits = bits + 1, value_bits + 1

    def kernel(nodes: Nodes, work: Workspace) -> None:
        (fresh,), tables = read(work.fresh, 0, 1), work.tables
        for check in range(len(nodes.start) - 1):
            start, stop = nodes.start[check], nodes.start[check + 1]
            quantizer = nodes.quantizers[check]
            total = _initial_sum(tables, nodes.node_tables[check], sum_bits)
            for edge in range(start, stop):
                prefetch(work.first, nodes.links[edge + LOOKAHEAD], first_planes, bits)
                first = read(work.first, nodes.links[edge], first_planes)
                v2c = incoming(fresh, first, read(work.edges, edge, bits))
                phi = _phi_of(v2c, tables, nodes.translations[edge], value_bits)
                write(work.scratch, edge - start, phi)
                total = _with_phi(total, phi)
            for edge in range(start, stop):
                prefetch(work.edges, edge + STREAM_AHEAD, bits, bits)
                phi = read(work.scratch, edge - start, phi_bits)
                c2v = _c2v(total, phi, tables, quantizer, shift, threshold_bits, bits)
                write(work.edges, edge, c2v)

    return _compiled(kernel)
