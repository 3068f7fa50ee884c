import csv
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import ldpcgen
from ldpcgen import save_design
from ldpcgen.cli import execute
from ldpcgen.cli.design_options import DesignOptions
from ldpcgen.tuning.tuner import Tuner
from support import SAMPLES, command, designed, refusal

SMALL = "peg-24-3-6"
QUICK = "--decoder min-uniform --bits 3 --iterations 3 --design-ebn0 2"


def test_each_step_prints_its_json_keys(capsys):
    assert (
        command(capsys, "info", "demo").items()
        >= {"n": 96, "m": 48, "k": 50, "edges": 288, "rate": 50 / 96}.items()
    )
    assert len(command(capsys, "codes")["codes"]) == 3 + 12 + 4 + 1 + 102 + 114 + 19 + 70 + 14
    made = command(capsys, *f"design {SMALL} {QUICK} -o d.json".split())
    assert (made["design_ebn0"], len(made["mi_check"]), len(made["mi_variable"])) == (2, 3, 3)
    line = "simulate d.json --ebn0 3:3.2:0.1,5 --max-frames 1e3 --save-failures f.npz"
    points = command(capsys, *line.split())["points"]
    assert [point["ebn0"] for point in points] == [3, 3.1, 3.2, 5]
    assert points[0].keys() >= {
        "ebn0",
        "frames",
        "frame_errors",
        "bit_errors",
        "fer",
        "ber",
        "seconds",
    }
    exported = command(capsys, "verilog", "d.json", "--top", "core", "-o", "rtl")
    assert exported["top"] == "core" and all(
        Path("rtl", name).is_file() for name in exported["files"]
    )
    assert (
        command(capsys, "verify", "d.json", "--frames", 5).items()
        >= {"passed": True, "frames": 5, "mismatches": 0}.items()
    )
    area = command(capsys, "synth", "d.json")
    for key in ("gate_equivalents", "depth"):
        assert area["decoder"][key] > area["variable_node"][key] > area["check_node"][key] > 0


def test_run_ends_with_what_it_made(capsys):
    assert execute(f"run {SMALL} {QUICK} -o out".split()) == 0
    printed = capsys.readouterr()
    paths = [line.split()[-1] for line in printed.out.partition("Made:\n")[2].splitlines() if line]
    assert len(paths) == 6 and all(Path(path).exists() for path in paths)
    assert "Verified" in printed.out and "dB: " in printed.err
    assert "Pareto" not in Path("out/compare.html").read_text()


@pytest.fixture
def untuned(monkeypatch):
    monkeypatch.setattr(Tuner, "tune", lambda _, design, static: design)


def test_design_says_what_it_chose(capsys, untuned):
    line = f"design {SMALL} --iterations 2 --design-ebn0 2 --channel-bits 4 -o d.json".split()
    made = command(capsys, *line)
    assert made["channel_bits"] == ldpcgen.load_design("d.json").channel_bits == 4
    assert f"{made['bits']}-bit messages" in made["reason"]
    assert execute(line) == 0 and made["reason"] in capsys.readouterr().out


@pytest.mark.full
def test_run_without_a_decoder_ends_with_its_area_and_gain_against_the_baseline(capsys, untuned):
    line = f"run {SMALL} --iterations 3 --errors 50 --frames 2 -o out".split()
    result = command(capsys, *line)
    relative, baseline = result["saving"], result["baseline"]
    ratio = result["decoder"]["gate_equivalents"] / baseline["gate_equivalents"]
    assert relative["area_ratio"] == pytest.approx(ratio, abs=1e-4)
    assert relative["gain_db"] == pytest.approx(baseline["ebn0"] - result["ebn0"], abs=2e-4)
    assert ldpcgen.load_design("out/baseline.json").label == baseline["label"]
    assert baseline["label"] in ("4-bit oms", "4-bit oms, 5-bit channel")
    assert "4-bit oms" in Path("out/compare.html").read_text()
    assert execute(line) == 0 and capsys.readouterr().out.splitlines()[-1] == relative["sentence"]


@pytest.mark.parametrize("choice", ["", "--decoder oms --bits 3 --design-ebn0 2 --tune"])
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("design -o taken", "not a plain file"),
        ("run -o taken/rtl/ldpc_decoder.v", "cannot create"),
        ("run -o taken", "--force"),
        ("run --lanes 25", "lanes"),
        ("run --llr-scale 2", "--llr-bits"),
        ("run --ebn0 99", "Eb/N0"),
    ],
)
def test_refusals_come_before_tuning(capsys, monkeypatch, choice, line, cause):
    for name in ("recommend", "tune"):
        monkeypatch.setattr(ldpcgen, name, None)
    mine = Path("taken/rtl/ldpc_decoder.v")
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    assert cause in refusal(capsys, *f"{line} {SMALL} --iterations 2 {choice}".split())
    assert [path for path in Path().rglob("*") if path.is_file()] == [mine]
    assert mine.read_text() == "mine"


