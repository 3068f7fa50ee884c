"""The vector kernels: every quantized decoder, a frame in each lane.

A lane whose frame is finished takes the next at once, so lanes are at different iterations. Every
quantizer and table is therefore a `staircase` with its own steps in each lane. The sender of a
message also translates it: an edge carries sign and magnitude towards its check, and a signed value
towards its variable.

Frames are given relative to the sent codeword, as if that were all zeros. That changes nothing but
the sign that a sum of zero takes, which comes with each channel message as its `TIE` bit.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcgen.design.ensemble import PUNCTURED, SHORTENED
from ldpcgen.design.jit import Bytes, Ints, compiled

from .lanes import (
    LANES,
    Vector,
    add_saturating,
    add_unsigned_saturating,
    bits_of,
    convert,
    filled,
    inlined,
    load,
    load_rows,
    mask_of,
    maximum,
    minimum,
    staircase,
    store,
    subtract_saturating,
    transpose,
    where,
)

# Flags beside a channel message. The kernel sets WRONG where it decides wrongly.
TIE, WRONG = 0x80, 0x40
Indices = NDArray[np.uint32]
Rows = NDArray[Any]
# A tuple with an item for each level: its length is part of its type, so loops over it unroll.
Levels = tuple[int, ...]


class Plan(NamedTuple):
    """A design as the kernels need it. The `*_stairs` give each node's staircase."""

    check_start: Indices
    edge_variable: Indices
    variable_start: Indices
    variable_edges: Indices
    check_stairs: Indices
    variable_stairs: Indices
    channel_kinds: Bytes
    is_information: Bytes
    tree_split: Ints
    steps: Rows
    sums_checks: bool
    has_trees: bool
    saturates_sums: bool
    quantizes_late: bool


# A variable class has these staircases, and then one for each size of its tree.
CHANNEL, OUTPUT, FIRST, TREE = range(4)


class Workspace(NamedTuple):
    """Rows of `LANES`. `wide` holds nothing; its type is that of the variable nodes' sums."""

    edges: Rows
    channel: Rows
    per_bit: Rows
    stairs: Rows
    scratch: Rows
    wide: Rows


@inlined
def _row(array: Rows, row: int) -> Vector:
    return load(array, row, LANES)


@inlined
def _stairs(stairs: Rows, index: int, levels: Levels) -> Any:
    return load_rows(stairs, 2 * len(levels) * np.int64(index), levels)


@inlined
def _largest(array: Rows) -> int:
    return int(np.iinfo(array.dtype).max)


@inlined
def _with_sign(magnitude: Vector, negative: Vector, array: Rows) -> Vector:
    return where(negative, magnitude | ~_largest(array), magnitude)


@inlined
def _negated_where(negative: Vector, value: Vector) -> Vector:
    return where(negative, 0 - value, value)


@inlined
def _magnitude(total: Vector, narrow: Rows, wide: Rows) -> Vector:
    """The absolute value, saturated to what `narrow` holds when read as unsigned."""
    limit = min(2 * _largest(narrow) + 1, _largest(wide))
    return convert(minimum(maximum(total, 0 - total), limit), narrow)


@inlined
def _receive(plan: Plan, work: Workspace, levels: Levels, frames: Bytes, starts: Ints) -> None:
    """Bring each lane's frame in, and work out what its bits send in the first iteration."""
    channel, first, stairs, count = work.channel, work.per_bit, work.stairs, len(levels)
    for column in range(0, len(plan.channel_kinds), LANES):
        transpose(frames, starts, column, channel)
        for bit in range(column, min(column + LANES, len(plan.channel_kinds))):
            given = _row(channel, bit)
            if plan.channel_kinds[bit] == PUNCTURED:
                given = where(given < 0, TIE | count, filled(given, 0))
                store(channel, bit, given)
            elif plan.channel_kinds[bit] == SHORTENED:
                given = (given & TIE) | (count - 1)
                store(channel, bit, given)
            magnitude = convert(given & count - 1, first)
            if plan.sums_checks:
                steps = _stairs(stairs, plan.variable_stairs[bit] + FIRST, levels)
                magnitude = staircase(steps, magnitude)
            store(first, bit, _with_sign(magnitude, (given & count) > 0, first))


@inlined
def _minimum_checks(plan: Plan, work: Workspace, levels: Levels, fresh: Vector) -> None:
    edges, first, largest = work.edges, work.per_bit, _largest(work.edges)
    for check in range(len(plan.check_stairs)):
        start, stop = np.int64(plan.check_start[check]), np.int64(plan.check_start[check + 1])
        signs = filled(_row(edges, 0), 0)
        least = second = filled(signs, largest)
        for edge in range(start, stop):
            bit = plan.edge_variable[np.uint64(edge)]
            message = where(fresh, _row(first, bit), _row(edges, edge))
            store(edges, edge, message)
            signs ^= message
            second = minimum(second, maximum(least, message & largest))
            least = minimum(least, message & largest)
        steps = _stairs(work.stairs, plan.check_stairs[check], levels)
        usual = _negated_where(signs < 0, staircase(steps, least))
        exception = _negated_where(signs < 0, staircase(steps, second))
        for edge in range(start, stop):
            message = _row(edges, edge)
            value = where((message & largest) == least, exception, usual)
            store(edges, edge, _negated_where(message < 0, value))


