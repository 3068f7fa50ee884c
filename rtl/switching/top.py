"""The decoder of a family."""

from dataclasses import dataclass
from typing import Any

from ldpcgen.design.families.family import Family, Member

from ..circuit.block import Block
from ..circuit.netlist import Net, Netlist, joined
from ..folded.memories import READ_CLOCKS, Ram
from ..stream.core import Core
from .conductor import WALKED, Conductor, trail_fields
from .datapath import SwitchingDatapath
from .loader import SettingLoader
from .programs import Programs, Schedule
from .sequencer import FrameSequencer
from .settings import STATUS
from .sizes import Size
from .unloader import SettingUnloader
from .walker import Walker

# The clocks that a frame spends in the loader's and the unloader's control.
LOADING, UNLOADING = READ_CLOCKS + 5, 1


@dataclass(frozen=True)
class MemberTiming:
    """Clocks without stalls. One frame loads while another is decoded and a third leaves.

    `lead` lies between the last beat in and the decoding, and between that and the first beat out.
    """

    per_pass: int
    overhead: int
    loading: int
    unloading: int
    lead: int

    def decoding(self, iterations: int) -> int:
        return (iterations + 1) * self.per_pass + self.overhead

    def latency(self, iterations: int) -> int:
        return self.decoding(iterations) + 2 * self.lead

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
        self.family, self._path = family, SwitchingDatapath(family.specimen)
        tables, classes = self._path.tables, family.specimen.check_classes
        self.programs = programs = Programs(
            family,
            lambda table: tables.word(0, classes[table]),
            parallelism,
            lanes,
            transmitted_only=transmitted_only,
            information_only=information_only,
        )
        self.parallelism = programs.sizes.nodes
        # From the take of a frame to its first visit, through the pipeline, and to the next take.
        self.overhead = READ_CLOCKS + 3 - WALKED + programs.shift + 2
        users = len(programs.settings.fields), len(STATUS)
        bits = tables.width if soft_output else 1
        super().__init__(family.specimen, programs.sizes.lanes, llr_bits, llr_scale, bits, users)

    @property
    def label(self) -> str:
        return f"folded, parallelism {self.parallelism}"

    def nodes(self) -> tuple[Block, Block]:
        return self._path.nodes

    def latency_in_words(self) -> str:
        return "by code, see the interface sheet"

    def plan(self, member: Member) -> tuple[Size, Schedule]:
        code = self.family.codes[member.number]
        first = next(each.codes[0] for each in self.family.prototypes if code in each.codes)
        return self.programs.size(code), self.programs.schedules[first, member.profile.rows]

    def timing(self, member: Member) -> MemberTiming:
        size, schedule = self.plan(member)
        return MemberTiming(
            per_pass=size.folds * schedule.visits + schedule.waits,
            overhead=self.overhead - schedule.last_wait,
            loading=len(schedule.inputs) * (size.beats + size.folds - 1) + LOADING,
            unloading=len(schedule.outputs) * (size.beats + size.folds + READ_CLOCKS) + UNLOADING,
            lead=size.folds + 2,
        )

    def information_bits(self, member: Member) -> int:
        size, schedule = self.plan(member)
        code = self.programs.matrices[self.family.codes[member.number]]
        return schedule.information * size.lifting if self.family.has_rows else code.k

    def throughput(self, member: Member) -> float:
        """Information bits a clock, when every iteration runs."""
        return self.information_bits(member) / self.timing(member).period(self.family.iterations)

    @property
    def bits_per_clock(self) -> float:
        """That of the quickest member."""
        return max(map(self.throughput, self.family.members.values()))

    def description(self) -> dict[str, Any]:
        members = {}
        for name, member in self.family.members.items():
            (size, schedule), timing = self.plan(member), self.timing(member)
            members[name] = vars(timing) | {
                "setting": self.programs.settings.of(member, size.lifting),
                "inputs": [schedule.inputs.start, schedule.inputs.stop],
                "outputs": [schedule.outputs.start, schedule.outputs.stop],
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
        loader = wires.add(
            "loader",
            SettingLoader(programs, self.family.arithmetic.channel_bits, self.family.iterations),
            **self.handshake("s_axis", wires),
            beat=joined(self.received(wires)),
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
            read_address=self._field(job, "bank") + controls["channel_from"],
        )
        controls |= {"idle": self._field(job, "idle"), "size": self._field(job, "active")}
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
        unloader = wires.add(
            "unloader",
            SettingUnloader(programs, len(ports["m_axis_tdata"]), self.output_bits),
            **self.handshake("m_axis", wires),
            offered=sequencer["finished"],
            new_bank=sequencer["bank"],
            new_job=job,
            status=sequencer["status"],
            word=decided,
            busy=state["unloading"],
            data=ports["m_axis_tdata"],
            user=ports["m_axis_tuser"],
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

    def _field(self, job: Net, name: str) -> Net:
        """One that is fixed has no wires, and nothing needs it."""
        start, width = self.programs.job.places().get(name, (0, 0))
        return job[start : start + width]
