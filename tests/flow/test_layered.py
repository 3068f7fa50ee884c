import pytest
from quick_tuning import POOR, fer_ratio, tuned

from ldpcgen import InputError, design_decoder, save_design, simulate, tune
from ldpcgen.cli import execute
from ldpcgen.evaluation.comparison import circuits_of
from support import code_named, designed


def test_layers_converge_sooner():
    layered, flooding = (
        simulate(designed(channel_bits=5, schedule=name), 4.0, errors=2000)[0]
        for name in ("layered", "flooding")
    )
    assert layered.fer < 0.7 * flooding.fer
    assert layered.mean_iterations < 0.8 * flooding.mean_iterations


def test_density_evolution_by_layer_converges_at_a_lower_ebn0():
    flooding, layered = (
        designed(code="802.11n-648-r56", schedule=name) for name in ("flooding", "layered")
    )
    assert layered.design_ebn0 < flooding.design_ebn0 - 0.3
    same_ebn0 = designed(code="802.11n-648-r56", design_ebn0=layered.design_ebn0)
    assert layered.mi_check[1] > same_ebn0.mi_check[1] + 0.05


@pytest.mark.parametrize(
    ("decoder", "channel_bits", "code", "ebn0", "static", "bound"),
    [
        ("oms", 3, "demo", 4.5, False, 0.023),
        ("min-uniform", 5, "demo", 4.5, True, 0.023),
        ("min-uniform", 5, "5g-bg2-z4-rows5", 6.0, False, 0.016),
    ],
)
def test_tuning_improves_a_poor_design(decoder, channel_bits, code, ebn0, static, bound):
    poor = designed(decoder, 3, code, 3, channel_bits=channel_bits, schedule="layered", **POOR)
    best = tuned(poor, static=static)
    assert best.tuned and len(set(best.stages)) <= (1 if static else 2)
    assert fer_ratio(best, poor, ebn0) < bound
    if code != "demo":
        assert_a_check_can_correct_a_degree_one_bit(best)


def assert_a_check_can_correct_a_degree_one_bit(design):
    tables, degree_one = design.tables.variables, design.variable_classes[-1]
    largest_c2v = tables.translation[:, design.check_classes[-1], -1]
    assert tables.channel[0, degree_one].max() < largest_c2v.min()


@pytest.mark.full
@pytest.mark.parametrize(
    ("decoder", "bits", "channel_bits", "static"),
    [
        ("min-uniform", 3, 5, True),
        ("min-uniform", 2, 4, False),
        ("min-uniform", 5, 5, True),
        ("min-nonuniform", 3, 3, False),
    ],
)
def test_tuned_tables_are_few_and_correct_degree_one_bits(decoder, bits, channel_bits, static):
    start = designed(
        decoder, bits, "5g-bg2-z8-rows12", channel_bits=channel_bits, schedule="layered"
    )
    best = tune(start, static_tables=static)
    assert len(set(best.stages)) <= (1 if static else 2)
    before, after = (simulate(each, 4.0, errors=1000)[0] for each in (start, best))
    assert after.fer < 1.5 * before.fer
    assert_a_check_can_correct_a_degree_one_bit(best)


@pytest.mark.parametrize(
    ("decoder", "options", "cause"),
    [
        ("min-lut", {"schedule": "layered"}, "choose from min-nonuniform, min-uniform, oms, bp"),
        ("oms", {"schedule": "shuffled"}, "flooding or layered"),
        ("oms", {"posterior_bits": 7}, "add --schedule layered"),
        ("oms", {"schedule": "layered", "posterior_bits": 3}, "from 4 to 12"),
    ],
)
def test_what_cannot_be_layered_is_refused(decoder, options, cause):
    with pytest.raises(InputError, match=cause):
        design_decoder(code_named("demo"), decoder, bits=3, **options)


def test_a_posterior_without_room_gets_a_warning():
    with pytest.warns(UserWarning, match="little room"):
        designed("oms", schedule="layered", posterior_bits=4, design_ebn0=3.0)


def test_bp_takes_low_degree_rows_first_and_equal_ones_in_the_matrixs_order():
    irregular, regular = (
        designed("bp", None, code, schedule="layered") for code in ("shortened", "802.11n-648-r56")
    )
    assert irregular.layer_order == (4, 0, 2, 1, 3) and regular.layer_order == ()


@pytest.mark.parametrize(
    ("options", "circuits"),
    [
        ("", ["parallel", "folded"]),
        ("--arch parallel", ["parallel", "folded"]),
        ("--parallelism 2", ["parallel", "folded x2"]),
        ("--arch unrolled,folded", ["unrolled", "folded", "folded"]),
    ],
)
def test_compare_builds_each_schedule_as_it_can(monkeypatch, options, circuits):
    def stop(candidates, **_):
        raise LookupError([h.label for c in candidates for h in circuits_of(c.design, c.hardware)])

    monkeypatch.setattr("ldpcgen.compare", stop)
    for schedule in ("flooding", "layered"):
        save_design(designed(code="shortened", schedule=schedule), f"{schedule}.json")
    with pytest.raises(LookupError) as built:
        execute(f"compare flooding.json layered.json {options}".split())
    assert built.value.args == (circuits,)
