"""`--asic` and `--reset-low`. Only Icarus has the unknown values that the RAM wrapper gives."""

import re
import subprocess
from pathlib import Path

import pytest

from families import hard_codes, mixed_codes, random_family
from ldpcgen import Hardware, InputError, export, synthesize, verify
from support import designed, needs_icarus, tiny_design

CORES = {
    "folded": lambda: (designed(code="shortened", iterations=2), {"arch": "folded", "lanes": 2}),
    "layered": lambda: (designed(code="shifts", schedule="layered"), {"parallelism": 3}),
    "dvb": lambda: (designed("oms", code="stairs", schedule="layered"), {"lanes": 2}),
    "unrolled": lambda: (tiny_design(), {"arch": "unrolled", "lanes": 2}),
    "parallel": lambda: (tiny_design(), {}),
    "family": lambda: (random_family(mixed_codes()), {"parallelism": 7}),
    "dvb family": lambda: (random_family(hard_codes()), {"parallelism": 4}),
}


def exported(kind, **more):
    design, options = CORES[kind]()
    return design, export(design, "rtl", Hardware(**options, **more, top="core"))


@needs_icarus
@pytest.mark.parametrize(
    "kind",
    [kind if kind == "folded" else pytest.param(kind, marks=pytest.mark.full) for kind in CORES],
)
def test_a_core_needs_nothing_that_a_macro_leaves_undefined(kind):
    design, made = exported(kind, asic=True, reset_low=True)
    for name in set(made.files) - {"core_ram_macro.v"}:
        assert not re.search(r"^ *(initial|reg .*\[0:\d+\];)", Path("rtl", name).read_text(), re.M)
    assert verify(design, made, frames=4, simulator="icarus").passed


@needs_icarus
@pytest.mark.full
def test_a_ram_that_lacks_what_the_sheet_needs_fails():
    design, made = exported("layered", asic=True)
    wrapper = Path("rtl/core_ram_macro.v")
    wrapper.write_text(wrapper.read_text().replace("if (wr_en) ", ""))
    assert not verify(design, made, frames=2, simulator="icarus").passed


@pytest.mark.parametrize("kind", ["folded", "layered", "dvb", "family"])
def test_the_sheet_lists_every_ram(kind):
    _, made = exported(kind, asic=True)
    sheet = Path("rtl/core.md").read_text().partition("## RAMs")[2]
    listed = {(int(d), int(w)) for d, w in re.findall(r"\| (\d+) \| (\d+) \|", sheet)}
    text = "".join(Path("rtl", name).read_text() for name in made.files)
    built = {(int(d), int(w)) for w, d in re.findall(r"\.WIDTH\((\d+)\), \.DEPTH\((\d+)\)", text)}
    assert listed == built and built
    exported(kind)
    for_fpgas = Path("rtl/core.md").read_text().partition("## RAMs")[2]
    assert for_fpgas.endswith(sheet[sheet.index("| within") :]) and "ram_macro" not in for_fpgas


@pytest.mark.full
def test_logic_and_ram_are_counted_apart():
    design, options = CORES["layered"]()
    whole, logic = (synthesize(design, Hardware(**options, asic=asic)) for asic in (False, True))
    assert logic.ram_macros and not whole.ram_macros and logic.ram_bits == whole.ram_bits
    saved = whole.decoder["flip_flops"] - logic.decoder["flip_flops"]
    assert saved == pytest.approx(logic.ram_bits, rel=0.1)
    with pytest.raises(InputError, match="--asic is for gates"):
        synthesize(design, Hardware(asic=True), target="ecp5")


@needs_icarus
def test_an_active_low_reset_goes_through_the_whole_folder():
    exported("parallel", reset_low=True)
    sheet = Path("rtl/core.md").read_text()
    assert "`aresetn`" in sheet and not re.search(r"\brst\b", sheet)
    assert "POLARITY ACTIVE_LOW" in Path("rtl/core.v").read_text()
    line = "iverilog -o tb -f core.f core_tb.v && vvp tb"
    assert "PASS: 8 frames" in subprocess.check_output(line, shell=True, cwd="rtl", text=True)
