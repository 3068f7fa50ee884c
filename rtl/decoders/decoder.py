"""What the decoders of one code share: options, ports and timing."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ldpcgen.design import Design, InputError
from ldpcgen.design.codes.graph import commonest
from ldpcgen.design.record.kinds import Schedule
from ldpcgen.design.support.jit import Ints
from ldpcgen.design.support.limits import require_range

from ..circuit.block import Block
from ..circuit.word import Word
from ..core import Core, MemberPackets
from .parallel.nodes import check_node, variable_node
from .status import STATUS


class Contents(NamedTuple):
    """The positions that an input and an output packet have, and the `bits` of an output lane."""

    inputs: Ints
    outputs: Ints
    bits: int = 1


class Decoder(Core):
    """The ports that every architecture has.

    Parameters
    ----------
    lanes
        Values in a beat, on both streams.
    llr_bits, llr_scale
        Take two's-complement LLRs of this width, with this many counts for an LLR of 1, in place
        of channel messages. Without a scale, `LlrQuantizer` chooses one.

    Members
    -------
    s_axis : In
        A packet is a frame, bit 0 first and in the low lane.
    m_axis : Out
        A packet of hard decisions for each input packet. `tuser` holds the parity flag in bit 0,
        the iteration count in bits 8 to 1, and in bit 9 a flag for an input of the wrong length.
    """

    kind = "decoder"
    # That of the designs which the architecture implements.
    schedule: Schedule
    # Unless the lanes are given, a beat is a whole frame or has this many.
    _default_lanes: int | None = None

    def __init__(
        self,
        design: Design,
        *,
        lanes: int | None = None,
        llr_bits: int | None = None,
        llr_scale: float | None = None,
        contents: Contents | None = None,
    ) -> None:
        self.require_schedule(design)
        self.contents = contents or Contents(np.arange(design.code.n), np.arange(design.code.n))
        self.design, self.model_name = design, design.code.name
        if lanes is None:
            lanes = min(self._default_lanes or design.code.n, design.code.n)
        require_range("the number of lanes", lanes, 1, design.code.n)
        self.beats, self.output_beats = (-(-len(each) // lanes) for each in self.contents[:2])
        super().__init__(
            design,
            lanes=lanes,
            llr_bits=llr_bits,
            llr_scale=llr_scale,
            output_bits=self.contents.bits,
            config=Word(),
            status=STATUS,
        )

    @classmethod
    def require_schedule(cls, design: Design) -> None:
        design.require_quantized("hardware")
        if design.schedule != cls.schedule:
            raise InputError(f"{cls.__name__} is for {cls.schedule} designs; choose another")

    def nodes(self) -> tuple[Block, Block]:
        design, graph = self.design, self.design.code.graph
        row, column = commonest(graph.check_degrees), commonest(graph.variable_degrees)
        return check_node(design, row), variable_node(design, column, forwarding=False)

    @property
    def message_wires(self) -> int:
        return 2 * self.design.code.edges * self.design.bits

    def timing(self) -> "Timing":
        raise NotImplementedError

    def member_timing(self, member: str) -> "Timing":
        return self.timing()

    def information_bits(self, member: str) -> int:
        return self.design.code.k

    def members(self) -> dict[str, MemberPackets]:
        inputs, outputs, _ = self.contents
        packets = MemberPackets(_ranges(inputs), _ranges(outputs), self.design.code.n, {}, 0)
        return {self.model_name: packets}

    def latency_in_words(self) -> str:
        timing = self.timing()
        clocks = f"{timing.per_iteration} an iteration, plus " if timing.per_iteration else ""
        return f"clocks from the last beat in to the first out: {clocks}{timing.latency_overhead}"


def _ranges(positions: Ints) -> list[tuple[int, int]]:
    runs = np.split(positions, np.flatnonzero(np.diff(positions) != 1) + 1)
    return [(int(run[0]), int(run[-1]) + 1) for run in runs]


@dataclass(frozen=True)
class Timing:
    """Clock counts when neither stream stalls, for frames that take `i` iterations.

    The latency runs from the edge that takes the last input beat to the one that gives the first
    output beat. The period is from one frame to the next.
    """

    per_iteration: int
    latency_overhead: int
    period_overhead: int
    least_period: int = 0

    def latency(self, iterations: int) -> int:
        return self.per_iteration * iterations + self.latency_overhead

    def period(self, iterations: int) -> int:
        return max(self.per_iteration * iterations + self.period_overhead, self.least_period)

    def period_is_bound(self, iterations: int) -> bool:
        return False