@inlined
def _summing_checks(plan: Plan, work: Workspace, levels: Levels, fresh: Vector) -> None:
    """Sums of all that come before and after an edge, so that saturation does no harm."""
    edges, first, scratch, largest = work.edges, work.per_bit, work.scratch, _largest(work.edges)
    for check in range(len(plan.check_stairs)):
        start, stop = np.int64(plan.check_start[check]), np.int64(plan.check_start[check + 1])
        signs = before = after = filled(_row(edges, 0), 0)
        for edge in range(start, stop):
            bit = plan.edge_variable[np.uint64(edge)]
            message = where(fresh, _row(first, bit), _row(edges, edge))
            store(edges, edge, message)
            store(scratch, edge - start, before)
            signs ^= message
            before = add_unsigned_saturating(before, message & largest)
        steps = _stairs(work.stairs, plan.check_stairs[check], levels)
        for edge in range(stop - 1, start - 1, -1):
            message = _row(edges, edge)
            value = staircase(steps, add_unsigned_saturating(_row(scratch, edge - start), after))
            store(edges, edge, _negated_where((message ^ signs) < 0, value))
            after = add_unsigned_saturating(after, message & largest)


@inlined
def _channel_term(work: Workspace, levels: Levels, bit: int, stairs: int) -> tuple[Vector, Vector]:
    """The channel's value less the tie, so that any sum with it has the right sign; and the tie."""
    given = _row(work.channel, bit)
    level, tie = convert(given & len(levels) - 1, work.edges), convert(given >> 7, work.edges)
    magnitude = staircase(_stairs(work.stairs, stairs + CHANNEL, levels), level)
    return convert(_negated_where((given & len(levels)) > 0, magnitude) - tie, work.wide), tie


@inlined
def _saturated(total: Vector, narrow: Rows) -> Vector:
    return minimum(maximum(total, ~_largest(narrow)), _largest(narrow))


@inlined
def _quantized(work: Workspace, steps: Any, lowered: Vector, tie: Vector) -> Vector:
    """The message for a wide sum that is lowered by `tie`."""
    size = _magnitude(lowered + convert(tie, work.wide), work.edges, work.wide)
    return _with_sign(staircase(steps, size), lowered < 0, work.edges)


@inlined
def _summing_variable(plan: Plan, work: Workspace, levels: Levels, bit: int, degree: int) -> Vector:
    """Returns the decision, as a sign."""
    edges, wide, sign = work.edges, work.wide, ~_largest(work.edges)
    start, stairs = np.uint64(plan.variable_start[bit]), plan.variable_stairs[bit]
    total, tie = _channel_term(work, levels, bit, stairs)
    for port in range(degree):
        total += convert(_row(edges, plan.variable_edges[start + np.uint64(port)]), wide)
    # Two narrow parts of one sign give each saturated extrinsic sum exactly.
    part = _saturated(total, edges)
    most, rest = convert(part, edges), convert(_saturated(total - part, edges), edges)
    store(work.per_bit, bit, most)
    if plan.quantizes_late:
        for port in range(degree):
            edge = plan.variable_edges[start + np.uint64(port)]
            others = add_saturating(subtract_saturating(most, _row(edges, edge)), rest)
            size = maximum(add_saturating(others, tie), subtract_saturating(0 - tie, others))
            store(edges, edge, size | others & sign)
        return most
    steps = _stairs(work.stairs, stairs + OUTPUT, levels)
    if plan.saturates_sums:
        for port in range(degree):
            edge = plan.variable_edges[start + np.uint64(port)]
            others = add_saturating(subtract_saturating(most, _row(edges, edge)), rest)
            exact = add_saturating(others, tie)
            store(edges, edge, staircase(steps, maximum(exact, 0 - exact)) | others & sign)
        return most
    for port in range(degree):
        edge = plan.variable_edges[start + np.uint64(port)]
        store(edges, edge, _quantized(work, steps, total - convert(_row(edges, edge), wide), tie))
    return most


@inlined
def _summing_variables(plan: Plan, work: Workspace, levels: Levels) -> int:
    """Returns the lanes with a wrong decision, as bits."""
    signs = filled(_row(work.edges, 0), 0)
    for bit in range(len(plan.variable_stairs)):
        degree = np.int64(plan.variable_start[bit + 1] - plan.variable_start[bit])
        signs |= _summing_variable(plan, work, levels, bit, degree)
    return int(bits_of(signs < 0))


