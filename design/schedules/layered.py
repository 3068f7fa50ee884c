"""The layered schedule: one layer after another, each updating its bits' posteriors at once."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from ..codes.code import Code
from ..record.arithmetic import Arithmetic
from ..record.kinds import DecoderKind, Saturation
from ..record.tables import as_rows
from ..support import limits
from ..support.jit import Bytes, Ints
from ..support.records import Row
from .base import Rules

if TYPE_CHECKING:
    from ..record.design import Design

# Narrower channel messages are translated to values this wide, so that c2v values are fine enough.
_VALUE_BITS = 5
_HEADROOM_BITS, WIDEST_POSTERIOR = 2, 12
# Saturation loses what it clips. That does no harm while a posterior has room for the channel's
# value and for this many of the largest check-to-variable values.
_C2V_ROOM = 3
# About the clocks from a block row's end until its columns can be read again.
_PIPELINE_LATENCY = 8


@dataclass(frozen=True, kw_only=True)
class LayeredArithmetic(Arithmetic):
    posterior_bits: int  # The width at which a posterior saturates.
    saturation: Saturation
    both_minima: Row
    largest_sum: int  # The largest magnitude that a posterior could reach without saturation.
    channel_values: Row  # The reconstruction values of a channel message.
    degree_one_values: Row  # The same at a variable node of degree 1.

    @property
    def posterior_width(self) -> int:
        """The bits that hardware needs for a posterior."""
        return min(self._exact_width, self.posterior_bits)

    @property
    def saturates(self) -> bool:
        return self._exact_width > self.posterior_bits

    @property
    def keeps_old(self) -> bool:
        """Whether a saturated posterior occurs, and keeps a check's old message."""
        return self.saturates and self.saturation == "keep-old"

    @property
    def _exact_width(self) -> int:
        # The rule `keep-old` acts as soon as a sum reaches the end of the range.
        beyond = self.largest_sum + 1 if self.saturation == "keep-old" else self.largest_sum
        return max(beyond.bit_length(), self.bits - 1) + 1

    @property
    def schedule_notes(self) -> list[str]:
        usual = Layered().posterior_bits(self.kind, max(self.bits, self.channel_bits), None)
        notes = ["layered"]
        if self.posterior_bits != usual:
            notes.append(f"{self.posterior_bits}-bit posterior")
        if self.saturation != "clip":
            notes.append(self.saturation)
        return [*notes, "both minima"] if self.both_minima else notes


class Layered(Rules):
    message_bits = (2, 6)
    variable_offsets = True
    file_version = 3
    has_posteriors = True
    notes = ("layered",)

    def ties(self, design: "Design") -> Bytes:
        """Ties alternate by block column, so that all lanes of a folded decoder have the same."""
        return (design.blocks.column_of % 2).astype(np.uint8)

    def interleaving(self, code: Code) -> int:
        return code.blocks.step

    def has_nodes(self, kind: DecoderKind) -> bool:
        return not kind.check.translates and not kind.variable.has_trees

    def posterior_bits(self, kind: DecoderKind, widest: int, requested: int | None) -> int:
        if requested is None:
            return (widest if kind.min_sum else max(widest, _VALUE_BITS)) + _HEADROOM_BITS
        what = f"the posterior's width, beside {widest}-bit messages or channel values,"
        limits.require_range(what, requested, widest + 1, WIDEST_POSTERIOR)
        return requested

    def layer_order(self, code: Code, *, pipelined: bool = True) -> Row:
        """Low-degree rows first, as their messages are the strongest. A stall counts as an edge."""
        blocks = code.blocks if pipelined else code.standing_blocks
        rows = blocks.rows
        remaining = sorted(range(len(rows)), key=lambda row: len(rows[row]))
        if not pipelined or blocks.lifting == 1 or len(rows) > limits.MAX_CLASSES:
            return () if remaining == sorted(remaining) else tuple(remaining)
        columns, order = [[column for column, _ in row] for row in rows], []
        free_at, clock = Counter[int](), 0

        def stalls(row: int) -> int:
            times = sorted(free_at[column] for column in columns[row])
            return max(0, *(time - clock - place for place, time in enumerate(times)))

        while remaining:
            order.append(row := min(remaining, key=lambda row: len(rows[row]) + stalls(row)))
            remaining.remove(row)
            clock += stalls(row) + len(columns[row])
            for column in columns[row]:
                free_at[column] = clock + _PIPELINE_LATENCY
        return tuple(order)

    def validate(self, design: "Design") -> None:
        code, rows = design.code, len(design.blocks.rows)
        if design.layer_order and sorted(design.layer_order) != list(range(rows)):
            raise ValueError(f"layer_order must have each number from 0 to {rows - 1} once")
        if not design.kind.quantized:
            return
        widest = max(design.bits, design.channel_bits)
        self.posterior_bits(design.kind, widest, design.posterior_bits)
        if table := design.both_minima:
            if design.kind.min_sum:
                raise ValueError("oms has no table of both minima")
            if len(table) != design.levels or table[0] or min(table) < 0:
                raise ValueError(f"both_minima must be 0, and {design.levels - 1} more levels")
        by_row = np.take(design.check_classes, design.blocks.checks)
        if design.interleaving > 1 and (by_row != by_row[:, :1]).any():
            raise ValueError("check_classes must be the same throughout a block row")
        tables, classes = design.tables.variables, np.array(design.variable_classes)
        _, firsts = np.unique(classes, return_index=True)
        has_degree_one = code.graph.variable_degrees[firsts, None] == 1
        usual, degree_one = channel_tables(design)
        wrong = (tables.channel != np.where(has_degree_one, degree_one, usual)).any(axis=(0, 2))
        if wrong[np.delete(classes, code.punctured)].any():
            raise ValueError(
                "a layered design has one channel table for all iterations and bits, or a second "
                "for the bits of degree 1"
            )
        if tables.channel[:, classes[list(code.punctured)], 0].any():
            raise ValueError("a punctured bit's channel table must begin with 0")
        if (tables.thresholds != tables.thresholds[:, :1]).any():
            raise ValueError("a layered design has one quantizer for all bits in an iteration")
        if max(tables.channel.max(), tables.translation.max()) >> design.posterior_bits - 1:
            raise ValueError("a table's value does not fit in posterior_bits")

    def arithmetic(self, design: "Design", **fields: Any) -> LayeredArithmetic:
        graph, tables = design.code.graph, design.tables.variables
        largest_c2v = tables.translation[..., : design.levels - design.stages[0].check.offset]
        by_edge = largest_c2v.max(axis=(0, 2))[np.array(design.check_classes)[graph.edge_check]]
        usual, degree_one = as_rows(channel_tables(design))
        return LayeredArithmetic(
            **fields,
            posterior_bits=design.posterior_bits,
            saturation=design.saturation,
            both_minima=design.both_minima,
            largest_sum=int(np.bincount(graph.edge_variable, by_edge).max() + tables.channel.max()),
            channel_values=usual,
            degree_one_values=degree_one,
        )


