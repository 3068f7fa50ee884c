"""The pipeline of a layered decoder. A visit's stages are counted from its entry to the shifter.

    -2  the last visit's answer is made    R      the old answer is taken off
    -1  and added to what it stored        R + 1  the difference is stored, and quantized
     0  the posterior enters the shifter   R + 2  the check takes the message in

So a word is stored as its last check saw it, and one shifter takes it from there to the next.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.schedules.layered import layered_arithmetic
from ldpcgen.rtl.circuit.block import Block
from ldpcgen.rtl.circuit.netlist import Net, Netlist, cut, joined
from ldpcgen.rtl.decoders.folding import Folding
from ldpcgen.rtl.lib.control_rom import Program
from ldpcgen.rtl.lib.cyclic_shifter import Rotator, rotation_clocks
from ldpcgen.rtl.lib.memories import READ_CLOCKS, Ram, Rom, address_bits, quickest_read

from ..check_node import LayeredCheck
from ..schedule import Itinerary, Visit
from ..syndrome import ParityTest, Results
from ..tables import LayeredTables
from ..variable_node import LayeredVariable
from .control_decoder import Steering

# The program's clock of the first visit's stage 0. Nothing is earlier than stage -4.
ORIGIN = 4
Visits = Sequence[Visit]
# What each RAM holds for a node.
WORDS = {
    "extrinsic": "a bit's value less its last answer",
    "sent": "a bit's last message",
    "decision": "a bit's last decision",
    "state": "a check's state",
    "minima": "a check's minima",
    "kept": "two bits of an edge",
}


class Datapath:
    """`clocks` are those of a pass, and `shift` is the shifter's latency R."""

    def __init__(self, design: Design, folding: Folding) -> None:
        self.tables, self._route = (
            LayeredTables(layered_arithmetic(design)),
            Itinerary(design, folding),
        )
        self._design, self._folding, self._count = design, folding, folding.parallelism
        # What is kept of an edge at stage -2 can be needed again by the same visit.
        self.shift = max(rotation_clocks(2 * self._count), READ_CLOCKS)
        reads = quickest_read(len(self._route.steps)), quickest_read(self._route.places) - 1
        self._visits, clocks = self._route.timed(
            latency=self.shift + 5 + max(reads), gap=self.shift + 3
        )
        self.clocks = max(clocks, 2 * ORIGIN)
        self._ties = design.ties[design.blocks.bits[:, 0]]
        self._owners = [visit for visit in self._visits if visit.owns]
        self._opening = [visit for visit in self._visits if visit.opens]
        self._lacking = [visit for visit in self._visits if visit.lacks]
        self._members = design.blocks.bits.ravel()[folding.members(np.arange(folding.columns))]
        self._variables = self._variable_nodes()
        self.nodes = LayeredCheck(design.bits), self._variables[len(self._variables) // 2]

    def _variable_nodes(self) -> list[LayeredVariable]:
        """By lane. Only the first meets a staircase's missing one, and only the last its end."""
        design, make = (
            self._design,
            cache(
                partial(
                    LayeredVariable,
                    layered_arithmetic(self._design),
                    self.tables,
                    (bool(self._design.code.punctured), bool(self._design.code.shortened)),
                )
            ),
        )
        if not self._lacking:
            return [make()] * self._count
        is_lone = (design.code.graph.variable_degrees[self._members] == 1).any(axis=0)
        return [make(lone=lone, gap=lane == 0) for lane, lone in enumerate(is_lone.tolist())]

    def connect(self, wires: Netlist, program: Program, state: dict[str, Net]) -> None:
        """`state` has the sequencer's nets and `channel`, whose address it is given."""
        self._wires, self._program = wires, program
        count, shift = self._count, self.shift
        self._nets = nets = {
            port.name: wires.wire(f"lanes_{port.name}", count * len(port.signal))
            for node in self.nodes
            for port in node.ports
            if not port.is_input
        }
        steering = self._steer(state)
        shifter = Rotator(count, self.tables.width, latency=shift, switched=True)
        lanes = self._memories() | nets | {"heard": nets["message"], "channel": state["channel"]}
        lanes["shifted"] = wires.add(
            "shifter",
            shifter,
            given=nets["posterior"],
            other=nets["value"],
            switch=steering["from_channel"],
            amount=steering["amount"],
        )["data"]
        lanes |= self._sorts()
        shared = steering | self._value_tables(steering)
        own = (
            self._check_controls("check", shift + 2),
            {"negated": self._flag("channel_negated", -1, self._opening, self._is_negated)},
        )
        if self._lacking:
            unanswered = [visit for visit in self._visits if visit.source.lacks]
            shared |= self._absence("absent", shift)
            shared["unanswered"] = self._flag("unanswered", -1, unanswered)
        kinds: dict[str, Sequence[Block]] = {
            "check": [self.nodes[0]] * count,
            "variable": self._variables,
        }
        for (name, nodes), controls in zip(kinds.items(), own, strict=True):
            for lane, node in enumerate(nodes):
                given = {
                    port.name: (shared | controls).get(port.name)
                    or cut(lanes[port.name], len(port.signal))[lane]
                    for port in node.ports
                }
                wires.add(f"{name}_{lane}", node, **given)

    def channel_address(self, program: Program) -> Net:
        self._program = program
        return self._column("channel_from", -1 - READ_CLOCKS)

    def test(self) -> Net:
        """The decisions of the pass before follow the posteriors through a shifter of their own."""
        shift, stored = self.shift, self._wires.wire("decisions_shifted", self._count)
        self._wires.add(
            "decision_shifter",
            Rotator(self._count, 1, latency=shift, switched=True),
            given=self._by_place("decision", stored, shift, 0),
            other=self._top_bits(1),
            switch=self._flag("decides_anew", 0, self._opening),
            amount=self._turn("decision_turn", 0, self._visits, self._onward),
            data=stored,
        )
        controls = self._check_controls("test", shift)
        controls["last"] = self._flag("test_last", shift, [step[-1] for step in self._route.steps])
        controls |= self._absence("test_absent", shift) if self._lacking else {}
        block = ParityTest(self._count, gap=bool(self._lacking))
        tested = self._wires.add("parity_test", block, decisions=stored, **controls)
        return list(tested["odd"])

    def results(self, bits: int) -> tuple[Net, Net, Net]:
        """The top `bits` of the pass before, in the bits' order; their address; and their flag."""
        shift, opening = self.shift, self._opening
        back = self._wires.add(
            "result_shifter",
            Rotator(self._count, bits, latency=shift),
            given=self._top_bits(bits),
            amount=self._turn("result_turn", 0, opening, lambda v: -v.source.rotation),
        )["data"]
        negated = self._flag("result_negated", shift, opening, self._is_negated)
        word = self._wires.add("results", Results(self._count, bits), negated=negated, given=back)
        return word["data"], self._column("result_to", shift), self._flag("result", shift, opening)

    def _field(
        self, name: str, width: int, stage: int, visits: Visits, value: Callable[[Visit], Any]
    ) -> Net:
        clocks = np.array([visit.clock + stage + ORIGIN for visit in visits], np.int64)
        values = np.array([int(value(visit)) for visit in visits], np.int64)
        return self._program.field(name, width, clocks % self.clocks, values) if width else []

    def _flag(
        self, name: str, stage: int, visits: Visits, value: Callable[[Visit], Any] = bool
    ) -> Net:
        return self._field(name, 1, stage, visits, value)

    def _turn(self, name: str, stage: int, visits: Visits, value: Callable[[Visit], int]) -> Net:
        count = self._count
        return self._field(name, address_bits(count), stage, visits, lambda v: value(v) % count)

    def _column(self, name: str, stage: int) -> Net:
        width = address_bits(self._folding.columns)
        return self._field(name, width, stage, self._opening, lambda visit: visit.column)

    @staticmethod
    def _onward(visit: Visit) -> int:
        return visit.rotation - visit.source.rotation

    def _is_negated(self, visit: Visit) -> int:
        return int(self._ties[visit.column // self._folding.folds])

    def _absence(self, name: str, stage: int) -> dict[str, Net]:
        tie = self._is_negated(self._lacking[0])
        return {"absent": self._flag(name, stage, self._lacking), "absent_tie": [tie]}

    def _top_bits(self, bits: int) -> Net:
        return joined(lane[-bits:] for lane in cut(self._nets["posterior"], self.tables.width))

    def _check_controls(self, name: str, stage: int) -> dict[str, Net]:
        steps, firsts = self._route.steps, [step[0] for step in self._route.steps]
        return {
            "first": self._flag(f"{name}_first", stage, firsts),
            "negated": self._flag(
                f"{name}_negated",
                stage,
                firsts,
                lambda visit: sum(map(self._is_negated, steps[visit.step])) % 2,
            ),
        }

    def _steer(self, state: dict[str, Net]) -> dict[str, Net]:
        visits, opening, shift = self._visits, self._opening, self.shift
        unheard, switches = (
            [visit for visit in visits if visit.unheard],
            min(self.tables.set_bits, 1),
        )
        return self._wires.add(
            "steering",
            Steering(self.tables, len(state["iteration"]), address_bits(self._count)),
            **{name: state[name] for name in ("fresh", "iteration", "earlier")},
            opens=self._flag("opens", -1, opening),
            turn=self._turn("turn", -1, visits, self._onward),
            first_turn=self._turn("first_turn", -1, opening, lambda visit: visit.rotation),
            unheard=self._flag("unheard", shift - 1, unheard),
            answer_is_earlier=self._field("new_earlier", switches, -1 - READ_CLOCKS, opening, bool),
            old_is_earlier=self._field("old_earlier", switches, shift - READ_CLOCKS, unheard, bool),
        )

    def _value_tables(self, steering: dict[str, Net]) -> dict[str, Net]:
        tables, classes, found = self.tables, self._design.check_classes, {}
        if not len(tables.layout):
            return {}
        rom = Rom("values", len(tables.layout), tables.words, "By set of tables and group of rows.")
        sides: dict[str, tuple[int, Callable[[Visit], int]]] = {
            "answer": (-1, lambda visit: tables.group_of[classes[visit.source.row]]),
            "old": (self.shift, lambda visit: tables.group_of[classes[visit.row]]),
        }
        for name, (stage, group) in sides.items():
            early = stage - READ_CLOCKS
            address = self._field(f"{name}_group", tables.group_bits, early, self._visits, group)
            address = address + steering.get(f"{name}_set", [])
            found[f"{name}_table"] = self._wires.add(f"{name}_rom", rom, address=address)["data"]
        return found

    def _sorts(self) -> dict[str, Net]:
        """For each lane, the flags of unusual bits. Lanes that agree share a field."""
        code, found = self._design.code, {}
        members, has_lone = self._members, any(len(node.lone) for node in self._variables)
        lone = np.flatnonzero(code.graph.variable_degrees == 1) if has_lone else ()
        sorts = {"punctured": code.punctured, "shortened": code.shortened, "lone": lone}
        for name, bits in sorts.items():
            patterns, which = np.unique(np.isin(members, bits).T, axis=0, return_inverse=True)
            flags = [
                self._flag(f"{name}_{at}", -1, [v for v in self._opening if pattern[v.column]])
                if pattern.any()
                else [0]
                for at, pattern in enumerate(patterns)
            ]
            found[name] = joined(flags[each] for each in which.ravel())
        return found

    def _ram(
        self,
        name: str,
        given: Net,
        writes: tuple[int, dict[Visit, int]],
        reads: tuple[int, Callable[[Visit], int]],
    ) -> Net:
        """`writes` has a stage and each writer's address, `reads` the stage that needs the data."""
        (stage, addresses), (needed, address) = writes, reads
        depth, writers = max(addresses.values()) + 1, list(addresses)
        ram = Ram(name, len(given), depth, WORDS[name], quickest_read(depth))
        width, early = address_bits(depth), needed - ram.latency
        data: Net = self._wires.add(
            f"{name}_memory",
            ram,
            given=given,
            write=self._flag(f"write_{name}", stage, writers),
            write_address=self._field(f"{name}_to", width, stage, writers, addresses.__getitem__),
            read_address=self._field(f"{name}_from", width, early, self._visits, address),
        )["data"]
        return data

    def _by_place(self, name: str, given: Net, stage: int, needed: int) -> Net:
        places = {visit: visit.place for visit in self._owners}
        return self._ram(name, given, (stage, places), (needed, lambda v: v.source.place))

    def _memories(self) -> dict[str, Net]:
        nets, shift, bits = self._nets, self.shift, self._design.bits
        ends = shift + 2, {step[-1]: step[-1].step for step in self._route.steps}
        # An answer is first made by the next visit to its bits, which may be in the next pass.
        makers: dict[Visit, Visit] = {}
        for visit in sorted(self._visits, key=lambda visit: visit.opens):
            makers.setdefault(visit.source, visit)
        made = -2, {visit: source.number for source, visit in makers.items()}
        minima = joined(lane[:-1] for lane in cut(nets["state"], 2 * bits - 1))
        return {
            "stored": self._by_place("extrinsic", nets["extrinsic"], shift + 1, -1),
            "sent": self._by_place("sent", nets["message"], shift + 1, -2),
            "finished": self._ram("state", nets["state"], ends, (-2, lambda v: v.source.step)),
            "minima": self._ram("minima", minima, ends, (shift - 1, lambda v: v.owner.step)),
            "recalled": self._ram(
                "kept",
                nets["kept"],
                made,
                (shift - 1, lambda v: v.owner.number),
            ),
        }
