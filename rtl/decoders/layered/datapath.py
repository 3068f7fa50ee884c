"""The nodes, shifters and RAMs of a family's core. The pipeline is that of `layered.datapath`."""

from ldpcgen.design import Family
from ldpcgen.rtl.circuit.block import Block
from ldpcgen.rtl.circuit.netlist import Net, Netlist, cut, joined
from ldpcgen.rtl.lib.memories import Ram
from ldpcgen.rtl.lib.multi_size_shifter import SizedRotator

from .check_node import LayeredCheck
from .fixed.control_words import WORDS
from .programmable.code_roms import Programs
from .programmable.control_pipeline import RAMS
from .syndrome import ParityTest, Results
from .tables import LayeredTables
from .variable_node import LayeredVariable


class SwitchingDatapath:
    """`specimen` is the family's."""

    def __init__(self, family: Family) -> None:
        specimen, codes = family.arithmetic, [family.code(p.codes[0]) for p in family.prototypes]
        self._unsent = any(c.punctured for c in codes), any(c.shortened for c in codes)
        self._specimen, self.tables = specimen, LayeredTables(specimen)
        self.nodes = (
            LayeredCheck(specimen.bits),
            LayeredVariable(specimen, self.tables, self._unsent),
        )

    def connect(
        self,
        wires: Netlist,
        programs: Programs,
        controls: dict[str, Net],
        channel: Net,
        result_bits: int,
    ) -> tuple[Net, Net]:
        """`controls` are the conductor's, with `size` and `idle`.

        Returns the flags of checks that fail, and a word of results.
        """
        sizes, width = programs.sizes, self.tables.width
        count, sizing = sizes.nodes, {name: controls[name] for name in ("size", "idle")}
        nets = {
            port.name: wires.wire(f"lanes_{port.name}", count * len(port.signal))
            for node in self.nodes
            for port in node.ports
            if not port.is_input
        }
        posteriors, states = (
            cut(nets["posterior"], width),
            cut(nets["state"], len(nets["state"]) // count),
        )
        # The decisions of the pass before go through the shifter beside the posteriors.
        shifted = cut(wires.wire("shifted", count * (width + 1)), width + 1)
        given = {
            "extrinsic": nets["extrinsic"],
            "sent": nets["message"],
            "decision": joined(lane[-1:] for lane in shifted),
            "state": nets["state"],
            "minima": joined(state[:-1] for state in states),
            "kept": nets["kept"],
        }
        read = {}
        for name, (by, *_) in RAMS.items():
            depth = programs.depths[by] << sizes.fold_bits
            read[name] = wires.add(
                f"{name}_memory",
                Ram(name, len(given[name]), depth, WORDS[name], programs.read_clocks(by)),
                given=given[name],
                write=controls[f"write_{name}"],
                write_address=controls[f"{name}_to"],
                read_address=controls[f"{name}_from"],
            )["data"]
        values = cut(nets["value"], width)
        wires.add(
            "shifter",
            SizedRotator(sizes.actives, width + 1, switched=True),
            given=joined(
                [*lane, bit] for lane, bit in zip(posteriors, read["decision"], strict=True)
            ),
            other=joined(new + lane[-1:] for new, lane in zip(values, posteriors, strict=True)),
            switch=controls["from_channel"] * width + controls["decides_anew"],
            amount=controls["amount"],
            **sizing,
            data=joined(shifted),
        )
        lanes = nets | {"heard": nets["message"], "channel": channel}
        lanes |= {"shifted": joined(lane[:-1] for lane in shifted), "stored": read["extrinsic"]}
        lanes |= {"sent": read["sent"], "finished": read["state"], "minima": read["minima"]}
        lanes["recalled"] = read["kept"]
        check, variable = self.nodes
        kinds = {"first": controls["check_first"], "negated": controls["check_negated"]}
        nodes: dict[str, tuple[Block, int, dict[str, Net]]] = {}
        nodes |= {f"check_{lane}": (check, lane, kinds) for lane in range(count)}
        nodes |= {f"variable_{lane}": (variable, lane, {}) for lane in range(count)}
        if sizes.interleaved:
            # Only the first lane meets a staircase's missing one, and only the last its end.
            nodes["variable_0"] = (
                LayeredVariable(self._specimen, self.tables, self._unsent, gap=True),
                0,
                {},
            )
            last = sizes.of[sizes.interleaved].active - 1
            nodes[f"variable_{last}"][2]["lone"] = controls["last_is_lone"]
        for name, (node, lane, own) in nodes.items():
            ports = {
                port.name: (controls | own).get(port.name)
                or cut(lanes[port.name], len(port.signal))[lane]
                for port in node.ports
            }
            wires.add(name, node, **ports)
        tested = wires.add(
            "parity_test",
            ParityTest(count, gap=bool(sizes.interleaved), sized=len(sizes.actives) > 1),
            absent=controls.get("absent", []),
            absent_tie=controls.get("test_tie", []),
            decisions=given["decision"],
            size=controls["size"],
            **{name: controls[f"test_{name}"] for name in ("first", "last", "negated")},
        )
        back = wires.add(
            "result_shifter",
            SizedRotator(sizes.actives, result_bits),
            given=joined(lane[-result_bits:] for lane in posteriors),
            amount=controls["result_turn"],
            **sizing,
        )
        results = wires.add(
            "results",
            Results(count, result_bits),
            negated=controls["result_negated"],
            given=back["data"],
        )
        return tested["odd"], results["data"]
