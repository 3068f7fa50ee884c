"""The layered schedule: the rows in turn, each updating its bits' posteriors at once."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from ..codes.code import Code
from ..record.arithmetic import Arithmetic
from ..record.kinds import DecoderKind
from ..support import limits
from ..support.jit import Bytes, Ints
from ..support.records import Row
from .base import Rules

if TYPE_CHECKING:
    from ..record.design import Design

# Shorter channel messages get a table of values this wide, so that the checks' are fine enough.
_VALUE_BITS = 5
_HEADROOM_BITS, _WIDEST_POSTERIOR = 2, 12
# A saturated posterior forgets what it clipped. It does no harm while it has room for the channel's
# value and for this many of the checks' largest.
_ROOM = 3
# About the clocks from a row's end until its columns can be read again.
_LATENCY = 8


@dataclass(frozen=True, kw_only=True)
class LayeredArithmetic(Arithmetic):
    """Members
    -------
    posterior_bits, largest_sum
        The width at which a posterior saturates, and the most that it could reach otherwise.
    channel_values, degree_one_values
        The reconstruction values of a channel message, and those at a variable node of degree 1.
    """

    posterior_bits: int
    largest_sum: int
    channel_values: Row
    degree_one_values: Row

    @property
    def posterior_width(self) -> int:
        """The bits that hardware needs for a posterior."""
        return min(self._exact_width, self.posterior_bits)

    @property
    def saturates(self) -> bool:
        return self._exact_width > self.posterior_bits

    @property
    def _exact_width(self) -> int:
        return max(self.largest_sum.bit_length(), self.bits - 1) + 1

    @property
    def schedule_notes(self) -> list[str]:
        usual = Layered().posterior_bits(self.kind, max(self.bits, self.channel_bits), None)
        if self.posterior_bits == usual:
            return ["layered"]
        return ["layered", f"{self.posterior_bits}-bit posterior"]


class Layered(Rules):
    message_bits, variable_offsets, file_version = (2, 6), True, 3

    def ties(self, design: "Design") -> Bytes:
        """By block column, so that all nodes of a folded decoder have the same."""
        return (design.blocks.column_of % 2).astype(np.uint8)

    def interleaving(self, code: Code) -> int:
        return code.blocks.step

    def has_nodes(self, kind: DecoderKind) -> bool:
        return not kind.check.translates and not kind.variable.has_trees

    def posterior_bits(self, kind: DecoderKind, widest: int, wanted: int | None) -> int:
        if wanted is None:
            return (widest if kind.min_sum else max(widest, _VALUE_BITS)) + _HEADROOM_BITS
        limits.require_range("the posterior's width", wanted, widest + 1, _WIDEST_POSTERIOR)
        return wanted

    def layer_order(self, code: Code, *, pipelined: bool = True) -> Row:
        """Light rows first, as they say most. A clock that a block row waits counts as an edge."""
        blocks = code.blocks if pipelined else code.standing_blocks
        rows = blocks.rows
        left = sorted(range(len(rows)), key=lambda row: len(rows[row]))
        if not pipelined or blocks.lifting == 1 or len(rows) > limits.MAX_CLASSES:
            return () if left == sorted(left) else tuple(left)
        columns, order = [[column for column, _ in row] for row in rows], []
        free_at, clock = Counter[int](), 0

        def wait(row: int) -> int:
            times = sorted(free_at[column] for column in columns[row])
            return max(0, *(time - clock - place for place, time in enumerate(times)))

        while left:
            order.append(row := min(left, key=lambda row: len(rows[row]) + wait(row)))
            left.remove(row)
            clock += wait(row) + len(columns[row])
            for column in columns[row]:
                free_at[column] = clock + _LATENCY
        return tuple(order)

    def validate(self, design: "Design") -> None:
        code, rows = design.code, len(design.blocks.rows)
        if design.layer_order and sorted(design.layer_order) != list(range(rows)):
            raise ValueError(f"layer_order must have each number from 0 to {rows - 1} once")
        if not design.kind.quantized:
            return
        self.posterior_bits(
            design.kind, max(design.bits, design.channel_bits), design.posterior_bits
        )
        by_row = np.take(design.check_classes, design.blocks.checks)
        if design.interleaving > 1 and (by_row != by_row[:, :1]).any():
            raise ValueError("check_classes must be the same throughout a block row")
        tables, classes = design.tables.variables, np.array(design.variable_classes)
        _, firsts = np.unique(classes, return_index=True)
        is_lone = code.graph.variable_degrees[firsts] == 1
        wrong = (tables.channel != channel_tables(design)[is_lone * 1]).any(axis=(0, 2))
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

    def notes(self) -> list[str]:
        return ["layered"]

    def arithmetic(self, design: "Design", **fields: Any) -> LayeredArithmetic:
        graph, tables = design.code.graph, design.tables.variables
        largest_c2v = tables.translation[..., : design.levels - design.stages[0].check.offset]
        by_edge = largest_c2v.max(axis=(0, 2))[np.array(design.check_classes)[graph.edge_check]]
        usual, degree_one = (design.stages[0].variable.channel[c] for c in _channel_classes(design))
        return LayeredArithmetic(
            **fields,
            posterior_bits=design.posterior_bits,
            largest_sum=int(np.bincount(graph.edge_variable, by_edge).max() + tables.channel.max()),
            channel_values=usual,
            degree_one_values=degree_one,
        )


def _channel_classes(design: "Design") -> Ints:
    """The class of a bit that is not punctured, and that of one of degree 1."""
    bits = np.delete(np.arange(design.code.n), design.code.punctured)
    has_degree_one = design.code.graph.variable_degrees[bits] == 1
    return np.take(
        design.variable_classes, bits[[has_degree_one.argmin(), has_degree_one.argmax()]]
    )


def channel_tables(design: "Design") -> Ints:
    """The channel's reconstruction values at a bit that is not punctured, and at degree 1."""
    return np.asarray(design.tables.variables.channel[0, _channel_classes(design)])


