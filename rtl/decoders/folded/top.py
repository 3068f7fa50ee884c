"""The folded decoder."""

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Ints
from ldpcgen.rtl.circuit.netlist import Net, Netlist
from ldpcgen.rtl.lib.axi_stream import Stream
from ldpcgen.rtl.lib.control_rom import ControlRom
from ldpcgen.rtl.lib.memories import READ_CLOCKS, Ram, address_bits

from ..decoder import Decoder, Timing
from ..folding import Folding
from ..frame_loading import Loader, Unloader
from .datapath import add_ring
from .node_array import NodeArray
from .nodes import serial_kinds
from .pipeline import Pipeline
from .sequencer import Sequencer


class FoldedDecoder(Decoder):
    """A folded decoder: a row of serial nodes of each kind handles one circulant a clock.

    One pass over the matrix, column by column, finishes an iteration's variable nodes and runs
    the next one's check nodes. Meanwhile the next frame comes in and the last one goes out.

    The other parameters and the members are those of `Decoder`. `parallelism` is Z by default, and
    `lanes` is the parallelism; both must divide Z. `lut` nodes are not offered.
    """

    architecture = "folded"
    schedule = "flooding"

    def __init__(
        self,
        design: Design,
        *,
        parallelism: int | None = None,
        lanes: int | None = None,
        llr_bits: int | None = None,
        llr_scale: float | None = None,
    ) -> None:
        self.require_schedule(design)
        self._folding = folding = Folding(
            design.code, parallelism, "use --arch parallel or unrolled"
        )
        self._kinds = check, variable = serial_kinds(design)
        lanes = folding.lanes(lanes)
        super().__init__(design, lanes=lanes, llr_bits=llr_bits, llr_scale=llr_scale)
        self.parallelism = folding.parallelism
        clocks = check.send_clocks, check.lead, variable.add_clocks, variable.answer_clocks
        self._pipeline = Pipeline(folding, *clocks)

    @property
    def message_wires(self) -> int:
        return 2 * self.parallelism * self.design.bits

    @property
    def label(self) -> str:
        return f"folded, parallelism {self.parallelism}"

    def timing(self) -> Timing:
        clocks = self._pipeline.clocks
        return Timing(
            per_iteration=clocks,
            latency_overhead=clocks + self._folding.folds + READ_CLOCKS + 3,
            period_overhead=clocks + 1,
            least_period=Unloader.clocks(self._folding, self.lanes),
        )

    def connect(self, wires: Netlist, source: Stream, sink: Stream) -> None:
        design, folding, at, ports = self.design, self._folding, self._pipeline, wires.ports
        names = "free", "offered", "forward", "bank", "output_bank"
        flags = {name: wires.wire(name, 1) for name in names}
        user = wires.wire("user", len(ports["m_axis_tuser"]))
        pass_number = wires.wire("pass_number", design.iterations.bit_length())
        program, opens = ControlRom(wires, at.clocks), at.opens_column

        def column_address(name: str, clocks: Ints) -> Net:
            width = address_bits(folding.columns)
            return flags["bank"] + program.field(name, width, clocks[opens], at.column[opens])

        loader = wires.add(
            "loader",
            Loader(folding, self.lanes, design.channel_bits),
            s_axis=source,
            can_write=flags["free"],
        )
        channel = wires.add(
            "channel",
            Ram(
                "channel",
                self.parallelism * design.channel_bits,
                2 * folding.columns,
                "a bit's channel message",
            ),
            wr_data=loader.wr_data,
            wr_en=loader.wr_en,
            wr_addr=loader.wr_addr,
            rd_addr=column_address("channel_from", at.heard - READ_CLOCKS),
        ).rd_data

        array = NodeArray(design, folding, at, wires, program, pass_number)
        check, variable = (kind(array) for kind in self._kinds)
        decisions, odd, judge = add_ring(array, check, variable, channel, flags["forward"])

        decided = wires.wire("decided", self.parallelism)
        unloader = wires.add(
            "unloader",
            Unloader(folding, self.lanes, len(ports["m_axis_tdata"])),
            can_read=flags["offered"],
            status=user,
            rd_data=decided,
            m_axis=sink,
        )
        wires.add(
            "decisions",
            Ram("decision", self.parallelism, 2 * folding.columns, "a bit's decision"),
            wr_data=decisions,
            wr_en=program.flag("write_decisions", at.answered[opens] + 1),
            wr_addr=column_address("decisions_to", at.answered + 1),
            rd_addr=flags["output_bank"] + unloader.rd_addr,
            rd_data=decided,
        )
        sequencer = wires.add(
            "sequencer",
            Sequencer(at.clocks, design.iterations, folding.parallelism),
            loaded=loader.frame_done,
            malformed=loader.wrong_length,
            unloaded=unloader.frame_done,
            odd=odd,
            judge=judge,
            user=user,
            pass_number=pass_number,
            **flags,
        )
        program.add_rom(sequencer["step"])
        self._describe(array, check.lead)

    def _describe(self, array: NodeArray, lead: int) -> None:
        """For a test bench: what each serial node works on, and the program's fields."""
        for name, lanes in array.added.items():
            served = array.at.bits if name == "variable" else array.at.checks
            for lane, items in zip(lanes, served.T.tolist(), strict=True):
                lane |= {"serves": sorted(set(items)), "lead": lead}
        program = {"rom": "control_rom", "parallelism": self.parallelism}
        self.bench = {
            "nodes": array.added,
            "program": program | {"fields": array.program.placement},
        }
