import math
from dataclasses import replace

import pytest
from operations import variable_operations

from ldpcgen import Candidate, Hardware, InputError, compare, load_family, run, simulate, survey
from ldpcgen.evaluation import comparison
from ldpcgen.evaluation.against_baseline import against_baseline
from ldpcgen.evaluation.comparison import crossing_margin
from ldpcgen.evaluation.rows import Comparison, Row
from ldpcgen.flows import exploration
from ldpcgen.report.text_tables import overview
from ldpcgen.sim import Point
from ldpcgen.synth.area import Synthesis
from support import SAMPLES, designed, tiny_design


def row(size, ebn0, speed=1.0):
    figures = {"gate_equivalents": size}
    area = Synthesis("generic", "", "gate_equivalents", figures, figures, figures, None)
    design = designed("oms", 4, design_ebn0=3.0).model_copy(update={"tuned": True})
    return Row(str(size), design, (), ebn0, None, area, speed, 1, margin=0.014)


@pytest.mark.parametrize(
    ("size", "ours", "theirs", "start", "end"),
    [
        (86, 3.95, 4.0, "0.86 of", "0.05 dB better at FER 0.001"),
        (120, 4.3, 4.0, "1.20 times", "0.30 dB worse at FER 0.001"),
        (86, 3.99, 4.0, "0.86 of", "within the 0.02 dB that chance can explain"),
        (86, None, 4.0, "0.86 of", "as its curve does not reach FER 0.001; raise --max-frames"),
        (
            86,
            4.0,
            None,
            "0.86 of",
            "as the baseline's curve does not reach FER 0.001; raise --max-frames",
        ),
        (86, None, None, "0.86 of", "as neither curve could reach FER 0.001; raise --max-frames"),
    ],
)
def test_the_sentence_gives_the_area_and_the_gain(size, ours, theirs, start, end):
    result = against_baseline(row(size, ours), row(100, theirs), 1e-3)
    assert result.sentence.startswith(f"{start} the gates of tuned 4-bit offset min-sum, and ")
    assert result.sentence.endswith(f"{end}.") and result.area_ratio == size / 100
    assert result.gain_db == (round(theirs - ours, 4) if ours and theirs else None)


def test_the_margin_follows_the_errors_and_the_slope():
    curve = [
        Point.model_construct(ebn0=ebn0, frames=frames, frame_errors=100)
        for ebn0, frames in ((4.0, 10**4), (4.5, 10**5))
    ]
    at_a_point = 1.96 * 0.1 * 0.5 / math.log(10)
    assert crossing_margin(curve, 4.5) == pytest.approx(at_a_point)
    assert crossing_margin(curve, 4.25) == pytest.approx(at_a_point / math.sqrt(2))


def test_ranking_by_throughput_keeps_to_the_decibels():
    small, fast, poor = rows = row(1000, 4.0), row(2000, 4.05, 6.0), row(3000, 5.0, 90.0)
    both = Comparison(1e-3, "gate_equivalents", rows)
    assert both.smallest_within(0.1) is small
    assert both.most_efficient_within(0.1) is fast and both.most_efficient_within(2) is poor
    assert fast.summary().items() >= {"throughput_for_area": 3, "channel_bits": 4}.items()
    assert overview(both)[0][-2:] == ["throughput for area", "Pareto"]
    assert overview(replace(both, rows=(fast,)))[1][-1] == "3"


def test_explore_names_channel_widths_and_skips_the_too_wide():
    def names(channel_bits):
        common = {"iterations": 2, "schedule": "flooding"}
        sweep = ["oms", "min-uniform"], [3], channel_bits, [6, 8]
        return " ".join(exploration._combinations(tiny_design().code, *sweep, common))

    assert names(None) == names([3]) == "oms-3 min-uniform-3-6 min-uniform-3-8"
    assert names([3, 7]) == "oms-3 oms-3-c7 min-uniform-3-6 min-uniform-3-8 min-uniform-3-8-c7"


def test_a_wide_channel_value_has_a_longer_table():
    design = designed()
    wide = design.model_copy(update={"channel_bits": 5})
    assert [variable_operations(d, 3).table_bits for d in (design, wide)] == [7 * 8, 7 * 20]


def test_a_baseline_must_be_for_the_same_code():
    with pytest.raises(InputError, match="another code"):
        run(tiny_design(), "out", baseline=designed())
    with pytest.raises(InputError, match="drop the baseline"):
        run(load_family(SAMPLES / "family_v1.json"), "out", baseline=designed())


@pytest.fixture
def family(monkeypatch):
    """A small family, whose core is not really synthesized."""
    monkeypatch.setattr(comparison, "synthesize", lambda *_, **__: row(100, 4.0).synthesis)
    return load_family(SAMPLES / "family_v1.json")


def test_a_survey_shows_the_comparison_by_code_without_earlier_points(family):
    options = {"target_fer": 0.05, "errors": 20}
    candidate = Candidate("f", family, beside="f.json")
    for member, results in candidate.members():
        simulate(member, 1.234, errors=5, results=results)
    result = compare([candidate], **options)
    view = survey(family, beside="f.json", **options)
    assert result.family is family and tuple(each["code"] for each in view.rows) == family.codes
    for measured, figures, curve in zip(result.rows, view.rows, view.curves, strict=True):
        assert figures["ebn0"] == round(measured.ebn0, 4)
        assert figures["bits_per_clock"] == round(figures["k"] / figures["period"], 4)
        assert {p.ebn0 for p in measured.points} - {p.ebn0 for p in curve} == {1.234}
    with pytest.raises(InputError, match="use --arch folded"):
        survey(family, Hardware(arch="parallel"))


@pytest.mark.full
def test_run_takes_a_family(family, monkeypatch):
    monkeypatch.setattr("ldpcgen.flows.run.verify", lambda *_, **__: None)
    result = run(family, "out", errors=10, max_frames=500)
    assert tuple(each.design.code.name for each in result.comparison.rows) == family.codes
    assert load_family(result.made["design"]).fingerprint == family.fingerprint
    assert all(path.exists() for path in result.made.values())
    assert "One core for" in result.made["report"].read_text()
