import shutil
from pathlib import Path

import pytest
from ready_designs import iterations_of, losses

from ldpcgen import Hardware, load_family, simulate
from ldpcgen.design.families.family_file import ready_file
from ldpcgen.design.standards.catalog import families
from support import SAMPLES, command, refusal


@pytest.mark.parametrize("name", families())
def test_a_ready_design_is_for_its_family(name):
    family = load_family(name.upper())
    assert (family.name, list(family.codes)) == (name, families()[name])
    assert family.iterations == iterations_of(name)


def test_a_ready_design_decodes():
    design = load_family("802.11n").member("802.11n-648-r56")
    assert simulate(design, 4.0)[0].fer == pytest.approx(1e-2, rel=0.4)


def test_a_file_of_that_name_goes_first_but_a_folder_does_not():
    Path("802.11ad").mkdir()
    assert ready_file("802.11ad")
    shutil.copy(SAMPLES / "family_v1.json", "802.11n")
    assert load_family("802.11n") == load_family(SAMPLES / "family_v1.json")


def test_commands_take_a_familys_name(capsys):
    assert "ldpc_decoder.v" in command(capsys, "verilog", "802.11ad", "-o", "rtl")["files"]
    line = "simulate 802.11ad --code 0 --ebn0 1 --max-frames 256"
    assert command(capsys, *line.split())["results"].startswith("802.11ad.")


@pytest.mark.parametrize("name", ["802.11n-648-r12", "802.11m"])
def test_another_name_is_told_what_would_do(name, capsys):
    assert "ldpcgen design" in refusal(capsys, "verilog", name)


@pytest.mark.full
@pytest.mark.parametrize("name", families())
def test_a_ready_design_meets_the_manuals_figures(name):
    """The estimate of a loss is good to about 0.04 dB."""
    page = (Path(__file__).parents[3] / "docs" / "cores.md").read_text()
    table = page.partition("## Size and clock")[0]
    (row,) = (line for line in table.splitlines() if line.startswith(f"| `{name}` |"))
    iterations, nodes, bits_per_clock, *listed = map(float, row.split("|")[2:-1])
    family = load_family(name)
    core = Hardware(information_only=True).decoder(family)
    assert (family.iterations, core.parallelism) == (iterations, nodes)
    assert core.bits_per_clock == pytest.approx(bits_per_clock, abs=0.005)
    assert losses(name) == pytest.approx(listed, abs=0.04)
