"""`fit`, with untuned designs and a plain model of area, except in the test of the command."""

from itertools import product
from pathlib import Path
from types import SimpleNamespace

import pytest

from ldpcgen import Hardware, design_decoder, load_code, load_design, simulate
from ldpcgen.design.families.sources import read_codes
from ldpcgen.design.support.progress import no_progress
from ldpcgen.flows import fitting, search
from ldpcgen.flows.requirement import Requirement
from ldpcgen.flows.sizing import Circuit, circuits_by_size
from ldpcgen.synth.placement import Placement
from support import command, designed, refusal

FER, EBN0 = 0.02, 4.0


def untuned(code, *, bits, **options):
    widths = {"bits": bits, "channel_bits": 4, "design_ebn0": 3.0}
    return SimpleNamespace(design=design_decoder(code, "min-uniform", **widths, **options))


def modelled_area(design, hardware, **_):
    arithmetic = design.arithmetic
    nodes = hardware.parallelism or 96 * (design.iterations if hardware.arch == "unrolled" else 1)
    luts = 100 * nodes * (arithmetic.bits + arithmetic.channel_bits)
    return SimpleNamespace(size="luts", decoder={"luts": luts, "flip_flops": 0, "block_rams": 0})


@pytest.fixture
def quick_designs(monkeypatch):
    monkeypatch.setattr(search, "recommend", lambda code, jobs, **options: untuned(code, **options))
    monkeypatch.setattr(search, "tune", lambda design, **_: design)


@pytest.fixture
def quick(quick_designs, monkeypatch):
    monkeypatch.setattr(search, "synthesize", modelled_area)


def searching(mbps, code="demo", hardware=None, **changes):
    fields = {"clock_mhz": 100, "device": None, "fer": FER, "ebn0": EBN0, "max_loss": 0.5}
    need = Requirement(mbps=mbps, **fields | {"member": None} | changes)
    source = load_code(code) if isinstance(code, str) else code
    return search.Search(source, "awgn", need, hardware or Hardware(), {}, 1, no_progress)


def test_circuits_come_by_size_and_keep_to_the_options():
    def labels(design, **options):
        circuits = circuits_by_size(design, design.code.name, Hardware(**options))
        return [each.hardware.label for each in circuits]

    folded = [f"folded x{nodes}" for nodes in (1, 2, 4, 8, 16)]
    assert labels(designed()) == [*folded, "parallel", "unrolled"]
    assert labels(designed(schedule="layered")) == folded
    assert labels(designed(), arch="parallel") == ["parallel"]
    assert labels(designed(code="peg-24-3-6")) == ["parallel", "unrolled"]
    assert labels(designed(), soft_output=True) == []


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
def test_a_circuit_gets_all_the_iterations_that_it_has_time_for(schedule):
    circuit = Circuit(designed(schedule=schedule), Hardware(arch="folded", parallelism=8))
    wanted = circuit.bits_per_clock("demo", 7)
    assert circuit.iterations_for("demo", wanted, range(2, 20)) == range(2, 8)
    assert circuit.iterations_for("demo", wanted * 1.001, range(2, 20)) == range(2, 7)
    assert not circuit.iterations_for("demo", wanted, range(8, 20))


@pytest.mark.parametrize("mbps", [3, 15, 300])
def test_the_choice_meets_the_requirement_and_is_as_small_as_a_sweep_finds(mbps, quick):
    found = searching(mbps).smallest(100)
    assert 100 * found.hardware.decoder(found.design).bits_per_clock >= mbps
    assert simulate(found.design, EBN0, errors=400)[0].fer <= FER
    size = modelled_area(*found).decoder["luts"]
    for schedule, bits in product(("layered", "flooding"), (2, 3, 4)):
        design = untuned(load_code("demo"), bits=bits, schedule=schedule).design
        for circuit in circuits_by_size(design, "demo", Hardware()):
            counts = circuit.iterations_for("demo", mbps / 100, range(1, 11))
            if counts and modelled_area(*circuit).decoder["luts"] < size / 1.15:
                assert simulate(design.with_iterations(counts[-1]), EBN0)[0].fer > 0.8 * FER


def test_an_unrolled_decoder_has_no_iteration_to_spare(quick):
    design, hardware = searching(4000).smallest(100)
    fewer = design.with_iterations(design.iterations - 1)
    assert hardware.arch == "unrolled" and simulate(fewer, EBN0, errors=400)[0].fer > 0.8 * FER


