"""A layered design, and the memory for its frame, as the intra-frame kernel needs them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcgen.design import Design
from ldpcgen.design.schedules.layered import layered_arithmetic
from ldpcgen.design.support.jit import Bytes, Indices, Ints

from ..simd.vectors import aligned_zeros
from ..sliced.frame_layout import empty_frames
from ..sliced.table_rows import indices, offset_levels

LANES = 32
Values = NDArray[np.int8]
LARGEST = 127


class Plan(NamedTuple):
    lifting: int
    chunks: int  # The vectors that hold a circulant's lanes.
    entries: Ints  # By circulant, in the order of decoding: its column, shift and sub-layer.
    # By sub-layer: where its block row's entries begin and end, its number in that row, the row's
    # class, and the parity of its negated posteriors.
    layers: Ints
    missing: int  # The entry whose lane 0 has no edge, or -1.
    certain_zero: int  # What stands in for that edge's posterior.
    bits: Indices  # By block column and lane.
    channel_tables: Indices  # The same: where the bit's table begins in `channel`.
    channel: Values  # The initial posterior, by what a frame's rows hold of a bit.
    # By iteration, check class and level: the largest magnitude of that level; as min1's level, the
    # largest min2 that lowers it; and its reconstruction value. Each fills a vector.
    levels: Values
    low: int  # The range of a posterior.
    high: int
    keeps_old: bool
    is_information: Bytes


class Work(NamedTuple):
    columns: Values  # Each block column's posteriors twice, so that any cyclic shift is one slice.
    shifts: Ints  # The cyclic shift with which each is stored.
    ties: Values  # By block column and lane: negative where a positive posterior is wrong.
    c2v: Values  # By entry.
    ports: Values  # The posteriors of one block row's entries.
    old: Values  # What is subtracted from one vector of each.
    messages: NDArray[np.uint16]  # By bit: what the frame's rows hold.


def suits(design: Design) -> bool:
    """Whether a block row's checks share their tables, all numbers fit in bytes, and there is
    no late phase."""
    by_row, tables = np.take(design.check_classes, design.blocks.checks), design.tables.variables
    # The difference of two check-to-variable values must fit too.
    largest = max(2 * tables.translation.max(), tables.thresholds.max())
    fits = largest <= LARGEST and layered_arithmetic(design).posterior_width <= 8
    return bool(fits and (by_row == by_row[:, :1]).all() and not design.has_late_phase)


def plan_of(design: Design) -> Plan:
    code, blocks, arithmetic = design.code, design.blocks, layered_arithmetic(design)
    width, ties = arithmetic.posterior_width, design.ties[blocks.bits[:, 0]]
    entries: list[tuple[int, int, int]] = []
    layers, missing, certain_zero = [], -1, 0
    for row in design.layer_order or range(len(blocks.rows)):
        columns, shifts = np.transpose(blocks.rows[row])
        sub_layers = np.arange(len(columns)) - np.searchsorted(columns, columns)
        first = len(entries)
        entries += zip(columns, shifts, sub_layers, strict=True)
        facts = design.check_classes[blocks.checks[row, 0]], int(ties[columns].sum()) % 2
        layers += [(first, len(entries), each, *facts) for each in range(max(sub_layers) + 1)]
        if blocks.missing and row == blocks.missing.row:
            missing, certain_zero = len(entries) - 1, -LARGEST if ties[columns[-1]] else LARGEST
    classes, channel = _channel_tables(design)
    return Plan(
        lifting=blocks.lifting,
        chunks=-(-blocks.lifting // LANES),
        entries=np.array(entries, np.int64),
        layers=np.array(layers, np.int64),
        missing=missing,
        certain_zero=certain_zero,
        bits=np.ascontiguousarray(blocks.bits, np.uint32),
        channel_tables=np.ascontiguousarray(classes[blocks.bits] * channel.shape[1]),
        channel=channel.ravel().astype(np.int8),
        levels=_levels(design).astype(np.int8).repeat(LANES, axis=-1),
        low=-1 << width - 1,
        high=(1 << width - 1) - 1,
        keeps_old=arithmetic.keeps_old,
        is_information=np.isin(np.arange(code.n), code.information_positions).astype(np.uint8),
    )


def _channel_tables(design: Design) -> tuple[Indices, Ints]:
    """Each bit's class, and the tables. Shortened and punctured bits have classes of their own."""
    values, classes = design.tables.variables.channel[0], indices(design.variable_classes)
    classes[list(design.code.shortened)] += len(values)
    classes[list(design.code.punctured)] = 2 * len(values)
    certain = np.broadcast_to(values[:, -1:], values.shape)
    tables = np.block([[values, -values], [certain, certain], [np.zeros(2 * values.shape[1], int)]])
    return classes, np.hstack([tables, -tables])


def _levels(design: Design) -> Ints:
    tables = design.tables.variables
    # By iteration and level: the largest magnitude below that level.
    below = np.pad(tables.thresholds[:, 0] - 1, ((0, 0), (1, 1)), constant_values=(-1, LARGEST))
    both_minima = np.minimum(design.both_minima or np.zeros(design.levels, int), design.levels)
    values = tables.translation[..., offset_levels(design)]
    columns = np.broadcast_arrays(below[:, None, 1:], below[:, None, both_minima], values)
    return np.stack(columns, axis=-1)


def work_for(plan: Plan) -> Work:
    lanes, degree = plan.chunks * LANES, int(np.ptp(plan.layers[:, :2], axis=1).max())
    count = len(plan.bits)
    shapes = [(count, 2 * lanes), (count, lanes), (len(plan.entries), lanes), (degree, lanes)]
    shapes.append((degree, LANES))
    columns, ties, c2v, ports, old = aligned_zeros(*((*each, np.int8) for each in shapes))
    messages = np.zeros(64 * empty_frames(0, plan.bits.size, 0).shape[-1], np.uint16)
    return Work(columns, np.zeros(count, np.int64), ties, c2v, ports, old, messages)
