import re

import pytest

from ldpcgen import Hardware, verify
from ldpcgen.rtl import write_verilog
from ldpcgen.sim.bench.protocol import RULES
from support import designed, needs_icarus

STALL = "m_axis_tvalid && !m_axis_tready"


def broken_rules(outputs, simulator):
    """Of a good decoder inside a top whose `outputs` are expressions of the `good_` ones."""
    design = designed("oms", 3, "peg-12-2-4", 1)
    made = write_verilog(design, "rtl", Hardware(lanes=4))
    top, file = made.modules[made.top], made.folder / made.files[-1]
    inputs = {"clk": 1, "rst": 1} | top["inputs"]
    ports = [f"input wire [{width - 1}:0] {port}" for port, width in inputs.items()]
    ports += [f"output wire [{width - 1}:0] {port}" for port, width in top["outputs"].items()]
    connections = [f".{port}({port})" for port in inputs]
    connections += [f".{port}(good_{port})" for port in top["outputs"]]
    lines = [re.sub(rf"module {made.top}\b", "module good", file.read_text())]
    lines += [f"module {made.top}({', '.join(ports)});"]
    lines += [f"wire [{width - 1}:0] good_{port};" for port, width in top["outputs"].items()]
    lines += ["reg awake = 0;", "always @(posedge clk) awake <= 1;"]
    lines += ["reg waited = 0;", f"always @(posedge clk) waited <= !rst && {STALL};"]
    lines += [f"assign {port} = good_{port} {outputs.get(port, '')};" for port in top["outputs"]]
    file.write_text("\n".join([*lines, f"good inner({', '.join(connections)});", "endmodule\n"]))
    result = verify(design, made, frames=2, simulator=simulator)
    assert not result.passed
    return {rule for rule in RULES if any(rule in line for line in result.details)}


@pytest.mark.parametrize(
    "simulator",
    [pytest.param("icarus", marks=needs_icarus), pytest.param("verilator", marks=pytest.mark.full)],
)
def test_faults_in_a_stall_or_a_reset_are_named_though_every_beat_arrives(simulator):
    outputs = dict.fromkeys(("m_axis_tdata", "m_axis_tlast", "m_axis_tuser"), "^ !m_axis_tready")
    outputs |= {"s_axis_tready": "| rst", "m_axis_tvalid": "& !(waited && !m_axis_tready) | rst"}
    assert broken_rules(outputs, simulator) >= {rule for rule in RULES if "unknown" not in rule}


@needs_icarus
def test_unknown_outputs_are_named():
    outputs = dict.fromkeys(("m_axis_tdata", "m_axis_tlast", "m_axis_tuser"), "^ 1'bx")
    outputs |= dict.fromkeys(("s_axis_tready", "m_axis_tvalid"), "| (awake ? 1'b0 : 1'bx)")
    assert broken_rules(outputs, "icarus") == {rule for rule in RULES if "unknown" in rule}
