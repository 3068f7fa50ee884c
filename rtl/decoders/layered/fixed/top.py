"""The layered decoder of one code."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.schedules.layered import layered_arithmetic
from ldpcgen.rtl.circuit.block import Block
from ldpcgen.rtl.circuit.netlist import Netlist
from ldpcgen.rtl.decoders.decoder import Contents, Decoder, Timing
from ldpcgen.rtl.decoders.folding import Folding
from ldpcgen.rtl.decoders.frame_loading import Loader, Unloader
from ldpcgen.rtl.decoders.status import STATUS
from ldpcgen.rtl.lib.axi_stream import Stream
from ldpcgen.rtl.lib.control_rom import ControlRom
from ldpcgen.rtl.lib.cyclic_shifter import CyclicShifter, shifter_latency
from ldpcgen.rtl.lib.memories import READ_CLOCKS
from ldpcgen.rtl.lib.ping_pong import PingPong

from ..datapath import Buses, Datapath
from ..parity_interleaver import default_lanes
from ..schedule import Schedule
from ..stages import Stages
from ..tables import LayeredTables
from ..variable_node import SpecialCases
from .control_signals import STAGE_ZERO, ControlSignals, bits_by_lane
from .controller import Controller
from .stream_ends import StreamEnds


@dataclass(frozen=True)
class PassTiming(Timing):
    """A frame that runs all iterations shares its last pass with the next one's first.

    Where loading or unloading takes too long, frames wait for whole passes, and the period varies.
    """

    most_iterations: int = 1
    loading: int = 0
    unloading: int = 0

    def period_is_bound(self, iterations: int) -> bool:
        passes = iterations + (1 if iterations < self.most_iterations else -1)
        return max(self.loading, self.unloading) + 2 * STAGE_ZERO > passes * self.per_iteration

    def period(self, iterations: int) -> int:
        clocks = self.per_iteration
        if self.period_is_bound(iterations):
            slowest = max(self.unloading, self.loading + clocks, (iterations + 2) * clocks)
            return slowest + 2 * STAGE_ZERO
        return min(iterations + 1, self.most_iterations) * clocks


class LayeredDecoder(Decoder):
    """A layered decoder: P serial check nodes and P variable nodes process one circulant a clock.

    A pass over the matrix, row by row, runs an iteration, and computes the syndrome of the one
    before for early termination. Meanwhile the next frame comes in and the last one goes out.
    With P below Z, a circulant takes Z / P clocks, its folds. A schedule entry is the work of one
    clock, and a check group the P checks of one layer and fold. In odd block columns all values are
    stored negated, so that an LLR of 0 decides for 1 there, and ties favour neither bit.

    The other parameters and the members are those of `FoldedDecoder`. With `transmitted_only`, an
    input packet lacks the bits that are never sent. With `information_only`, an output packet has
    only the information bits. With `soft_output`, a lane has the decision above the posterior's
    magnitude.

    The ports have the code's own order of bits, also where its blocks are interleaved.
    """

    architecture = "folded"
    schedule = "layered"
    node_form = "layered"
    parallelism: int

    def __init__(
        self,
        design: Design,
        *,
        parallelism: int | None = None,
        lanes: int | None = None,
        llr_bits: int | None = None,
        llr_scale: float | None = None,
        transmitted_only: bool = False,
        information_only: bool = False,
        soft_output: bool = False,
    ) -> None:
        self.require_schedule(design)
        code, arithmetic = design.code, layered_arithmetic(design)
        way_out = "a layered design of it can be simulated, but hardware needs --schedule flooding"
        self._folding = folding = Folding(code, parallelism, way_out, design.blocks)
        self.parallelism = folding.parallelism
        self.remark = f"Here Z = {folding.lifting} and P = {folding.parallelism}."
        if lanes is None and design.interleaving > 1:
            lanes = default_lanes(folding.lifting, folding.parallelism)
        lanes = folding.lanes(lanes)
        contents = Contents(
            code.transmitted_positions if transmitted_only else np.arange(code.n),
            code.information_positions if information_only else np.arange(code.n),
            arithmetic.posterior_width if soft_output else 1,
        )
        self._ends = StreamEnds(design, folding, lanes, contents)
        options: dict[str, Any] = {"lanes": lanes, "llr_bits": llr_bits, "llr_scale": llr_scale}
        super().__init__(design, **options, contents=contents)
        self._schedule = Schedule(design, folding)
        # The edge RAM is written at stage -2, and the same entry may read that word at R - 1.
        stages = Stages(
            max(shifter_latency(2 * self.parallelism), READ_CLOCKS), self._schedule.depths
        )
        clocks = self._schedule.assign_clocks(
            hazard_distance=stages.hazard_distance, pass_gap=stages.shifter_latency + 3
        )
        self._pass_clocks = max(clocks, 2 * STAGE_ZERO)
        tables = LayeredTables(arithmetic)
        self._datapath = Datapath(arithmetic, tables, stages, self._cases(tables), contents.bits)

    def _cases(self, tables: LayeredTables) -> list[SpecialCases]:
        """By lane. In DVB's codes, only the first lane meets the missing edge, and only the last
        the bit of degree 1."""
        code = self.design.code
        usual = SpecialCases(
            bool(code.punctured), bool(code.shortened), tables.has_degree_one_values, False
        )
        if not any(entry.missing for entry in self._schedule.entries):
            return [usual] * self.parallelism
        degrees = code.graph.variable_degrees[bits_by_lane(self.design, self._folding)]
        return [
            usual._replace(degree_one=usual.degree_one and degree == 1, missing_edge=lane == 0)
            for lane, degree in enumerate(degrees.min(axis=0).tolist())
        ]

    @property
    def message_wires(self) -> int:
        return self.parallelism * len(self.nodes()[1].posterior)

    def nodes(self) -> tuple[Block, Block]:
        return self._datapath.nodes

    def timing(self) -> Timing:
        clocks, ends = self._pass_clocks, self._ends.clocks()
        return PassTiming(
            per_iteration=clocks,
            latency_overhead=clocks + 2 * self._folding.folds + 2 * READ_CLOCKS + 6 + ends.latency,
            period_overhead=clocks,
            most_iterations=self.design.iterations,
            loading=ends.loading,
            unloading=ends.unloading,
        )

    def connect(self, wires: Netlist, source: Stream, sink: Stream) -> None:
        design, folding, datapath = self.design, self._folding, self._datapath
        clocks, buses = self._pass_clocks, Buses(wires, datapath)
        source, sink = self._ends.add_input(wires, source), self._ends.add_output(wires, sink)
        control_block = Controller(
            clocks, design.iterations, folding.folds, datapath.syndrome_flags
        )
        input_block = PingPong("input", 1, "the packet had a wrong length")
        output_block = PingPong("output", STATUS.size, "the frame's status")
        unloader_block = Unloader(folding, self.lanes, len(sink.tdata), self.contents.bits)
        controller = wires.declare("controller", control_block)
        input_banks = wires.declare("input_banks", input_block)
        output_banks = wires.declare("output_banks", output_block)
        unloader = wires.declare("unloader", unloader_block)

        wires.comment("Input: one frame loads into the channel RAM while another is decoded")
        loader_block = Loader(folding, self.lanes, design.channel_bits)
        loader = wires.add("loader", loader_block, s_axis=source, can_write=input_banks.can_write)
        wires.add_declared(
            "input_banks",
            wr_done=loader.frame_done,
            wr_tag=loader.wrong_length,
            rd_done=controller.input_done,
        )

        wires.comment("The controls that change from one iteration to the next")
        rom = ControlRom(wires, clocks)
        signals = ControlSignals(design, self._schedule, datapath, rom)
        controls = signals.connect(wires, controller)
        datapath.add_channel_ram(wires, buses, controls, loader, input_banks.rd_bank)
        datapath.add_nodes(wires, buses, controls, signals.bit_kinds())
        shifter = partial(CyclicShifter, self.parallelism, latency=datapath.stages.shifter_latency)
        datapath.add_shifters(wires, buses, controls, shifter)
        datapath.add_message_rams(wires, buses, controls)
        unsatisfied = datapath.add_syndrome(wires, buses, controls, size=[])
        read_address = output_banks.rd_bank + unloader.rd_addr
        results = datapath.add_output_ram(
            wires, buses, controls, controller.output_wr_en, output_banks.wr_bank, read_address
        )

        wires.comment("Output: one frame leaves the output RAM while another is decoded")
        wires.add_declared(
            "output_banks",
            wr_done=controller.frame_done,
            wr_tag=controller.status,
            rd_done=unloader.frame_done,
        )
        wires.add_declared(
            "unloader",
            can_read=output_banks.can_read,
            status=output_banks.rd_tag,
            rd_data=results,
            m_axis=sink,
        )

        wires.comment("The controller, and the ROM that holds the schedule of a pass")
        wires.add_declared(
            "controller",
            pass_begins=rom.flag("pass_begins", [0], "a pass is about to read the channel RAM"),
            syndrome_done=rom.flag("syndrome_done", [STAGE_ZERO - 2], "the syndrome is complete"),
            channel_read=rom.flag("channel_read", [clocks - 2], "the channel RAM has been read"),
            last_beat_in=loader.frame_done,
            frame_available=input_banks.can_read,
            input_has_room=input_banks.can_write,
            wrong_length=input_banks.rd_tag,
            unsatisfied=unsatisfied,
            output_valid=controls.output_valid,
            frame_unloaded=unloader.frame_done,
        )
        rom.add_rom(controller.pass_clock)
