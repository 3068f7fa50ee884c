import re
from itertools import permutations, product
from pathlib import Path

import pytest

from ldpcgen import InputError, synthesize
from ldpcgen.synth.liberty import read_library
from support import SAMPLES, designed

SAMPLE = (SAMPLES / "cells.lib").read_text()
SLEW, LOAD = "input_net_transition", "total_output_net_capacitance"
OTHER_LOAD = "related_out_total_output_net_capacitance"
AXES = {SLEW: (0.01, 0.2), LOAD: (0.001, 0.1, 0.4), OTHER_LOAD: (0, 1, 2, 3)}
SLOPES = {SLEW: 0.5, LOAD: 2, OTHER_LOAD: 7}


def read(text):
    Path("cells.lib").write_text(text)
    return read_library("cells.lib").cells


def with_tables(variables):
    """The sample, with every table 0.1 plus `SLOPES` times these variables."""
    template = "".join(
        f'variable_{i} : {name}; index_{i}("{str(AXES[name])[1:-1]}");'
        for i, name in enumerate(variables, 1)
    )
    values = [
        f"{0.1 + sum(SLOPES[name] * x for name, x in zip(variables, point, strict=True)):.6f}"
        for point in product(*(AXES[name] for name in variables))
    ]
    text = re.sub(
        r"values\(.*?\)", lambda _: 'values( \\\n"' + ", \\ \n".join(values) + '")', SAMPLE
    )
    text = re.sub(r"(lu_table_template\(flat\) {).*?}", rf"\1{template}}}", text, flags=re.S)
    return text if variables else text.replace("(flat) { v", "(scalar) { v")


@pytest.mark.parametrize("variables", [p for n in range(4) for p in permutations(AXES, n)])
def test_tables_of_any_dimensions_in_any_order(variables):
    (arc,) = read(with_tables(variables))["INV"].arcs["Y"]
    expected = 0.1 + 0.5 * 0.3 * (SLEW in variables) + 2 * 0.25 * (LOAD in variables)
    assert [table.at(0.3, 0.25) for table in arc.delays] == pytest.approx([expected] * 2)


@pytest.mark.parametrize(
    "variables",
    [
        (OTHER_LOAD, SLEW),
        pytest.param((LOAD, OTHER_LOAD, SLEW), marks=pytest.mark.full),
        pytest.param((LOAD,), marks=pytest.mark.full),
        pytest.param((), marks=pytest.mark.full),
    ],
)
def test_yosys_maps_to_such_tables(variables):
    Path("cells.lib").write_text(with_tables(variables))
    design = designed("min-uniform", 3, "peg-24-3-6", 3, design_ebn0=2.0)
    node = synthesize(design, liberty="cells.lib", nodes_only=True).check_node
    assert 0.099 * node["depth"] < node["delay_ns"] < 0.5 * node["depth"]


@pytest.mark.parametrize(("unit", "scale"), [("1ps", 1e-3), ('"100ps"', 0.1), ('"1US"', 1e3)])
def test_time_units(unit, scale):
    (arc,) = read(with_tables([SLEW]).replace('"1ns"', unit))["INV"].arcs["Y"]
    assert arc.delays[0].at(0.1 * scale, 0) == pytest.approx(0.15 * scale)


def test_buses_comments_and_loose_syntax():
    cell = r"""default_input_pin_cap : 0.5
    vih : 0.7 * VDD ; comment : "a \" } /* // ;";
    cell ("TWO") { // } " and no semicolon follows
      area : 3.5/* area : 9; */
      bus (D) { direction : input; capacitance : 0.2; pin (D[1:0]) { } }
      pin (A, "B") { direction : input }
      pin (C) { rise_capacitance : \
        0.3 ; }
      bus (Q) {
        timing () { related_pin : "A B"; cell_rise (scalar) { values ("0.7"); } }
        pin (Q[0]) { direction : output; };
      }
    }
    cell(INV)"""
    two = read(SAMPLE.replace("cell(INV)", cell))["TWO"]
    assert two.area == 3.5
    assert two.loads == {"D": 0.2, "D[1:0]": 0.2, "A": 0.5, "B": 0.5, "C": 0.3, "Q": 0, "Q[0]": 0}
    delays = [(arc.source, arc.delays[0].at(1, 1)) for arc in two.arcs["Q[0]"]]
    assert delays == [("A", 0.7), ("B", 0.7)]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("library(", "module(", "no library group"),
        ("library(", "stray words\nlibrary(", "'stray words' in line 2"),
        ("area : 1;", "area 1;", "'area 1;' in line 13"),
        ("area : 2;", "area : two;", "cell BUF: .*two"),
        ('"0.1, 0.105, 0.11");', '"0.1");', "cell INV: cell_rise has 7 values .* 3 by 3"),
        ("cell_fall(flat)", "cell_fall(steep)", "template 'steep'"),
        ("0.001, 0.5, 1", "0.001, 1, 1", "does not rise"),
        ('"1ns"', '"1 tick"', "time_unit"),
        ("ff(IQ", "latch(IQ", "no flip-flop"),
        ("delay_model", "include_file(more.lib); delay_model", "includes more.lib"),
        ("library(", "library(other) {} library(", "2 libraries"),
    ],
)
def test_a_refusal_names_the_cause(old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(SAMPLE.replace(old, new, 1))


def test_a_library_without_delay_tables_gets_a_warning():
    with pytest.warns(UserWarning, match="every delay is 0"):
        read(
            SAMPLE.replace("cell_rise", "rise_propagation").replace("cell_fall", "fall_propagation")
        )
