"""The layered schedule: the layers in turn, each updating its bits' posteriors at once.

A step is a check in one of its layers. It keeps what its two least levels are worth, and on each
edge that it owns the answer's sign and whether that is the second least.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.schedules.layered import Layer, layered_arithmetic, layers
from ldpcgen.design.support.jit import Ints, callback_compiler

from ..simd.planes import Number, Plane, Rows, circuit, gate
from ..simd.vectors import filled
from .arithmetic import (
    add,
    any_difference,
    choose,
    extended,
    looked_up,
    message_of,
    minus,
    prefetch,
    read,
    write,
)
from .lanes import Lanes
from .nodes.base import LOOKAHEAD, SIGNATURE, Kernel, Nodes, Side, Workspace
from .nodes.minimum_check import no_minima, with_minimum
from .posteriors import Decisions, NewPosteriors
from .table_rows import TableRows, indices, width_of

_compiled = callback_compiler(__name__, SIGNATURE)
_clipped = gate(lambda bit, beyond, sign: bit ^ beyond & ~(bit ^ sign))


class Layered(Lanes):
    def __init__(self, design: Design) -> None:
        tables, width = TableRows(), layered_arithmetic(design).posterior_width
        first, steps = NewPosteriors(design, tables, width), Steps(design, tables)
        super().__init__(design, tables, first, steps, Decisions(design, width), steps.rows)


class _Widths(NamedTuple):
    """Bits of a message, a value, a posterior and an unsaturated sum; then as in `Widths`."""

    bits: int
    value: int
    posterior: int
    total: int
    shift: int
    threshold: int


class Steps(Side):
    """A step's ports are the edges that it owns. `links` and `own` have the posterior that each
    reads and the one that it writes. `classes` is by step, and says where its other edges begin in
    `splits`, which has for each the posterior, and the port and the step that own it. `quantizers`
    has the quantizer, and then for each step whether its negated posteriors are odd in number.

    A layer must not read what it writes, so a block with several shifts writes to spare posteriors.
    """

    def __init__(self, design: Design, rows: TableRows) -> None:
        graph, n, tables = design.code.graph, design.code.n, design.tables.variables
        each = layers(design)
        checks = np.concatenate([layer.checks for layer in each])
        owned = np.concatenate([layer.edges[layer.own] for layer in each])
        others = np.concatenate([layer.edges[~layer.own & (layer.edges >= 0)] for layer in each])
        counts = np.concatenate([layer.own.sum(axis=1) for layer in each])
        port = np.argsort(owned)
        step = np.repeat(np.arange(len(checks)), counts)[port]
        reads, writes, listens = _places(design, each)
        super().__init__(np.r_[0, np.cumsum(counts)], reads)

        meaning = np.maximum(np.arange(design.levels) - design.tables.checks.offset[0], 0)
        values, cuts = tables.translation[..., meaning], tables.thresholds[:, :1]
        arithmetic = layered_arithmetic(design)
        width, saturates = arithmetic.posterior_width, arithmetic.saturates
        shift = width_of(cuts[..., 0]) - 1
        only_shifts = (cuts == np.arange(1, design.levels) << shift).all()
        quantizing = (shift, 0) if only_shifts else (0, width_of(cuts - 1))
        widths = _Widths(design.bits, width_of(values), width, width + saturates, *quantizing)
        odd = np.add.reduceat(design.ties[graph.edge_variable], graph.check_start[:-1]) % 2
        self.nodes = self.nodes._replace(
            own=indices(writes),
            translations=rows.add(values, widths.value)[np.array(design.check_classes)[checks]],
            quantizers=indices([*rows.add(cuts - 1, widths.threshold), *odd[checks]]),
            classes=indices(np.r_[0, np.cumsum(graph.check_degrees[checks] - counts)]),
            splits=indices(np.column_stack([listens, port[others], step[others]])),
        )
        self.kernel = _kernel(widths)
        self.scratch = int(counts.max()) * (widths.total + design.bits)
        self.rows = {
            "edges": 2 * len(owned),
            "minima": 2 * widths.value * len(checks),
            "posteriors": max(n, int(writes.max()) + 1) * width,
        }


def _places(design: Design, each: list[Layer]) -> tuple[Ints, Ints, Ints]:
    """Where the owned edges read and write their posteriors, and where the others read."""
    n, column_of, bits_of = design.code.n, design.blocks.column_of, design.code.graph.edge_variable
    place, reads, writes, listens = np.arange(n), [], [], []
    for _, turn, edges, own in each:
        bits = bits_of[edges]
        reads.append(place[bits[own]])
        listens.append(place[bits[~own & (edges >= 0)]])
        blocks, written = column_of[bits[-1]], column_of[bits[own]]
        shifts = np.searchsorted(blocks, written, "right") - np.searchsorted(blocks, written)
        place[bits[own]] = bits[own] + n * (shifts - 1 - turn)
        writes.append(place[bits[own]])
    return np.concatenate(reads), np.concatenate(writes), np.concatenate(listens)


@circuit
def _term(values: Number, kept: Number) -> Number:
    """An answer, from what its check's minima are worth."""
    (is_second, sign), width = kept, len(values) // 2
    return [bit ^ sign for bit in choose(is_second, values[width:], values[:width])] + [sign]