@inlined
def _tree_variables(plan: Plan, work: Workspace, levels: Levels) -> int:
    """As `_summing_variables`. `scratch` holds each run's value, by length and first port."""
    edges, runs, wide, wrong = work.edges, work.scratch, work.wide, 0
    store(runs, 0, filled(_row(runs, 0), 0))
    for bit in range(len(plan.variable_stairs)):
        start, stairs = np.int64(plan.variable_start[bit]), np.int64(plan.variable_stairs[bit])
        degree = np.int64(plan.variable_start[bit + 1]) - start
        for port in range(degree):
            store(runs, degree + port, _row(edges, plan.variable_edges[start + port]))
        for size in range(2, degree + 1):
            split = plan.tree_split[degree, size]
            if split == 0:
                continue
            steps = _stairs(work.stairs, stairs + TREE + size - 2, levels)
            for port in range(degree if size < degree else 1):
                following = port + split - degree * (port + split >= degree)
                left = _row(runs, split * degree + port)
                right = _row(runs, (size - split) * degree + following)
                total = convert(left, wide) + convert(right, wide)
                value = staircase(steps, _magnitude(total, edges, wide))
                # No value is zero, so the left one's sign can settle a tie.
                negative = total < convert(where(left < 0, 1, filled(left, 0)), wide)
                store(runs, size * degree + port, _negated_where(negative, value))
        own, tie = _channel_term(work, levels, bit, stairs)
        decision = convert(
            _saturated(own + convert(_row(runs, degree * degree), wide), edges), edges
        )
        store(work.per_bit, bit, decision)
        wrong |= bits_of(decision < 0)
        steps = _stairs(work.stairs, stairs + OUTPUT, levels)
        for port in range(degree):
            following = port + 1 if port + 1 < degree else 0
            others = own + convert(_row(runs, (degree - 1) * degree + following), wide)
            store(edges, plan.variable_edges[start + port], _quantized(work, steps, others, tie))
    return wrong


@inlined
def _unsatisfied(plan: Plan, decisions: Rows, suspects: int) -> int:
    """Those of the lanes `suspects` that fail a check. Mostly the first few checks settle it."""
    failing = 0
    for check in range(len(plan.check_stairs)):
        if failing == suspects:
            break
        parity = filled(_row(decisions, 0), 0)
        for edge in range(plan.check_start[check], plan.check_start[check + 1]):
            parity ^= _row(decisions, plan.edge_variable[edge])
        failing |= bits_of(parity < 0) & suspects
    return failing


@inlined
def _set_steps(plan: Plan, stairs: Rows, iteration: Ints, active: int) -> None:
    """Give each lane the steps of its own iteration."""
    pending = active
    for lane in range(LANES):
        if pending >> lane & 1:
            alike = 0
            for other in range(lane, LANES):
                alike |= int(iteration[other] == iteration[lane]) << other
            pending &= ~alike
            mask, steps = mask_of(alike, LANES), plan.steps[iteration[lane]]
            for row in range(len(steps)):
                store(stairs, row, where(mask, steps[row], _row(stairs, row)))


@compiled
def decode_frames(
    plan: Plan,
    work: Workspace,
    levels: Levels,
    frames: Bytes,
    iterations: Ints,
    parity_ok: Bytes,
    bit_errors: Ints,
) -> None:
    """Decode `frames`, whose rows are padded to a multiple of 64, and mark their wrong bits."""
    frame_of, iteration = np.zeros(LANES, np.int64), np.zeros(LANES, np.int64)
    starts = np.zeros(LANES, np.int64)
    active = taken = 0
    while active or taken < len(frames):
        fresh = 0
        for lane in range(LANES):
            if not active >> lane & 1 and taken < len(frames):
                frame_of[lane], starts[lane], iteration[lane] = taken, taken * frames.shape[1], 0
                fresh |= 1 << lane
                taken += 1
        active |= fresh
        _set_steps(plan, work.stairs, iteration, active)
        if fresh:
            _receive(plan, work, levels, frames, starts)
        if plan.sums_checks:
            _summing_checks(plan, work, levels, mask_of(fresh, LANES))
        else:
            _minimum_checks(plan, work, levels, mask_of(fresh, LANES))
        if plan.has_trees:
            wrong = _tree_variables(plan, work, levels) & active
        else:
            wrong = _summing_variables(plan, work, levels) & active
        failing = _unsatisfied(plan, work.per_bit, wrong)

        for lane in range(LANES):
            if not active >> lane & 1:
                continue
            iteration[lane] += 1
            if failing >> lane & 1 and iteration[lane] < len(plan.steps):
                continue
            active ^= 1 << lane
            frame = frame_of[lane]
            iterations[frame], parity_ok[frame] = iteration[lane], not failing >> lane & 1
            bit_errors[frame] = 0
            if wrong >> lane & 1:
                for bit in range(len(plan.is_information)):
                    if work.per_bit[bit, lane] < 0:
                        frames[frame, bit] |= WRONG
                        bit_errors[frame] += plan.is_information[bit]
