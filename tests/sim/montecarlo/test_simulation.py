from itertools import pairwise
from types import SimpleNamespace

import pytest

from ldpcgen import (
    simulate,
)
from ldpcgen.sim.montecarlo import workers
from ldpcgen.sim.montecarlo.error_rates import Point, required_ebn0
from ldpcgen.sim.montecarlo.simulation import open_simulator
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import waterfall
from support import designed


def test_each_limit_ends_a_point():
    assert simulate(designed(), 5, errors=10**9, max_frames=1001)[0].frames == 1001
    assert 50 <= simulate(designed(), 5, errors=50)[0].frame_errors < 150
    assert simulate(designed(), 12, max_frames=10**15, max_seconds=0.05)[0].frames > 0


def test_waiting_for_the_first_batch_is_not_progress(monkeypatch):
    monkeypatch.setattr(workers, "_POLL_SECONDS", 1e-5)
    lines = []
    simulate(designed(), 9, max_frames=256, jobs=1, progress=lambda line, _: lines.append(line))
    assert lines == ["9 dB: 0 errors in 256 frames"]


def test_a_curve_has_no_gap_that_would_flatter_it():
    with open_simulator(designed(code="peg-1000-3-6", iterations=20)) as simulator:
        points = waterfall(simulator, 3e-3, Stop(30))
    assert points[0].fer > 0.1 and points[-1].fer < 3e-3
    assert all(b.ebn0 - a.ebn0 < 0.11 or a.fer <= 4 * b.fer for a, b in pairwise(points))


@pytest.mark.parametrize(("width", "grid"), [(4, 0.1), (1.2, 0.1), (0.6, 0.05), (0.2, 0.025)])
def test_points_are_as_round_as_the_slope_allows(width, grid):
    """The rate falls ever faster, from 1 at 2.03 dB to 1e-5 at `width` dB above that."""

    def point(ebn0, _):
        errors = round(10 ** (12 - 5 * (max(ebn0 - 2.03, 0) / width) ** 2))
        counts = {"frames": 10**12, "frame_errors": errors}
        return Point.model_construct(ebn0=round(ebn0, 6), **counts)

    points = waterfall(SimpleNamespace(design=designed(), point=point), 1e-5, Stop())
    grids = [g for g in (0.1, 0.05, 0.025) if all(round(p.ebn0 / g, 6) % 1 == 0 for p in points)]
    assert grids[0] == grid
    assert required_ebn0(points, 1e-5) == pytest.approx(2.03 + width, abs=0.004)