@circuit
def _widened(number: Number, width: int) -> Number:
    return extended(number, width, number[-1])


@circuit
def _padded(total: Number, shift: int, threshold: int, bits: int) -> Number:
    """Wide enough for the quantizer."""
    return extended(total, shift + max(threshold, bits - 1) + 1, total[-1])


@circuit
def _worth(minima: Any, tables: Rows, table: Any, width: int) -> Number:
    return [bit for level in minima[:2] for bit in looked_up(tables.from_row(table), level, width)]


@circuit
def _kept(minima: Any, signs: Plane, message: Number) -> Number:
    *level, sign = message
    differs = level[0] ^ minima[0][0]
    for pair in zip(level[1:], minima[0][1:], strict=True):
        differs = any_difference(differs, *pair)
    return [~differs, signs ^ sign]


@circuit
def _joined(extrinsic: Number, message: Number) -> Number:
    return extrinsic[:-1] + message


@circuit
def _parted(both: Number, bits: int) -> tuple[Number, Number]:
    return both[:-bits] + both[-1:], both[-bits:]


@circuit
def _posterior(extrinsic: Number, term: Number, width: int) -> Number:
    sign = term[-1]
    if len(extrinsic) == width:
        return add(extrinsic, extended(term, width, sign), sign)
    # Two values of half the range can take the sum past one more bit.
    wide = width + 1 + (len(term) >= width)
    *low, sign = add(extended(extrinsic, wide, extrinsic[-1]), extended(term, wide, sign), sign)
    beyond = low[-1] ^ sign
    if wide > width + 1:
        beyond = any_difference(beyond, low[-2], sign)
    return [*(_clipped(bit, beyond, sign) for bit in low[: width - 1]), sign]


@cache
def _kernel(widths: _Widths) -> Kernel:
    bits, value_bits, width, total_bits, shift, threshold_bits = widths
    pair_bits, both_bits = 2 * value_bits, total_bits + bits - 1

    def kernel(nodes: Nodes, work: Workspace) -> None:
        (fresh,), tables, quantizer = read(work.fresh, 0, 1), work.tables, nodes.quantizers[0]
        zero = filled(fresh, 0)
        for step in range(len(nodes.start) - 1):
            start, stop = nodes.start[step], nodes.start[step + 1]
            minima, values = no_minima(fresh, bits), read(work.minima, step, pair_bits)
            for port in range(start, stop):
                prefetch(work.posteriors, nodes.links[port + LOOKAHEAD], width, width)
                total = _widened(read(work.posteriors, nodes.links[port], width), total_bits)
                extrinsic = minus(total, _term(values, read(work.edges, port, 2)))
                sums = _padded(extrinsic, shift, threshold_bits, bits)
                message = message_of(sums, zero, tables, quantizer, shift, threshold_bits, bits)
                write(work.scratch, port - start, _joined(extrinsic, message))
                minima = with_minimum(minima, message)
            for other in range(nodes.classes[step], nodes.classes[step + 1]):
                total = _widened(read(work.posteriors, nodes.splits[other, 0], width), total_bits)
                values = read(work.minima, nodes.splits[other, 2], pair_bits)
                extrinsic = minus(total, _term(values, read(work.edges, nodes.splits[other, 1], 2)))
                sums = _padded(extrinsic, shift, threshold_bits, bits)
                message = message_of(sums, zero, tables, quantizer, shift, threshold_bits, bits)
                minima = with_minimum(minima, message)
            values = _worth(minima, tables, nodes.translations[step], value_bits)
            write(work.minima, step, values)
            signs = minima[2] ^ filled(fresh, -np.int64(nodes.quantizers[step + 1]))
            for port in range(start, stop):
                extrinsic, message = _parted(read(work.scratch, port - start, both_bits), bits)
                kept = _kept(minima, signs, message)
                write(work.edges, port, kept)
                posterior = _posterior(extrinsic, _term(values, kept), width)
                write(work.posteriors, nodes.own[port], posterior)

    return _compiled(kernel)