def test_users_own_frames_are_encoded_and_decoded_again(capsys):
    name, bits = "5g-bg2-z4-rows5", np.random.default_rng(0).integers(0, 2, (3, 40))
    save_design(designed(code=name), "d.json")
    np.savetxt("bits.csv", bits, fmt="%d", delimiter=",")
    assert (
        command(capsys, "encode", name, "bits.csv", "--transmitted", "-o", "words.npy")["length"]
        == 52
    )
    np.save("llrs.npy", 16.0 * np.load("words.npy") - 8)
    line = "decode d.json llrs.npy --positive-is-one --information -o out.txt"
    result = command(capsys, *line.split())
    assert result["parity_ok"] == [True] * 3 and (np.loadtxt("out.txt") == bits).all()
    command(capsys, "decode", "d.json", "llrs.npy", "--information", "-o", "out.txt")
    assert (np.loadtxt("out.txt") != bits).mean() > 0.5


def test_compare_keeps_names_as_text(capsys):
    files = ["=1+<b>$x^$.json", "bp.json"]
    save_design(designed("min-uniform", 3, SMALL, 3, design_ebn0=2.0), files[0])
    save_design(designed("bp", None, SMALL, 3), files[1])
    quantized, reference = command(capsys, "compare", *files, "--target-fer", 0.01, "-o", "out")[
        "rows"
    ]
    assert (
        0 < quantized["ebn0"] - reference["ebn0"] < 1
        and quantized["pareto"]
        and not reference["pareto"]
    )
    page = Path("out/compare.html").read_text()
    assert "&lt;b&gt;" in page and "<b>" not in page
    assert set(re.findall(r'(?:src|href)="(.{5})', page)) == {"data:"}
    assert next(csv.DictReader(Path("out/compare.csv").read_text().splitlines()))[
        "name"
    ].startswith("'=1+")


def test_explore_names_the_smallest_near_the_best(capsys):
    line = f"explore {SMALL} --decoders oms --bits 2,4 --iterations 3 --target-fer 0.01".split()
    assert command(capsys, *line, "--within", 0.05)["choice"]["label"] == "4-bit oms"
    choice = command(capsys, *line, "--within", 9)["choice"]
    assert ldpcgen.load_design(choice["file"]).bits == 2


def test_short_earlier_runs_do_not_move_a_comparison(capsys):
    save_design(designed("bp", None, iterations=3), "d.json")
    line = "compare", "d.json", "--target-fer", 0.01
    before = command(capsys, *line)["rows"][0]["ebn0"]
    command(capsys, "simulate", "d.json", "--ebn0", "4:6:0.03", "--max-frames", 50)
    assert command(capsys, *line)["rows"][0]["ebn0"] == before


@pytest.mark.parametrize(
    "line",
    [
        "info @.json",
        "design @.json --decoder bp -o @/@.json",
        "simulate @.json --ebn0 3 --max-frames 100 --save-failures @.npz",
        "encode @.json @.txt -o @.npy",
        "decode @.json @.llr -o @.csv",
        "compare @.bp --target-fer 0.3 -o @",
        *(
            pytest.param(line, marks=pytest.mark.full)
            for line in (
                "verilog @.json -o @",
                "verify @.json --waveform @.vcd",
                "synth @.json --nodes-only --liberty @.lib",
                "compare @.json --target-fer 0.3 -o @",
                "explore @.json --decoders bp --target-fer 0.3 -o @",
                f"run @.json {QUICK} -o @",
            )
        ),
    ],
)
def test_file_names_need_not_be_utf_8(capsys, line):
    name, design = os.fsdecode(b"caf\xe9"), designed("min-uniform", 3, SMALL, 3, design_ebn0=2.0)
    save_design(design, f"{name}.json")
    save_design(designed("bp", None, SMALL, 3), f"{name}.bp")
    Path(f"{name}.txt").write_text("1 " * design.code.k)
    Path(f"{name}.llr").write_text("2.5 " * design.code.n)
    shutil.copy(SAMPLES / "cells.lib", f"{name}.lib")
    words = line.replace("@", name).split()
    assert execute(words) == 0 and capsys.readouterr().out
    assert command(capsys, *words)
    assert "caf" in command(capsys, words[0], f"{name}.gone", *words[2:], status=2)["error"]


def test_columns_may_have_a_stride(capsys):
    facts = command(capsys, "info", "demo", "--puncture", "50-60:5,90-95/4", "--shorten", "0-2:2")
    assert (facts["punctured"], facts["shortened"]) == ([50, 55, 60, 90, 94], [0, 2])


@pytest.mark.parametrize(
    ("options", "warns"), [("", True), ("--arch parallel", False), ("--schedule layered", False)]
)
def test_run_warns_at_once_of_a_default_that_no_chip_holds(options, warns, capsys, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(DesignOptions, "design", interrupted)
    assert execute(["run", "dvb-s2-16200-r12", *options.split()]) == 130
    assert ("ldpcgen fit" in capsys.readouterr().err) == warns


def test_an_interrupt_in_compiled_code_is_told_from_a_fault_there(monkeypatch):
    cause = KeyboardInterrupt()

    def compiled(*_, **__):
        raise SystemError("returned a result with an exception set") from cause

    monkeypatch.setattr(DesignOptions, "design", compiled)
    assert execute(["design", "demo"]) == 130
    cause = ValueError()
    with pytest.raises(SystemError):
        execute(["design", "demo"])
