import pytest

from ldpcgen import reproduce
from ldpcgen.paper import published, reproduction
from ldpcgen.paper.boundaries import first_quantizers
from ldpcgen.paper.published import Variant
from support import code_named


def test_first_iteration_keeps_the_published_information():
    quantizers = first_quantizers(code_named("rs-2048-1723"))
    assert [round(each.information, 4) for each in quantizers] == [0.0443, 0.9056, 0.0441, 0.9053]


def test_one_curve_is_reproduced_and_drawn(monkeypatch):
    variant = Variant("min-uniform", 3)
    rates, information = published.error_rates("fer"), published.mutual_information()
    monkeypatch.setattr(published, "error_rates", lambda _: {variant: rates[variant]})
    monkeypatch.setattr(published, "mutual_information", lambda: {variant: information[variant]})
    monkeypatch.setattr(reproduction, "_SCENARIOS", reproduction._SCENARIOS[:1] * 2)
    result = reproduce("paper")
    assert {each.target for each in result.distances} == {1e-2, 1e-3}
    assert all(each.distance_db == pytest.approx(0, abs=0.03) for each in result.distances)
    assert sum(file.read_bytes().startswith(b"\x89PNG") for file in result.files) == 3