@pytest.mark.parametrize(
    ("mbps", "changes", "failing"),
    [
        (1, {"ebn0": 0.0}, "FER at 0 dB"),
        (6000, {}, "Mb/s"),
        (300, {"device": "12k"}, "luts"),
    ],
)
def test_what_nothing_could_meet_is_refused_before_any_design(mbps, changes, failing, monkeypatch):
    monkeypatch.setattr(search, "synthesize", modelled_area)
    monkeypatch.delattr(search, "recommend")
    found = fitting.fit(searching(mbps, **changes), Path("out"), force=False)
    last = found.findings[-1]
    assert found.circuit is None and (last.requirement, last.met) == (failing, False)
    assert (last.measured < last.required) == (failing == "Mb/s")


def test_a_loss_counts_from_sum_product():
    ideal = design_decoder(load_code("demo"), "bp", schedule="layered", iterations=50)
    (snr_db,) = searching(1, ebn0=None, max_loss=0.7).snrs_db.values()
    assert simulate(ideal, snr_db - 0.7, errors=500)[0].fer == pytest.approx(FER, rel=0.35)


def test_a_family_is_held_to_its_quickest_code_or_to_the_named_one():
    codes = read_codes("802.11n")
    assert searching(1, codes).snrs_db == {"802.11n-1944-r56": EBN0}
    assert searching(1, codes, member="802.11n-648-r12").snrs_db == {"802.11n-648-r12": EBN0}


def test_a_slow_placement_leads_to_a_quicker_circuit(quick, monkeypatch):
    placed = []

    def place(design, hardware, **_):
        placed.append(hardware.decoder(design).bits_per_clock)
        return Placement("85k", "", True, {"luts": {"used": 1, "available": 2}}, 40.0)

    monkeypatch.setattr(fitting, "place_and_route", place)
    monkeypatch.setattr(fitting, "run", lambda *_, **__: SimpleNamespace(comparison=None))
    monkeypatch.setattr(fitting, "replace", lambda *_, **__: None)
    monkeypatch.setattr(fitting, "write_comparison", lambda *_: None)
    found = fitting.fit(searching(6, device="85k", clock_mhz=None), Path("out"), force=False)
    assert 40 * placed[0] < 6 <= 40 * placed[-1] == found.findings[0].measured
    assert all(each.met for each in found.findings)
    fixed = fitting.fit(searching(6, device="85k"), Path("out"), force=False)
    assert [each.requirement for each in fixed.findings if not each.met] == ["Mb/s", "MHz"]


def test_the_command_writes_what_run_does_and_states_each_requirement(quick_designs, capsys):
    line = "fit peg-24-3-6 --throughput 200 --clock-mhz 200 --target-fer 0.05 --ebn0 5 -o out"
    result = command(capsys, *line.split(), "--target", "ice40")
    speed, rate = result["requirements"]
    assert result["met"] and result["passed"] and result["target"] == "ice40"
    assert (result["arch"], result["parallelism"]) == ("parallel", None)
    assert speed["measured"] == pytest.approx(200 * result["bits_per_clock"], rel=1e-3)
    again = simulate(load_design("out/design.json"), 5, errors=1000, seed=1)[0]
    assert rate["measured"] == pytest.approx(again.fer, rel=0.4)
    assert "FER at 5 dB" in Path("out/compare.html").read_text()
    assert "-period 5.000" in Path("out/rtl/ldpc_decoder.sdc").read_text()
    assert rate["method"].startswith("peg-24-3-6: ")


def test_a_requirement_that_is_out_of_reach_gives_status_1(capsys):
    line = ["fit", "demo", "--throughput", "1", "--clock-mhz", "100", "--ebn0", "0", "-o", "out"]
    result = command(capsys, *line, status=1)
    assert not result["met"] and result["requirements"][0]["measured"] > 0.1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "needs a clock"),
        ("--clock-mhz 100 --ebn0 3 --max-loss 1", "give one"),
        ("--device 25k --target xilinx", "is an ECP5"),
        ("--device 7k", "no device"),
        ("--clock-mhz 100 --target altera", "no target"),
        ("--clock-mhz 100 --target-fer 1e-12", "give --ebn0"),
        ("--clock-mhz 100 --ebn0 3 --arch folded --lanes 7", "lanes must divide"),
        ("--clock-mhz 100 --lanes 7", "lanes must divide"),
        ("--clock-mhz 100 --lanes 0", "lanes must divide"),
        ("--clock-mhz nan", "clock frequency"),
    ],
)
def test_a_wrong_requirement_is_refused(options, cause, capsys):
    assert cause in refusal(capsys, "fit", "demo", "--throughput", "1", *options.split())
