import csv
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ldpcgen
from ldpcgen import save_design
from ldpcgen.cli import execute
from support import command, designed, refusal

SMALL = "peg-24-3-6"


def test_help_loads_no_heavy_library():
    check = (
        "import sys; from ldpcgen.cli import execute; execute(['run', '--help']); "
        "print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", check], text=True).split())
    assert "typer" in loaded and not loaded & {
        "numpy",
        "numba",
        "amaranth",
        "matplotlib",
    }


@pytest.mark.parametrize(
    "package",
    [ldpcgen, ldpcgen.design, __import__("ldpcgen.sim").sim, __import__("ldpcgen.rtl").rtl],
)
def test_public_names_are_documented(package):
    assert all(getattr(package, name).__doc__ for name in package.__all__)


def test_each_step_prints_its_json_keys(capsys):
    assert (
        command(capsys, "info", "demo").items()
        >= {"n": 96, "m": 48, "k": 50, "edges": 288, "rate": 50 / 96}.items()
    )
    assert len(command(capsys, "codes")["codes"]) == 3 + 12 + 102
    made = command(
        capsys,
        "design",
        SMALL,
        "--decoder",
        "min-uniform",
        "--bits",
        3,
        "--iterations",
        3,
        "--design-ebn0",
        2,
        "-o",
        "d.json",
    )
    assert (made["design_ebn0"], len(made["mi_check"]), len(made["mi_variable"])) == (2, 3, 3)
    points = command(
        capsys,
        "simulate",
        "d.json",
        "--ebn0",
        "3:3.2:0.1,5",
        "--max-frames",
        "1e3",
        "--save-failures",
        "f.npz",
    )["points"]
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
    assert (
        execute(
            [
                "run",
                SMALL,
                *[
                    "--decoder",
                    "min-uniform",
                    "--bits",
                    "3",
                    "--iterations",
                    "3",
                    "--design-ebn0",
                    "2",
                    "-o",
                    "out",
                ],
            ]
        )
        == 0
    )
    printed = capsys.readouterr()
    paths = [line.split()[-1] for line in printed.out.partition("Made:\n")[2].splitlines() if line]
    assert len(paths) == 6 and all(Path(path).exists() for path in paths)
    assert "Verified" in printed.out and "dB: " in printed.err


def test_users_own_frames_go_round(capsys):
    name, bits = "5g-bg2-z4-rows5", np.random.default_rng(0).integers(0, 2, (3, 40))
    save_design(designed(code=name), "d.json")
    np.savetxt("bits.csv", bits, fmt="%d", delimiter=",")
    assert (
        command(capsys, "encode", name, "bits.csv", "--transmitted", "-o", "words.npy")["length"]
        == 52
    )
    np.save("llrs.npy", 16.0 * np.load("words.npy") - 8)
    result = command(
        capsys,
        "decode",
        "d.json",
        "llrs.npy",
        "--positive-is-one",
        "--information",
        "-o",
        "out.txt",
    )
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
    line = [
        "explore",
        SMALL,
        *[
            "--decoders",
            "oms",
            "--bits",
            "2,4",
            "--iterations",
            "3",
            "--target-fer",
            "0.01",
            "-o",
            "out",
        ],
    ]
    assert command(capsys, *line, "--within", 0.05)["choice"]["label"] == "4-bit oms"
    choice = command(capsys, *line, "--within", 9)["choice"]
    assert ldpcgen.load_design(choice["file"]).bits == 2


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("info missing.alist", "neither a file"),
        ("info .", "cannot read"),
        ("info demo --puncture 3-", "--puncture"),
        ("info demo --shorten 96", "outside"),
        ("design demo", "--decoder"),
        ("design demo --decoder oms --bits x", "--bits"),
        ("design demo --decoder bp --tune", "no tables"),
        ("design d.json --decoder oms --bits 3 -o d.json", "input of this command"),
        ("design demo --decoder bp -o d.json/x.json", "cannot create"),
        ("simulate d.json --ebn0 4:3:1", "--ebn0"),
        ("simulate d.json --ebn0 99", "Eb/N0"),
        ("simulate d.json --ebn0 3 --errors 0", "errors"),
        ("simulate d.json --ebn0 3 --max-frames 1e999", "--max-frames"),
        ("simulate d.json --ebn0 3 -o d.json", "not a results file"),
        ("simulate d.json --ebn0 3 -o same --save-failures same", "another file"),
        ("design demo --decoder oms --bits 3 --iterations 2 --puncture 0-39", "does not converge"),
        ("synth d.json --nodes-only --arch folded --parallelism 5", "must divide"),
        ("verify d.json --frames 0", "frames"),
        ("verify d.json --replay d.json", "--save-failures"),
        ("synth d.json --target asic", "choose from"),
        ("synth d.json --place", "--target ecp5"),
        ("synth d.json --place --target ecp5 --device 1k", "85k"),
        ("compare d.json --target-fer 2", "target FER"),
        ("compare d.json --parallelism 2", "--arch folded"),
        ("explore demo --bits 3,9", "2 to 5"),
        ("reproduce --scenario1 demo", "2048"),
        ("encode demo d.json", "d.json"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(capsys, line, cause):
    save_design(designed(), "d.json")
    before = Path("d.json").read_bytes()
    assert cause in refusal(capsys, *line.split())
    assert Path("d.json").read_bytes() == before


def test_short_earlier_runs_do_not_move_a_comparison(capsys):
    save_design(designed("bp", None, iterations=3), "d.json")
    line = "compare", "d.json", "--target-fer", 0.01
    before = command(capsys, *line)["rows"][0]["ebn0"]
    command(capsys, "simulate", "d.json", "--ebn0", "4:6:0.03", "--max-frames", 50)
    assert command(capsys, *line)["rows"][0]["ebn0"] == before