def layered_arithmetic(design: "Design") -> LayeredArithmetic:
    """For code that only layered designs reach."""
    return cast(LayeredArithmetic, design.arithmetic)


def largest_values(widest: int, internal_bits: int, posterior_bits: int) -> tuple[int, int]:
    """What the designer lets the channel, and a check, be worth."""
    value_bits = max(widest, min(_VALUE_BITS, posterior_bits - _HEADROOM_BITS))
    most = (1 << internal_bits - 1) - 1
    channel = min((1 << value_bits - 1) - 1, most)
    return channel, min(max(((1 << posterior_bits - 1) - channel) // _ROOM, 1), most)


class Layer(NamedTuple):
    """Checks that all read their bits, and then answer on those of their `edges` that they `own`.

    No two own an edge of one bit. A block row is a layer, and one with several shifts in a block is
    as many: its `turn` t owns each block's shift number t, counted from the least. The one
    that a staircase lacks is the edge -1, which no check owns.
    """

    checks: Ints
    turn: int
    edges: Ints
    own: Bytes


def layers(design: "Design") -> list[Layer]:
    """In the order of decoding. `edges` and `own` are by check and port."""
    graph, blocks, n, found = design.code.graph, design.blocks, design.code.n, []
    ones, lanes = graph.edge_check * n + graph.edge_variable, np.arange(blocks.lifting)[:, None]
    for row in design.layer_order or range(len(blocks.rows)):
        checks, (columns, shifts) = blocks.checks[row], np.transpose(blocks.rows[row])
        wanted = checks[:, None] * n + blocks.bits[columns, (lanes + shifts) % blocks.lifting]
        edges = np.searchsorted(ones, wanted)
        edges[ones[edges] != wanted] = -1
        turns = np.arange(len(columns)) - np.searchsorted(columns, columns)
        found += [
            Layer(checks, t, edges, (turns == t) & (edges >= 0)) for t in range(max(turns) + 1)
        ]
    return found
