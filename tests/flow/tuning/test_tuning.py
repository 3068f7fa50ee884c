import pytest

from ldpcgen import load_design, simulate, tune
from ldpcgen.cli import execute
from ldpcgen.design.evolution.specification import specify
from ldpcgen.design.search import proposals as by_evolution
from ldpcgen.design.search.adjustable import Adjustable, Form
from ldpcgen.sim.montecarlo import trial
from ldpcgen.tuning import waterfall as tuning
from support import designed


@pytest.fixture(autouse=True)
def _short_search(monkeypatch):
    monkeypatch.setattr(by_evolution, "_WORK", 1e9)
    monkeypatch.setattr(trial, "_TRIAL_WORK", 5e8)
    monkeypatch.setattr(tuning, "_ALL_WORK", 5e9)
    monkeypatch.setattr(trial, "_MOST_TRIAL_FRAMES", 4000)


def test_static_tables_in_six_bits_beat_the_papers_method():
    plain = designed("min-uniform", 3, "rs-2048-1723", 10, internal_bits=6)
    tuned = tune(plain, static_tables=True)
    assert tuned.static and tuned.tuned and tuned.internal_bits == 6
    assert tuned.channel_thresholds != plain.channel_thresholds
    before, after = (simulate(design, 3.8, errors=1500)[0] for design in (plain, tuned))
    assert after.fer_interval[1] < before.fer_interval[0]


def tables(design):
    return design.stages, [round(value, 3) for value in design.channel_thresholds]


@pytest.mark.parametrize("decoder", ["min-lut", "oms"])
def test_tuning_improves_a_poor_design(decoder):
    poor = designed(decoder, 3, "demo", 3, design_ebn0=-2.0)
    tuned = tune(poor, jobs=1)
    assert tuned.tuned and tables(tuned) != tables(poor)
    before, after = (simulate(each, 4, errors=4000, jobs=1)[0] for each in (poor, tuned))
    assert after.fer < before.fer


@pytest.mark.parametrize("decoder", ["min-lut", "oms", "min-uniform"])
def test_unchanged_tables_are_not_called_tuned(decoder, monkeypatch, capsys):
    plain = designed(decoder, 3, "demo", 2, design_ebn0=3.0)
    monkeypatch.setattr(trial.Trial, "suiting", lambda *_: trial.Trial(3.0, 1, 1, work=1e12))
    monkeypatch.setattr(trial.Trial, "score", lambda _, each: int(tables(each) != tables(plain)))
    line = f"design demo --decoder {decoder} --bits 3 --iterations 2 --design-ebn0 3 --tune -o d"
    assert execute(line.split()) == 0
    printed = capsys.readouterr()
    assert "warning: tuning found nothing better" in printed.err and "tuned" not in printed.out
    assert tables(load_design("d")) == tables(plain) and not load_design("d").tuned


@pytest.mark.filterwarnings("ignore:tuning found nothing")
@pytest.mark.parametrize("static", [False, True])
@pytest.mark.parametrize(
    ("decoder", "bits"),
    [("uniform-uniform", 3), ("uniform-nonuniform", 2), ("min-lut", 3), ("oms", 4)],
)
def test_every_kind_is_tuned_on_a_punctured_code(decoder, bits, static):
    plain = designed(decoder, bits, "5g-bg2-z4-rows5", 3, internal_bits=6)
    tuned = tune(plain, static_tables=static)
    assert tuned.static or not static
    assert tuned.tuned == (tables(tuned) != tables(plain))
    assert not any(tuned.stages[0].variable.channel[0])
    before, after = (simulate(design, 5, errors=1000)[0].fer for design in (plain, tuned))
    assert after < before * (2 if static else 1.15)


def test_the_result_does_not_depend_on_the_threads():
    assert (
        tune(designed(), static_tables=True, jobs=1).fingerprint
        == tune(designed(), static_tables=True, jobs=3).fingerprint
    )


@pytest.mark.parametrize("decoder", ["uniform-nonuniform", "nonuniform-nonuniform", "oms"])
def test_tables_survive_the_searchs_own_form(decoder):
    design = designed(decoder, 3, "shortened")
    wanted = specify(design.code, decoder, 3, design.internal_bits, design.iterations)
    assert (
        Adjustable.of(wanted, design, Form(0, design.internal_bits - 1, False)).design(3.0).stages
        == design.stages
    )
