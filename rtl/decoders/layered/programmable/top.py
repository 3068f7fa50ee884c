"""The decoder of a family."""

from dataclasses import dataclass
from typing import Any

from ldpcgen.design.families.family import Family
from ldpcgen.rtl.circuit.block import Block
from ldpcgen.rtl.circuit.netlist import Netlist, joined
from ldpcgen.rtl.core import Core
from ldpcgen.rtl.lib.memories import READ_CLOCKS, Ram

from ..datapath import SwitchingDatapath
from .address_generator import Walker
from .code_roms import Programs
from .control_pipeline import WALKED, Conductor, trail_fields
from .controller import FrameSequencer
from .frame_config import STATUS
from .stream_ends import InputEnd, OutputEnd


@dataclass(frozen=True)
class MemberTiming:
    """Clocks without stalls. One frame loads while another is decoded and a third leaves.

    `arrival` runs from the last beat in to the decoding, and `departure` from that to the first
    beat out.
    """

    per_pass: int
    overhead: int
    loading: int
    arrival: int
    unloading: int
    departure: int

    def decoding(self, iterations: int) -> int:
        return (iterations + 1) * self.per_pass + self.overhead

    def latency(self, iterations: int) -> int:
        return self.arrival + self.decoding(iterations) + self.departure

    def period(self, iterations: int) -> int:
        return max(self.loading, self.decoding(iterations), self.unloading)


class SwitchingDecoder(Core):
    """A layered decoder for a family of codes. Each frame brings its code, its iteration limit and
    an ID in s_axis_tuser, with its first beat.

    Parameters
    ----------
    parallelism
        The most nodes of each kind; by default the largest lifting size.

    The other parameters are those of `LayeredDecoder`. Each block column begins a new beat.
    """

    architecture = "folded"
    node_form = "layered"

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
        self.family, self._path = family, SwitchingDatapath(family)
        tables = self._path.tables
        self.programs = programs = Programs(
            family,
            lambda table: tables.word(0, table),
            parallelism,
            lanes,
            transmitted_only=transmitted_only,
            information_only=information_only,
        )
        self.parallelism = programs.sizes.nodes
        # From the take of a frame to its first visit, through the pipeline, and to the next take.
        self._overhead = READ_CLOCKS + 3 - WALKED + programs.shift + 2
        users = len(programs.settings.fields), len(STATUS)
        bits = tables.width if soft_output else 1
        super().__init__(family, programs.sizes.lanes, llr_bits, llr_scale, bits, users)
        self._input = InputEnd(programs, family.arithmetic.channel_bits, family.iterations)
        self._output = OutputEnd(programs, bits, len(self.m_axis.tdata))

    @property
    def label(self) -> str:
        return f"folded, parallelism {self.parallelism}"

    def nodes(self) -> tuple[Block, Block]:
        return self._path.nodes

    def latency_in_words(self) -> str:
        return "by code, see the interface sheet"

    def timing(self, member: str) -> MemberTiming:
        plan = self.programs.plans[member]
        return MemberTiming(
            plan.size.folds * plan.schedule.visits + plan.schedule.waits,
            self._overhead - plan.schedule.last_wait,
            *self._input.clocks(plan),
            *self._output.clocks(plan),
        )

    def information_bits(self, member: str) -> int:
        """5G's matrices have full rank, which spares 102 eliminations."""
        code = self.programs.plans[member].code
        return code.n - code.m if self.family.has_rows else code.k

    def throughput(self, member: str) -> float:
        """Information bits a clock, when every iteration runs."""
        return self.information_bits(member) / self.timing(member).period(self.family.iterations)

    @property
    def bits_per_clock(self) -> float:
        """That of the quickest member."""
        return max(map(self.throughput, self.family.members))

    def description(self) -> dict[str, Any]:
        members = {
            name: vars(self.timing(name))
            | {"setting": plan.setting}
            | {"inputs": [plan.inputs.start, plan.inputs.stop]}
            | {"outputs": [plan.outputs.start, plan.outputs.stop]}
            for name, plan in self.programs.plans.items()
        }
        fields = {"setting": self.programs.settings.fields.places(), "status": STATUS.places()}
        return super().description() | fields | {"members": members}

    def connect(self, wires: Netlist) -> None:
        programs, ports, sizes = self.programs, wires.ports, self.programs.sizes
        tables = {
            name: getattr(programs, name)
            for name in ("codes", "profiles", "layers", "visits", "shifts")
        }
        words = {name: wires.wire(f"{name}_word", each.word_bits) for name, each in tables.items()}
        state = {name: wires.wire(name, 1) for name in ("takes", "runs", "unloading")}
        job, table_bits = wires.wire("job", len(programs.job)), len(self._path.tables.layout)
        trail = wires.wire("trail", len(trail_fields(programs, table_bits)))
        loader = self._input.connect(
            wires,
            self.handshake("s_axis", wires) | {"data": joined(self.received(wires))},
            setting=ports["s_axis_tuser"],
            code=words["codes"],
            profile=words["profiles"],
            taken=state["takes"],
        )
        walker = wires.add(
            "walker", Walker(programs), runs=state["runs"], job=job, next_layer=words["layers"]
        )
        controls = wires.add(
            "conductor",
            Conductor(programs, table_bits),
            job=job,
            walk=walker["walk"],
            visit=words["visits"],
            shift=words["shifts"],
            trail=trail,
        )
        addresses = loader["code_key"], loader["profile_key"], walker["layer_address"]
        addresses += walker["visit_address"], controls["shift_address"]  # type: ignore[assignment]
        for (name, table), address in zip(tables.items(), addresses, strict=True):
            wires.add(f"{name}_rom", table.rom, address=address, data=words[name])
        wires.add(
            "trail_memory",
            Ram("trail", len(trail), programs.depths["place"] << sizes.fold_bits, ""),
            given=controls["new_trail"],
            write=controls["write_trail"],
            write_address=controls["trail_to"],
            read_address=controls["trail_from"],
            data=trail,
        )
        banks = 2 * (programs.depths["column"] << sizes.fold_bits)
        channel = wires.add(
            "channel",
            Ram("channel", len(loader["word"]), banks, "a bit's channel message"),
            given=loader["word"],
            write=loader["write"],
            write_address=loader["address"],
            read_address=programs.job.net(job, "bank") + controls["channel_from"],
        )
        controls |= {"idle": programs.job.net(job, "idle"), "size": programs.job.net(job, "active")}
        odd, results = self._path.connect(
            wires, programs, controls, channel["data"], self.output_bits
        )
        sequencer = wires.add(
            "sequencer",
            FrameSequencer(programs, len(odd)),
            **state,
            **{name: controls[name] for name in ("ends_pass", "ends_fresh")},
            loaded=loader["loaded"],
            new_job=loader["job"],
            arrives=controls["result"],
            odd=odd,
            job=job,
        )
        decided = wires.wire("decided", len(results))
        unloader = self._output.connect(
            wires,
            self.handshake("m_axis", wires) | {n: ports[f"m_axis_t{n}"] for n in ("data", "user")},
            offered=sequencer["finished"],
            new_bank=sequencer["bank"],
            new_job=job,
            status=sequencer["status"],
            word=decided,
            busy=state["unloading"],
        )
        wires.add(
            "result_memory",
            Ram("result", len(results), banks, "a bit's result"),
            given=results,
            write=sequencer["store"],
            write_address=sequencer["bank"] + controls["result_to"],
            read_address=unloader["address"],
            data=decided,
        )
