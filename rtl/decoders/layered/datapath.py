"""The nodes and RAMs of a layered decoder, and their wires. `stages` has their timing."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from ldpcgen.design.schedules.layered import LayeredArithmetic
from ldpcgen.rtl.circuit.block import Block
from ldpcgen.rtl.circuit.netlist import Net, Netlist, joined
from ldpcgen.rtl.lib.memories import Ram, read_latency

from .check_node import LayeredCheckNode
from .output_format import OutputFormat
from .stages import Control, RamAccess, Stages
from .syndrome import SyndromeCheck, syndrome_flags
from .tables import LayeredTables
from .variable_node import LayeredVariableNode, SpecialCases

_Lanes = list[Net]
_BY_COLUMN, _BY_LAYER = (f"A word for each {each} and fold." for each in ("block column", "layer"))
# Each is named after a port of the nodes, and has that port's width in each lane.
_NODE_BUSES = (
    "channel channel_value posterior shifted_posterior extrinsic stored_extrinsic v2c stored_v2c "
    "c2v c2v_old min1 min2 stored_min1 stored_min2 old_min1 old_min2 lowers stored_lowers "
    "old_lowers sign_product stored_sign_product is_min1 old_is_min1 c2v_sign old_c2v_sign"
)


class Buses:
    """The wires that have a lane for each node."""

    def __init__(self, wires: Netlist, datapath: "Datapath") -> None:
        lanes = datapath.lanes
        widths = {port.name: len(port.signal) for node in datapath.nodes for port in node.ports}
        for name in _NODE_BUSES.split():
            bus = wires.lanes(name, lanes, widths[name]) if name in widths else [[]] * lanes
            setattr(self, name, bus)
        self.stored_decision = wires.lanes("stored_decision", lanes, 1)
        self.shifted_decision = wires.lanes("shifted_decision", lanes, 1)
        # In the order of the bits: hard decisions, for soft output above the posteriors' low bits.
        self.output_posterior = wires.lanes("output_posterior", lanes, datapath.output_bits)
        self.results = wires.lanes("results", lanes, datapath.output_bits)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> _Lanes: ...

    def top_bits(self, count: int) -> _Lanes:
        """Of the posteriors."""
        return [lane[-count:] for lane in self.posterior]


class Datapath:
    """`cases` has an item for each lane. `nodes` are a typical check node and variable node."""

    def __init__(
        self,
        arithmetic: LayeredArithmetic,
        tables: LayeredTables,
        stages: Stages,
        cases: Sequence[SpecialCases],
        output_bits: int,
    ) -> None:
        self.tables, self.stages = tables, stages
        self.lanes, self.output_bits = len(cases), output_bits
        variable_node = cache(partial(LayeredVariableNode, arithmetic, tables))
        self.variable_nodes = [variable_node(lane) for lane in cases]
        check_node = LayeredCheckNode(
            arithmetic.bits, arithmetic.both_minima, late_phase=tables.limit_bits > 0
        )
        self.nodes = check_node, self.variable_nodes[self.lanes // 2]
        self.syndrome_flags = syndrome_flags(self.lanes)
        self.missing_edge = cases[0].missing_edge
        self._is_needed = {
            "punctured": cases[0].punctured,
            "shortened": cases[0].shortened,
            "degree_one": any(lane.degree_one for lane in cases),
            "no_old": len(self.variable_nodes[0].no_old) > 0,
            "missing": self.missing_edge,
            "c2v_missing": self.missing_edge,
            "negated": self.missing_edge or output_bits > 1,
        }

    def controls(self, shift_bits: int) -> dict[str, Control]:
        """The `Control`s by name. Those that these nodes do not need have no bits."""
        table_bits = len(self.tables.changing_bits)
        controls = {each.name: each for each in self.stages.controls(shift_bits, table_bits)}
        unused = (name for name, is_needed in self._is_needed.items() if not is_needed)
        return controls | {name: controls[name]._replace(width=0) for name in unused}

    def add_nodes(
        self, wires: Netlist, buses: Buses, controls: Any, own: Mapping[int, dict[str, Net]]
    ) -> None:
        """A node's port is wired to the control, or to its lane of the bus, with the same name.

        `own` has, by lane, the controls in which a lane differs from the others.
        """
        renamed = {
            "negated": controls.channel_negated,
            "missing_negated": controls.negated,
            "first": controls.check_first,
        }

        def nets(lane: int) -> Any:
            data = {name: bus[lane] for name, bus in vars(buses).items()}
            return vars(controls) | renamed | own.get(lane, {}) | data

        wires.comment("Variable nodes")
        for lane, node in enumerate(self.variable_nodes):
            wires.add(f"variable_node_{lane}", node, **nets(lane))
        wires.comment("Check nodes")
        for lane in range(self.lanes):
            wires.add(f"check_node_{lane}", self.nodes[0], **nets(lane))

    def add_shifters(
        self, wires: Netlist, buses: Buses, controls: Any, shifter: Callable[..., Block], **own: Net
    ) -> None:
        """`shifter` makes one for a width, and `own` has the nets of its further ports.

        The hard decisions have a shifter of their own, as a frame's last ones pass through it
        while the next frame's channel values take another shift.
        """
        add = partial(wires.add, **own)
        wires.comment("Cyclic shifters: for the posteriors, the hard decisions and the output")
        add(
            "posterior_shifter",
            shifter(len(buses.posterior[0]), has_load=True),
            data_in=joined(buses.posterior),
            load_data=joined(buses.channel_value),
            load=controls.load_channel,
            shift=controls.shift,
            data_out=joined(buses.shifted_posterior),
        )
        add(
            "decision_shifter",
            shifter(1, has_load=True),
            data_in=joined(buses.stored_decision),
            load_data=joined(buses.top_bits(1)),
            load=controls.new_decisions,
            shift=controls.decision_shift,
            data_out=joined(buses.shifted_decision),
        )
        add(
            "output_shifter",
            shifter(self.output_bits, has_invert=True),
            data_in=joined(buses.top_bits(self.output_bits)),
            invert=controls.output_negated,
            shift=controls.output_shift,
            data_out=joined(buses.output_posterior),
        )

    def add_message_rams(self, wires: Netlist, b: Buses, controls: Any) -> None:
        def add(ram: RamAccess, written: list[_Lanes], read: list[_Lanes], content: str) -> None:
            wr_data, rd_data = (joined(map(joined, side)) for side in (written, read))
            wires.comment(content)
            wires.add(
                f"{ram.name}_ram",
                Ram(ram.name, len(wr_data), ram.depth, content, read_latency(ram.depth)),
                wr_en=getattr(controls, f"{ram.name}_wr_en"),
                wr_addr=getattr(controls, f"{ram.name}_wr_addr"),
                rd_addr=getattr(controls, f"{ram.name}_rd_addr"),
                wr_data=wr_data,
                rd_data=rd_data,
            )

        stages = self.stages
        minima = "min1, min2, lowers" if len(self.nodes[0].lowers) else "min1, min2"
        add(
            stages.extrinsic,
            [b.extrinsic],
            [b.stored_extrinsic],
            "Each bit's posterior LLR less the c2v message of its latest check, in that check's "
            f"rotation. It stands in for the posterior (APP) memory. {_BY_COLUMN}",
        )
        add(
            stages.v2c,
            [b.v2c],
            [b.stored_v2c],
            f"The v2c message that each bit sent to its latest check. {_BY_COLUMN}",
        )
        add(
            stages.decision,
            [b.shifted_decision],
            [b.stored_decision],
            f"The previous pass's hard decisions, whose syndrome this pass computes. {_BY_COLUMN}",
        )
        add(
            stages.check,
            [b.min1, b.min2, b.lowers, b.sign_product],
            [b.stored_min1, b.stored_min2, b.stored_lowers, b.stored_sign_product],
            f"For new c2v. From the LSB, of all checks: {minima}, sign product. {_BY_LAYER}",
        )
        add(
            stages.old_check,
            [b.min1, b.min2, b.lowers],
            [b.old_min1, b.old_min2, b.old_lowers],
            f"A copy for the old c2v messages. From the LSB, of all checks: {minima}. {_BY_LAYER}",
        )
        add(
            stages.edge,
            [b.is_min1, b.c2v_sign],
            [b.old_is_min1, b.old_c2v_sign],
            "For the old c2v messages. From the LSB, of all edges: whether the v2c magnitude was "
            "min1, and the c2v sign. A word for each circulant and fold.",
        )

    def add_channel_ram(
        self, wires: Netlist, buses: Buses, controls: Any, loader: Any, bank: Net
    ) -> None:
        content = f"The channel messages, in two banks: a ping-pong buffer. {_BY_COLUMN}"
        wires.comment(content)
        wires.add(
            "channel_ram",
            Ram("channel", len(loader.wr_data), 2 * self.stages.depths.columns, content),
            wr_en=loader.wr_en,
            wr_addr=loader.wr_addr,
            wr_data=loader.wr_data,
            rd_addr=bank + controls.channel_addr,
            rd_data=joined(buses.channel),
        )

    def add_syndrome(
        self, wires: Netlist, buses: Buses, controls: Any, size: Net, sizes: Sequence[int] = ()
    ) -> Net:
        """Returns the flags of unsatisfied checks. `size` is one of `sizes`: the lanes in use."""
        wires.comment("Early termination: each pass computes the syndrome of the pass before")
        syndrome = wires.add(
            "syndrome_check",
            SyndromeCheck(sizes or [self.lanes], missing_edge=self.missing_edge),
            decisions=joined(buses.shifted_decision),
            first=controls.syndrome_first,
            last=controls.syndrome_last,
            parity_init=controls.syndrome_init,
            missing=controls.missing,
            missing_negated=controls.negated,
            size=size,
        )
        return list(syndrome.unsatisfied)

    def add_output_ram(
        self, wires: Netlist, buses: Buses, controls: Any, wr_en: Net, bank: Net, rd_addr: Net
    ) -> Net:
        """Returns the data that is read."""
        content = f"The output lanes, in two banks: a ping-pong buffer. {_BY_COLUMN}"
        results = joined(buses.results)
        wires.comment(content)
        wires.add(
            "output_format",
            OutputFormat(self.lanes, self.output_bits),
            negated=controls.negated,
            posteriors=joined(buses.output_posterior),
            results=results,
        )
        ram = wires.add(
            "output_ram",
            Ram("output", len(results), 2 * self.stages.depths.columns, content),
            wr_en=wr_en,
            wr_addr=bank + controls.output_addr,
            wr_data=results,
            rd_addr=rd_addr,
        )
        return list(ram.rd_data)
