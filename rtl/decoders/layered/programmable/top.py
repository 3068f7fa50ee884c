"""The layered decoder of a family."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from ldpcgen.design.families.family import Family
from ldpcgen.rtl.circuit.block import Block
from ldpcgen.rtl.circuit.netlist import Netlist, joined
from ldpcgen.rtl.core import Core, MemberPackets
from ldpcgen.rtl.lib.axi_stream import Stream
from ldpcgen.rtl.lib.memories import READ_CLOCKS, Ram
from ldpcgen.rtl.lib.multi_size_shifter import multi_size_shifter

from ..datapath import Buses, Datapath
from ..tables import LayeredTables
from ..variable_node import SpecialCases
from .address_generator import AddressGenerator
from .code_roms import CodeRoms
from .control_pipeline import ISSUE_STAGE, ControlPipeline
from .controller import FrameController
from .frame_config import FAMILY_STATUS
from .stream_ends import StreamEnds


@dataclass(frozen=True)
class MemberTiming:
    """Clocks without stalls. One frame loads while another is decoded and a third leaves.

    `arrival` runs from the last beat in to the decoding, and `departure` from that to the first
    beat out. `drain` is the end of the decoding, after the last pass's last entry.
    """

    per_pass: int
    overhead: int
    loading: int
    arrival: int
    unloading: int
    departure: int
    drain: int = 0
    most_iterations: int = 0

    @property
    def per_iteration(self) -> int:
        return self.per_pass

    def decoding(self, iterations: int) -> int:
        return (iterations + 1) * self.per_pass + self.overhead

    def latency(self, iterations: int) -> int:
        return self.arrival + self.decoding(iterations) + self.departure

    def _overlaps(self, iterations: int) -> bool:
        """Whether each frame of this code shares its last pass with the next one's first."""
        busy = max(self.loading, self.unloading + self.per_pass) + self.drain
        return iterations == self.most_iterations and busy <= iterations * self.per_pass

    def period(self, iterations: int) -> int:
        if self._overlaps(iterations):
            return iterations * self.per_pass
        return max(self.loading, self.decoding(iterations), self.unloading)

    def period_is_bound(self, iterations: int) -> bool:
        ports = max(self.loading, self.unloading)
        return ports < self.decoding(iterations) and not self._overlaps(iterations)


