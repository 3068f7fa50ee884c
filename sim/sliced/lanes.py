"""The loop that every schedule runs in: refill the lanes, iterate, and report finished frames."""

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Words, compiled
from ldpcgen.design.support.seams import implementation

from ..outcome import Outcome
from ..simd.planes import LANES, WORDS
from ..simd.vectors import aligned_zeros, filled, store
from .frame_layout import transpose, transpose_back
from .lane_keeping import (
    ONE,
    Plan,
    count_errors,
    failing_lanes,
    lane_is_set,
    list_lanes,
    plane_at,
    set_tables,
    set_unsent,
)
from .nodes.base import Kernel, Side, Workspace
from .table_rows import TableRows, indices

# A refill transposes all lanes' frames. Where it also prepares them, it pays to wait until idle
# lanes have wasted this share of an iteration.
_IDLE_SHARE = 0.7


class Lanes:
    """Decodes many frames at once, exactly as the golden model does. For one thread at a time.

    An iteration runs `checks` and then `variables`, after `first` if there are new frames. `rows`
    has the sizes of those parts of the `Workspace` that are the schedule's own.
    """

    def __init__(
        self,
        design: Design,
        tables: TableRows,
        first: Side | None,
        checks: Side,
        variables: Side,
        rows: dict[str, int],
    ) -> None:
        code, prepares = design.code, first is not None
        self._kernels = (first or variables).kernel, checks.kernel, variables.kernel
        self._plan = Plan(
            int(LANES * _IDLE_SHARE) if prepares else 0,
            prepares,
            (first or variables).nodes,
            checks.nodes,
            variables.nodes,
            Side(code.graph.check_start, code.graph.edge_variable).nodes,
            design.iterations,
            tables.patterns(),
            indices(code.punctured),
            indices(code.shortened),
            np.isin(np.arange(code.n), code.information_positions).astype(np.uint8),
        )
        rows = rows | {
            "channel": -(-code.n // LANES) * LANES * (design.channel_bits + 1),
            "decisions": -(-code.n // LANES) * LANES,
            "tables": tables.count,
            "scratch": max(checks.scratch, variables.scratch),
            "fresh": 1,
            "wrong": 1,
        }
        counts = *(rows.get(name, 0) for name in Workspace._fields), LANES
        *arrays, self._spare = aligned_zeros(*((count, WORDS, np.uint64) for count in counts))
        work = Workspace(*arrays)
        self._work = work if prepares else work._replace(first=work.channel)

    def decode(self, frames: Words, wrong_bits: Words | None = None) -> Outcome:
        """Decode relative frames. With `wrong_bits`, errors go to its rows, uncounted."""
        outcome = Outcome.empty(len(frames))
        marked = np.empty((0, 0), np.uint64) if wrong_bits is None else wrong_bits
        _decode(*self._kernels, self._plan, self._work, self._spare, frames, outcome, marked)
        return outcome


def fast_decoder(design: Design) -> Lanes:
    decoder: Lanes = implementation(__package__, design.schedule)(design)
    return decoder


@compiled
def _decode(
    prepare: Kernel,
    update_checks: Kernel,
    update_variables: Kernel,
    plan: Plan,
    work: Workspace,
    spare: Words,
    frames: Words,
    outcome: Outcome,
    wrong_bits: Words,
) -> None:
    """`spare` has `LANES` rows. `wrong_bits` has a row for each frame, or none."""
    frame_of, began, free = np.zeros(LANES, np.int64), np.zeros(LANES, np.int64), np.arange(LANES)
    at_iteration = np.zeros((8 * len(plan.patterns), WORDS), np.uint64)
    failing, ended = np.zeros((1, WORDS), np.uint64), np.zeros((1, WORDS), np.uint64)
    zeros = filled(plane_at(ended, 0), 0)
    store(work.fresh, 0, zeros)
    free_count, wasted, taken, finished, now = LANES, 0, 0, 0, 0
    while finished < len(frames):
        wasted += free_count
        new_count = min(free_count, len(frames) - taken) if wasted >= plan.least_refill else 0
        free_count -= new_count
        for index in range(new_count):
            lane = free[free_count + index]
            frame_of[lane], began[lane] = taken + index, now
            work.fresh[0, lane >> 6] |= ONE << np.uint64(lane & 63)
        if new_count:
            wasted = 0
            transpose(frames, frame_of, spare, work.channel)
            set_unsent(plan, work.channel, frames.shape[1])
        store(at_iteration, 0, plane_at(work.fresh, 0))
        set_tables(plan.patterns, at_iteration, spare, work.tables)
        store(work.wrong, 0, zeros)
        if new_count and plan.prepares:
            prepare(plan.first, work)
        update_checks(plan.checks, work)
        update_variables(plan.variables, work)
        store(work.fresh, 0, zeros)
        taken, now = taken + new_count, now + 1

        active = staying = zeros
        for iteration in range(plan.iterations):
            active |= plane_at(at_iteration, iteration)
        # A lane without a wrong decision satisfies every check.
        suspects = active & plane_at(work.wrong, 0)
        store(failing, 0, failing_lanes(plan.matrix, work.decisions, suspects))
        for iteration in range(plan.iterations - 1, 0, -1):
            advancing = plane_at(at_iteration, iteration - 1) & plane_at(failing, 0)
            store(at_iteration, iteration, advancing)
            staying |= plane_at(at_iteration, iteration)
        store(ended, 0, active ^ staying)
        freed = free[free_count : free_count + list_lanes(ended, free[free_count:])]
        free_count, finished = free_count + len(freed), finished + len(freed)
        for lane in freed:
            frame = frame_of[lane]
            outcome.iterations[frame] = now - began[lane]
            outcome.parity_ok[frame] = not lane_is_set(failing, 0, lane)
            outcome.bit_errors[frame] = 0
            if lane_is_set(work.wrong, 0, lane) and not len(wrong_bits):
                outcome.bit_errors[frame] = count_errors(plan, work.decisions, lane)
        if len(freed) and len(wrong_bits):
            transpose_back(work.decisions, freed, frame_of, spare, wrong_bits)
