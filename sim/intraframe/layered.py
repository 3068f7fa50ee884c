"""The layered schedule, for a code with large circulants.

Posteriors are negated where the bit's tie is negative, so that zero is positive everywhere. The
quantizer is monotonic, so a check finds min1 and min2 among the sums, and quantizes only those two.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Indices, Words, compiled

from ..outcome import Outcome
from ..simd.vectors import (
    Vector,
    bits_of,
    filled,
    inlined,
    load,
    mask_of,
    maximum,
    minimum,
    saturating_add,
    saturating_subtract,
    store,
    where,
)
from .plan import LANES, LARGEST, Plan, Values, Work, plan_of, work_for


class Layered:
    """Decodes as `sliced.lanes.Lanes` does. For one thread at a time."""

    def __init__(self, design: Design) -> None:
        self._plan = plan_of(design)
        self._work = work_for(self._plan)

    def decode(self, frames: Words, wrong_bits: Words | None = None) -> Outcome:
        outcome = Outcome.empty(len(frames))
        marked = np.empty((0, 0), np.uint64) if wrong_bits is None else wrong_bits
        _decode(self._plan, self._work, frames.view(np.uint32), outcome, marked)
        return outcome


@inlined
def _read(plan: Plan, work: Work, column: int, shift: int, port: int) -> None:
    """Copy a block column's posteriors to a port, with this cyclic shift."""
    offset = shift - work.shifts[column]
    source = work.columns[column, offset + plan.lifting if offset < 0 else offset :]
    for chunk in range(plan.chunks):
        store(work.ports, port * plan.chunks + chunk, load(source, chunk, LANES))


@inlined
def _write(plan: Plan, work: Work, column: int, shift: int, port: int) -> None:
    work.shifts[column] = shift
    for start in (0, plan.lifting):
        target = work.columns[column, start:]
        for chunk in range(plan.chunks):
            store(target, chunk, load(work.ports, port * plan.chunks + chunk, LANES))


@inlined
def _read_row(plan: Plan, work: Work, first: int, stop: int) -> int:
    """Read a block row's circulants. A missing edge gets a certain zero and no old message; the
    posterior that this hides is returned."""
    hidden = 0
    for entry in range(first, stop):
        _read(plan, work, plan.entries[entry, 0], plan.entries[entry, 1], entry - first)
    if first <= plan.missing < stop:
        hidden = work.ports[plan.missing - first, 0]
        work.ports[plan.missing - first, 0], work.c2v[plan.missing, 0] = plan.certain_zero, 0
    return hidden


@inlined
def _magnitude(total: Vector) -> Vector:
    return maximum(total, saturating_subtract(0, total))


@inlined
def _quantized(levels: Values, min1: Vector, min2: Vector) -> tuple[Vector, Vector, Vector]:
    """The largest magnitude of min1's level; the value for edges above that, and for the others."""
    top1, near, value1 = load(levels, 0, LANES), load(levels, 1, LANES), load(levels, 2, LANES)
    below, previous, lowered, value2 = top1, value1, value1, value1
    for row in range(3, 3 * len(levels), 3):
        top, value = load(levels, row, LANES), load(levels, row + 2, LANES)
        reached = min1 > below
        top1, near = where(reached, top, top1), where(reached, load(levels, row + 1, LANES), near)
        value1, lowered = where(reached, value, value1), where(reached, previous, lowered)
        value2 = where(min2 > below, value, value2)
        below, previous = top, value
    return top1, where(min2 > near, value1, lowered), value2


@inlined
def _update_checks(plan: Plan, work: Work, layer: int, iteration: int, chunk: int) -> None:
    """Update the ports and the c2v values of `LANES` checks of a sub-layer."""
    first, stop, sub_layer, check_class, tie_parity = plan.layers[layer]
    min1 = min2 = filled(load(work.ports, 0, LANES), LARGEST)
    signs = filled(min1, -tie_parity)
    for port in range(stop - first):
        posterior = load(work.ports, port * plan.chunks + chunk, LANES)
        old = load(work.c2v, (first + port) * plan.chunks + chunk, LANES)
        if plan.keeps_old:
            old = where((posterior > plan.high - 1) | (posterior < plan.low + 1), 0, old)
        store(work.old, port, old)
        extrinsic = saturating_subtract(posterior, old)
        min2 = minimum(min2, maximum(min1, _magnitude(extrinsic)))
        min1, signs = minimum(min1, _magnitude(extrinsic)), signs ^ extrinsic

    top1, value1, value2 = _quantized(plan.levels[iteration, check_class], min1, min2)
    for port in range(stop - first):
        if plan.entries[first + port, 2] == sub_layer:
            posterior = load(work.ports, port * plan.chunks + chunk, LANES)
            old = load(work.old, port, LANES)
            extrinsic = saturating_subtract(posterior, old)
            value = where(_magnitude(extrinsic) > top1, value1, value2)
            new = where((signs ^ extrinsic) < 0, 0 - value, value)
            store(work.c2v, (first + port) * plan.chunks + chunk, new)
            posterior = minimum(maximum(saturating_add(posterior, new - old), plan.low), plan.high)
            store(work.ports, port * plan.chunks + chunk, posterior)


