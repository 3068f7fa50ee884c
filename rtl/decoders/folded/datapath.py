"""The ring that a message goes round: check RAM, shifter, variable nodes, shifter, check RAM."""

from typing import Any

import numpy as np

from ldpcgen.design.support.jit import Ints
from ldpcgen.rtl.circuit.netlist import Net, joined
from ldpcgen.rtl.lib.cyclic_shifter import CyclicShifter
from ldpcgen.rtl.lib.memories import READ_CLOCKS, Ram, address_bits

from .node_array import NodeArray


def add_ring(
    array: NodeArray, check: Any, variable: Any, channel: Net, forward: Net
) -> tuple[Net, Net, Net]:
    """Returns the variables' decisions, and the `Sequencer`'s `odd` and `judge`."""
    at, wires, program, count = array.at, array.wires, array.program, array.folding.parallelism

    def rotated(name: str, data: Net, clocks: Ints, turns: Ints) -> Any:
        amount = program.field(f"turn_{name}", address_bits(count), clocks, turns % count)
        return wires.add(
            name, CyclicShifter(count, len(data) // count), data_in=data, shift=amount
        ).data_out

    finished = wires.wire("finished_states", count * check.state_bits)
    kept = wires.wire("kept_of_edges", count * check.kept_bits)
    controls = check.controls("sender", at.gathered + READ_CLOCKS)
    messages = check.send(controls, state=finished, kept=kept)["message"]
    messages = rotated("to_variables", messages, at.sent, -at.rotation)
    replies = variable.answer(forward, message=messages, channel=channel)
    answers = rotated("to_checks", replies["answer"], at.replied, at.rotation)
    first = program.flag("first_of_check", at.collected[at.position == 0])
    controls = {"first": first} | check.controls("collector", at.collected)
    running = wires.wire("running_states", len(finished) + count)
    collected = check.collect(controls, answer=answers, state=running)

    rows, row_bits = array.folding.rows, address_bits(array.folding.rows)
    write = program.flag("write_state", at.collected)
    row = program.field("state_to", row_bits, at.collected, at.row)
    wires.add(
        "running",
        Ram("running_state", len(running), rows, "what a check has collected so far"),
        wr_data=collected["updated"],
        wr_en=write,
        wr_addr=row,
        rd_addr=program.field("running_from", row_bits, at.collected - READ_CLOCKS, at.row),
        rd_data=running,
    )
    # A check's last answer comes after its last message, so one copy of the old state will do.
    wires.add(
        "finished",
        Ram("finished_state", len(finished), rows, "a check's state from the last pass"),
        wr_data=joined(state[:-1] for state in array.by_node(collected["updated"])),
        wr_en=program.flag("last_of_check", at.collected[at.closes_row]),
        wr_addr=row,
        rd_addr=program.field("finished_from", row_bits, at.gathered, at.row),
        rd_data=finished,
    )
    edges, edge_bits = np.arange(len(at.row)), address_bits(len(at.row))
    wires.add(
        "edges",
        Ram("edge", len(kept), len(edges), "what a check keeps of one edge"),
        wr_data=collected["kept"],
        wr_en=write,
        wr_addr=program.field("edge_to", edge_bits, at.collected, edges),
        rd_addr=program.field("edge_from", edge_bits, at.gathered, edges),
        rd_data=kept,
    )
    return replies["decision"], collected["odd"], program.flag("judge", at.judged[at.closes_row])
