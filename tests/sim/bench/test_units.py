"""Faults in the code that makes the RTL, which a ROM's own list of words would share."""

import pytest

from control_program import program_faults
from ldpcgen import Hardware, verify
from ldpcgen.rtl import write_verilog
from ldpcgen.rtl.arithmetic.series import TableBits
from ldpcgen.rtl.decoders.folded.top import FoldedDecoder
from ldpcgen.sim.bench.units import unit_plans
from support import code_named, designed, needs_icarus, random_design

pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")
TINY = "5g-bg2-z2-rows4"


@pytest.mark.full
@needs_icarus
def test_serial_nodes_and_their_roms_are_judged_by_the_golden_model(monkeypatch):
    design = designed("uniform-uniform", 3, TINY, 2)
    word = TableBits.word
    monkeypatch.setattr(TableBits, "word", lambda self, at: word(self, at) ^ (1 << len(self)) - 1)
    details = verify(design, Hardware(arch="folded"), frames=1, simulator="icarus").details
    for node in ("variable_lane", "sum_generator"):
        assert any(node in line and "in clock" in line for line in details), details
    assert not any("_rom" in line for line in details)


def test_parallel_nodes_take_their_tables_from_the_memory():
    design = random_design(code_named("peg-12-2-4"), "min-uniform", 2, 4, 2, seed=1)
    made = write_verilog(design, "rtl")

    def cases():
        plans = unit_plans(design, made.modules, made.top, seed=0)
        return [plan["cases"] for plan in plans if "variable_node" in plan["name"]]

    before = cases()
    made.modules["ldpc_decoder_table_memory"]["words"].reverse()
    assert len(before) == 2 and all(old != new for old, new in zip(before, cases(), strict=True))


@pytest.fixture(scope="module")
def top():
    return FoldedDecoder(designed(code="shortened", iterations=3), parallelism=2)


@pytest.mark.parametrize(
    "field",
    [
        *("finished_state_rd_addr", "channel_rd_addr", "c2v_shift", "running_state_wr_addr"),
        *("decision_wr_addr", "v2c_shift", "first_of_check", "finished_state_wr_en"),
        "running_state_rd_addr",
    ],
)
def test_a_wrong_control_program_is_named(field, top):
    program = top.description()["program"]
    (rom,) = (cell.block for cell in top.netlist.cells if cell.name == program["rom"])
    words = [int(word, 16) for word in rom.bench["words"]]
    assert not list(program_faults(top.design.code, program, words))
    place = program["fields"][field]
    words[place["clocks"][3]] ^= 1 << place["first"]
    assert any(field in line for line in program_faults(top.design.code, program, words))