@inlined
def _iterate(plan: Plan, work: Work, iteration: int) -> None:
    for layer in range(len(plan.layers)):
        first, stop, sub_layer, _, _ = plan.layers[layer]
        hidden = _read_row(plan, work, first, stop)
        for chunk in range(plan.chunks):
            _update_checks(plan, work, layer, iteration, chunk)
        if first <= plan.missing < stop:
            work.ports[plan.missing - first, 0] = hidden
        for entry in range(first, stop):
            if plan.entries[entry, 2] == sub_layer:
                _write(plan, work, plan.entries[entry, 0], plan.entries[entry, 1], entry - first)


@inlined
def _negative_lanes(plan: Plan, signs: Vector, chunk: int) -> int:
    """As bits, without those past the circulant's end."""
    return int(bits_of(signs < 0) & (1 << min(plan.lifting - chunk * LANES, LANES)) - 1)


@inlined
def _satisfies_all_checks(plan: Plan, work: Work) -> bool:
    for layer in range(len(plan.layers)):
        first, stop, _, _, tie_parity = plan.layers[layer]
        _read_row(plan, work, first, stop)
        for chunk in range(plan.chunks):
            signs = filled(load(work.ports, 0, LANES), -tie_parity)
            for port in range(stop - first):
                signs ^= load(work.ports, port * plan.chunks + chunk, LANES)
            if _negative_lanes(plan, signs, chunk):
                return False
    return True


@inlined
def _load_frame(plan: Plan, work: Work, frame: Indices) -> None:
    for word in range(frame.shape[1]):
        messages = filled(load(work.messages, 0, LANES), 0)
        for row in range(len(frame)):
            messages = where(mask_of(frame[row, word], LANES), messages | 1 << row, messages)
        store(work.messages, word, messages)
    for column in range(len(plan.bits)):
        bits, tables, ties = plan.bits[column], plan.channel_tables[column], work.ties[column]
        for lane in range(len(bits)):
            message = work.messages[bits[lane]]
            work.ports[0, lane] = plan.channel[tables[lane] + message]
            ties[lane] = -np.int64(message >> len(frame) - 1)
        _write(plan, work, column, 0, 0)
    for chunk in range(len(work.c2v) * plan.chunks):
        store(work.c2v, chunk, filled(load(work.c2v, 0, LANES), 0))


@inlined
def _count_errors(plan: Plan, work: Work, wrong_bits: Words, frame: int) -> int:
    errors = 0
    for column in range(len(plan.bits)):
        _read(plan, work, column, 0, 0)
        for chunk in range(plan.chunks):
            signs = load(work.ports, chunk, LANES) ^ load(work.ties[column], chunk, LANES)
            wrong = _negative_lanes(plan, signs, chunk)
            while wrong:
                lane: int = trailing_zeros(wrong)  # type: ignore[call-arg]
                bit, wrong = plan.bits[column, chunk * LANES + lane], wrong & wrong - 1
                errors += plan.is_information[bit]
                if len(wrong_bits):
                    wrong_bits[frame, bit >> 6] |= np.uint64(1) << np.uint64(bit & 63)
    return errors


@compiled
def _decode(plan: Plan, work: Work, frames: Indices, outcome: Outcome, wrong_bits: Words) -> None:
    """`wrong_bits` has a row for each frame, or none."""
    wrong_bits[:] = 0
    for frame in range(len(frames)):
        _load_frame(plan, work, frames[frame])
        iterations, satisfied = 0, False
        while iterations < len(plan.levels) and not satisfied:
            _iterate(plan, work, iterations)
            iterations, satisfied = iterations + 1, _satisfies_all_checks(plan, work)
        outcome.iterations[frame], outcome.parity_ok[frame] = iterations, satisfied
        outcome.bit_errors[frame] = _count_errors(plan, work, wrong_bits, frame)