class SwitchingDecoder(Core):
    """A layered decoder for a family of codes. Each frame brings its configuration in
    s_axis_tuser, with its first beat: its code, its iteration limit and an ID.

    P serial check nodes and P variable nodes process one circulant a clock. A pass over the matrix
    runs an iteration, and computes the syndrome of the one before for early termination.
    A circulant takes F clocks, its folds: the least divisor of Z with Z / F <= P. A schedule entry
    is one clock's work, and a check group the checks of one layer and fold. Odd block columns are
    stored negated, so that an LLR of 0 decides for 1 there, and ties favour neither bit.

    Parameters
    ----------
    parallelism
        The most nodes of each kind; by default the largest lifting size.

    The other parameters are those of `LayeredDecoder`. Each block column begins a new beat.
    """

    kind = "family_decoder"
    architecture = "folded"
    node_form = "layered"
    parallelism: int

    def __init__(
        self,
        family: Family,
        *,
        parallelism: int | None = None,
        lanes: int | None = None,
        llr_bits: int | None = None,
        llr_scale: float | None = None,
        transmitted_only: bool = False,
        information_only: bool = False,
        soft_output: bool = False,
    ) -> None:
        self.family, self.model_name, arithmetic = family, family.name, family.arithmetic
        tables = LayeredTables(arithmetic)
        self.roms = roms = CodeRoms(
            family,
            tables,
            parallelism,
            lanes,
            transmitted_only=transmitted_only,
            information_only=information_only,
        )
        self.parallelism = roms.sizes.nodes
        bits = arithmetic.posterior_width if soft_output else 1
        super().__init__(
            family,
            lanes=roms.sizes.lanes,
            llr_bits=llr_bits,
            llr_scale=llr_scale,
            output_bits=bits,
            config=roms.config.word,
            status=FAMILY_STATUS,
        )
        codes = [plan.code for plan in roms.plans.values()]
        usual = SpecialCases(
            punctured=any(code.punctured for code in codes),
            shortened=any(code.shortened for code in codes),
            degree_one=tables.has_degree_one_values,
            missing_edge=False,
        )
        # Only the first lane meets the edge that DVB's codes lack.
        first = usual._replace(missing_edge=bool(roms.sizes.interleaved))
        cases = [first, *[usual] * (self.parallelism - 1)]
        self._datapath = Datapath(arithmetic, tables, roms.stages, cases, bits)
        self._ends = StreamEnds(roms, bits, len(self.m_axis.tdata))

    @property
    def message_wires(self) -> int:
        return self.parallelism * self.family.arithmetic.posterior_width

    def nodes(self) -> tuple[Block, Block]:
        return self._datapath.nodes

    def latency_in_words(self) -> str:
        return "by code, see the interface sheet"

    def timing(self, member: str) -> MemberTiming:
        plan = self.roms.plans[member]
        # From the take of a frame to its first entry; and through the pipeline to the next take.
        start, drain = READ_CLOCKS + 3, self.roms.stages.shifter_latency + 2 - ISSUE_STAGE
        return MemberTiming(
            plan.size.folds * plan.passes.entries + plan.passes.stalls,
            start + drain - plan.passes.last_stall,
            *self._ends.input_clocks(plan),
            *self._ends.output_clocks(plan),
            drain,
            self.family.iterations,
        )

    def member_timing(self, member: str) -> MemberTiming:
        return self.timing(member)

    def information_bits(self, member: str) -> int:
        """5G's matrices have full rank, which spares 102 eliminations."""
        code = self.roms.plans[member].code
        return code.n - code.m if self.family.has_rows else code.k

    def members(self) -> dict[str, MemberPackets]:
        members = {}
        for name, plan in self.roms.plans.items():
            z, number = plan.size.lifting, self.family.members[name].number
            inputs, outputs = ([(z * c.start, z * c.stop)] for c in (plan.inputs, plan.outputs))
            members[name] = MemberPackets(inputs, outputs, z, plan.config, number)
        return members

    def clocks(self, member: str) -> dict[str, Any]:
        """With the `phases`, which give the clock of every frame in any sequence."""
        return super().clocks(member) | {"phases": vars(self.timing(member))}

    def connect(self, wires: Netlist, source: Stream, sink: Stream) -> None:
        datapath, buses = self._datapath, Buses(wires, self._datapath)
        controller_block = FrameController(self.roms, datapath.syndrome_flags)
        controller = wires.declare("controller", controller_block)
        unloader = wires.declare("unloader", self._ends.unloader)
        config = wires.word("config", controller_block.config_word)
        loader, next_config = self._ends.add_input(wires, source, controller)
        controls, position = self._add_schedule(wires, controller, config)
        datapath.add_channel_ram(wires, buses, controls, loader, config.bank)
        sizes, own_controls = self.roms.sizes, {}
        if sizes.interleaved:
            # Of a DVB code's last block column, only the last bit has degree 1.
            last = sizes.by_lifting[sizes.interleaved].active - 1
            own_controls[last] = {"degree_one": controls.last_lane_degree_one}
        datapath.add_nodes(wires, buses, controls, own_controls)
        shifter = partial(multi_size_shifter, sizes.active_lanes)
        datapath.add_shifters(wires, buses, controls, shifter, size=config.active_lanes)
        datapath.add_message_rams(wires, buses, controls)
        in_use = config.active_lanes, sizes.active_lanes
        unsatisfied = datapath.add_syndrome(wires, buses, controls, *in_use)
        wr_en, bank = controller.output_wr_en, controller.output_bank
        results = datapath.add_output_ram(wires, buses, controls, wr_en, bank, unloader.rd_addr)
        self._ends.add_output(
            wires,
            sink,
            frame_done=controller.frame_done,
            next_config=config,
            next_bank=bank,
            status=controller.status,
            rd_data=results,
        )
        wires.comment("The controller")
        wires.add_declared(
            "controller",
            frame_loaded=loader.frame_loaded,
            next_config=next_config,
            config=config,
            issued_pass=position.ends_pass,
            ends_pass=controls.ends_pass,
            first_pass=controls.first_pass,
            unsatisfied=unsatisfied,
            output_valid=controls.output_valid,
            unloader_busy=unloader.busy,
        )

    def _add_schedule(self, wires: Netlist, controller: Any, config: Any) -> Any:
        """All from the address generator to the datapath's controls. Returns both ends."""
        roms, block = self.roms, ControlPipeline(self.roms, self._datapath)
        layer, entry = wires.word("layer", roms.layers.word), wires.word("entry", roms.entries.word)
        shift = wires.word("shift", roms.shifts.word)
        controls = wires.word("ctl", block.control_word)
        previous, current = (wires.word(n, block.previous_word) for n in ("previous", "current"))
        wires.comment("The schedule: from the code's ROMs to the datapath's controls")
        generator = wires.add(
            "address_generator",
            AddressGenerator(roms),
            run=controller.run,
            new_frame=controller.frame_taken,
            config=config,
            next_layer=layer,
        )
        pipeline = wires.add(
            "control_pipeline",
            block,
            config=config,
            position=generator.position,
            entry=entry,
            shift=shift,
            previous=previous,
            current=current,
            control=controls,
        )
        roms.layers.add_to(wires, generator.layer_addr, layer)
        roms.entries.add_to(wires, generator.entry_addr, entry)
        roms.shifts.add_to(wires, pipeline.shift_addr, shift)
        content = "The cyclic shift, addresses and c2v table of each column's latest update."
        wires.add(
            "previous_entry_ram",
            Ram("previous_entry", block.previous_word.size, roms.stages.depths.variables, content),
            wr_en=controls.previous_wr_en,
            wr_addr=controls.previous_wr_addr,
            wr_data=joined(vars(current).values()),
            rd_addr=controls.previous_rd_addr,
            rd_data=joined(vars(previous).values()),
        )
        return controls, generator.position
