import pytest

from ldpcgen import simulate
from ldpcgen.evaluation import operating_point
from ldpcgen.evaluation.operating_point import error_rate, lowest_simulated_fer
from support import designed


def test_a_high_rate_is_simulated():
    (point,) = simulate(designed(), 4, max_frames=20_000)
    assert error_rate(designed(), 4, 1e-2)[:2] == (point.fer, point.fer_interval[1])


def test_no_error_is_no_proof_of_a_rate_below_the_frames():
    rate = error_rate(designed(), 14, 1e-2)
    assert rate.fer == 0 < rate.high == pytest.approx(3.7 / 20_000, rel=0.01)


def test_a_low_rate_is_estimated_and_errs_high(monkeypatch):
    design = designed()
    monkeypatch.setattr(operating_point, "_WORK", 10**8)
    (point,) = simulate(design, 7.5, errors=30)
    assert point.fer < lowest_simulated_fer(design) / 10
    rate = error_rate(design, 7.5, lowest_simulated_fer(design) / 2)
    assert "floor" in rate.method and point.fer_interval[0] < rate.fer < 10 * point.fer