def channel_tables(design: "Design") -> Ints:
    """The channel's reconstruction values at a bit that is not punctured, and at degree 1."""
    bits = np.delete(np.arange(design.code.n), design.code.punctured)
    has_degree_one = design.code.graph.variable_degrees[bits] == 1
    examples = bits[[has_degree_one.argmin(), has_degree_one.argmax()]]
    classes = np.take(design.variable_classes, examples)
    return np.asarray(design.tables.variables.channel[0, classes])


def layered_arithmetic(design: "Design") -> LayeredArithmetic:
    """The arithmetic of a design that is known to be layered."""
    return cast(LayeredArithmetic, design.arithmetic)


def largest_values(widest: int, internal_bits: int, posterior_bits: int) -> tuple[int, int]:
    """The largest reconstruction values for a channel and for a check-to-variable message."""
    value_bits = max(widest, min(_VALUE_BITS, posterior_bits - _HEADROOM_BITS))
    most = (1 << internal_bits - 1) - 1
    channel = min((1 << value_bits - 1) - 1, most)
    return channel, min(max(((1 << posterior_bits - 1) - channel) // _C2V_ROOM, 1), most)


class Layer(NamedTuple):
    """Checks that are updated together: all read their bits, and then all write.

    A block row is one layer, or several sub-layers if a block has several circulants. Sub-layer t
    reads all edges but updates only each block's t-th circulant, so no bit is written twice.
    """

    checks: Ints
    sub_layer: int
    edges: Ints  # By check and port. The edge that DVB's dual-diagonal part lacks is -1.
    updates: Bytes  # By check and port: whether this sub-layer updates the edge.


def layers(design: "Design") -> list[Layer]:
    """The layers and sub-layers in the order of decoding."""
    graph, blocks, n = design.code.graph, design.blocks, design.code.n
    result = []
    ones, lanes = graph.edge_check * n + graph.edge_variable, np.arange(blocks.lifting)[:, None]
    for row in design.layer_order or range(len(blocks.rows)):
        checks, (columns, shifts) = blocks.checks[row], np.transpose(blocks.rows[row])
        entries = checks[:, None] * n + blocks.bits[columns, (lanes + shifts) % blocks.lifting]
        edges = np.searchsorted(ones, entries)
        edges[ones[edges] != entries] = -1
        sub_layers = np.arange(len(columns)) - np.searchsorted(columns, columns)
        for sub_layer in range(max(sub_layers) + 1):
            result.append(Layer(checks, sub_layer, edges, (sub_layers == sub_layer) & (edges >= 0)))
    return result
