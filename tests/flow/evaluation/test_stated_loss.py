import json
from pathlib import Path

import pytest

from ldpcgen import load_code, load_results, save_design, simulate
from ldpcgen.cli import execute
from ldpcgen.design.standards.catalog import outer_code_of
from ldpcgen.sim.montecarlo import waterfall
from ldpcgen.sim.montecarlo.error_rates import Point, required_ebn0
from ldpcgen.sim.montecarlo.loss import loss_db
from ldpcgen.sim.montecarlo.stopping import Stop
from support import SAMPLES, command, designed, refusal


def test_the_loss_is_the_distance_between_the_two_curves():
    design, reference = designed("oms", 3), designed("bp", None)
    ebn0s = [3.5, 4.0, 4.5, 5.0, 5.5]
    ours, theirs = (
        required_ebn0(simulate(d, ebn0s, errors=1000), 1e-2) for d in (design, reference)
    )
    assert loss_db(design, 1) == pytest.approx(ours - theirs, abs=0.08) and ours > theirs + 0.15


def test_design_states_the_loss_and_warns_of_a_large_one(capsys):
    line = "design demo --decoder min-uniform --iterations 4 -o d.json --bits"
    assert 0 < command(capsys, *line.split(), 4)["loss_db"] < 0.5
    assert execute([*line.split(), "2"]) == 0
    printed = capsys.readouterr()
    assert "an estimate" in printed.out and "try --bits 3" in printed.err


@pytest.mark.parametrize("ebn0", ["-5", "18"])
def test_the_warning_names_a_design_point_that_is_far_from_the_waterfall(capsys, ebn0):
    line = "design demo --decoder oms --bits 4 --iterations 4 -o d.json --design-ebn0"
    assert execute([*line.split(), ebn0]) == 0
    assert "drop --design-ebn0" in capsys.readouterr().err


def test_a_curve_that_falls_to_no_errors_in_one_step_is_not_placed_at_that_step(monkeypatch):
    empty = Point(ebn0=0, seed=0, information_bits=8)
    points = [
        empty.model_copy(update={"ebn0": ebn0, "frames": 1024, "frame_errors": errors})
        for ebn0, errors in ((2.55, 13), (2.6, 0))
    ]
    monkeypatch.setattr(waterfall, "waterfall", lambda *_, **__: points)
    found = waterfall.snr_for_fer(designed(), 1e-2, Stop(), 0, 1, bounds=True)
    assert found == pytest.approx(2.56, abs=0.003)


def test_an_outer_code_mends_frames_with_few_errors(capsys):
    save_design(design := designed(), "d.json")
    line = "simulate d.json --ebn0 3 --errors 100000 --max-frames 2000 -o r.json"
    plain, mended = (
        command(capsys, *line.split(), *more)["points"][0] for more in ([], ["--outer-errors", 3])
    )
    assert 0 < mended["frame_errors"] < plain["frame_errors"]
    assert 4 * mended["frame_errors"] <= mended["bit_errors"] < plain["bit_errors"]
    (kept,), (other,) = (
        load_results("r.json", design),
        load_results("r.json", design, outer_errors=3),
    )
    assert (kept.frame_errors, other.frame_errors) == (
        plain["frame_errors"],
        mended["frame_errors"],
    )
    assert json.loads(Path("r.json").read_text())["version"] == 2
    assert "outer errors" in refusal(capsys, *line.split(), "--outer-errors", 50)


def test_the_sample_of_version_2_has_both_kinds_of_point():
    from ldpcgen import load_design

    design = load_design(SAMPLES / "design_v6.json")
    plain, mended = (
        load_results(SAMPLES / "results_v2.json", design, outer_errors=t) for t in (0, 2)
    )
    assert plain[0].frame_errors > mended[0].frame_errors > 0


@pytest.mark.parametrize(
    ("name", "errors"),
    [("dvb-s2-64800-r23", 10), ("dvb-s2-64800-r910", 8), ("dvb-s2-16200-r89", 12), ("demo", None)],
)
def test_only_dvb_has_an_outer_code(name, errors):
    outer = outer_code_of(load_code(name))
    assert (outer and outer.errors) == errors


def test_a_changed_code_has_no_outer_code():
    assert outer_code_of(load_code("dvb-s2-16200-r89", shortened=[0])) is None
