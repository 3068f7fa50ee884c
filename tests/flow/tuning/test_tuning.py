import pytest
from quick_tuning import POOR, SMALL, fer_ratio, tuned

from ldpcgen import load_design, tune
from ldpcgen.cli import execute
from ldpcgen.design.evolution.specification import Specification
from ldpcgen.design.search.flooding import FloodingTables, NodeFormat
from ldpcgen.sim.montecarlo.trial import Trial
from ldpcgen.tuning.schedules.flooding import Flooding
from support import designed

PUNCTURED = "5g-bg2-z4-rows5"


def tables(design):
    return design.stages, [round(value, 3) for value in design.channel_thresholds]


def test_static_tables_in_six_bits_beat_the_papers_method():
    plain = designed("min-uniform", 3, "rs-2048-1723", 10, internal_bits=6)
    best = tuned(plain, static=True, jobs=2)
    assert best.static and best.tuned and best.internal_bits == 6
    assert fer_ratio(best, plain, 3.8) < 0.9


@pytest.mark.parametrize(
    ("decoder", "static", "bound"),
    [("oms", False, 0.075), ("min-uniform", False, 0.16), ("min-lut", True, 0.8)],
)
def test_tuning_improves_a_poor_design(decoder, static, bound):
    poor = designed(decoder, 3, "demo", 3, **POOR)
    best = tuned(poor, static=static)
    assert best.tuned and (best.static or not static)
    assert fer_ratio(best, poor, 4.5) < bound


def test_the_public_function_tunes_with_the_full_budget():
    poor = designed("oms", 3, "demo", 3, **POOR)
    assert fer_ratio(tune(poor, jobs=1), poor, 4.5) < 0.075


@pytest.mark.parametrize("static", [False, True])
@pytest.mark.parametrize(
    ("decoder", "bits", "bound"),
    [
        ("uniform-uniform", 3, 0.42),
        ("uniform-nonuniform", 2, 0.33),
        ("oms", 4, 0.46),
        # Only whole designs near the start's Eb/N0 are tried, which gains nothing here.
        ("min-lut", 3, 1.15),
    ],
)
def test_every_kind_is_tuned_on_a_punctured_code(decoder, bits, bound, static):
    poor = designed(decoder, bits, PUNCTURED, 3, internal_bits=6, **POOR)
    best = tuned(poor, static=static)
    assert best.tuned and tables(best) != tables(poor) and (best.static or not static)
    assert not any(best.stages[0].variable.channel[0])
    assert fer_ratio(best, poor, 6) < bound


@pytest.mark.parametrize("decoder", ["min-lut", "oms", "min-uniform"])
def test_a_start_that_nothing_beats_is_kept_and_not_called_tuned(decoder):
    start = designed(decoder, 3, "demo", 2, design_ebn0=3.0)

    class PrefersStart(Trial):
        def score(self, design):
            return int(tables(design) != tables(start))

    class Tuner(Flooding):
        def trial(self, design, effort=1):
            return PrefersStart(3.0, 1, 1, work=1e12)

    with pytest.warns(UserWarning, match="tuning found nothing better"):
        best = Tuner(SMALL).tune(start, static=False)
    assert tables(best) == tables(start) and not best.tuned


def test_the_command_warns_of_unchanged_tables(capsys):
    # With one iteration, the only static candidate is the start.
    line = "design demo --decoder min-lut --bits 3 --iterations 1 --design-ebn0 3 --static-tables"
    assert execute([*line.split(), "-o", "d"]) == 0
    printed = capsys.readouterr()
    assert "warning: tuning found nothing better" in printed.err and "tuned" not in printed.out
    assert not load_design("d").tuned


def test_the_result_does_not_depend_on_the_threads():
    one, three = (tuned(designed(), static=True, jobs=jobs) for jobs in (1, 3))
    assert one.fingerprint == three.fingerprint


@pytest.mark.parametrize("decoder", ["uniform-nonuniform", "nonuniform-nonuniform", "oms"])
def test_tables_survive_the_conversion_to_real_numbers(decoder):
    design = designed(decoder, 3, "shortened")
    widest = NodeFormat(0, design.internal_bits - 1, False)
    candidate = FloodingTables.of(Specification.of(design), design, widest)
    assert candidate.design(3.0).stages == design.stages
