"""A decoder's FER at one SNR, however low it is."""

from typing import Any, NamedTuple

from ldpcgen.design import Design
from ldpcgen.design.support import defaults
from ldpcgen.sim import estimate_floor, simulate
from ldpcgen.sim.montecarlo.simulation import open_simulator
from ldpcgen.sim.montecarlo.stopping import Stop
from ldpcgen.sim.montecarlo.waterfall import waterfall

from .comparison import counted_outer_errors

# Edges times frames for a point: a minute or two of one core.
_WORK = 10**11


class ErrorRate(NamedTuple):
    """`high` is the upper end of the 95% interval."""

    fer: float
    high: float
    method: str


def lowest_simulated_fer(design: Design) -> float:
    return defaults.ERRORS * design.code.edges / _WORK


def error_rate(design: Design, snr_db: float, target: float, **options: Any) -> ErrorRate:
    """Exact enough to compare with `target`. The `options` are those of `simulate`."""
    lowest, outer = lowest_simulated_fer(design), counted_outer_errors(design, None)
    frames = round(2 * defaults.ERRORS / max(target, 4 * lowest if target < lowest else 0))
    (point,) = simulate(design, snr_db, max_frames=frames, outer_errors=outer, **options)
    if target >= lowest or point.fer_interval[0] > target:
        counts = f"{point.frame_errors:,} errors in {point.frames:,} frames"
        return ErrorRate(point.frame_errors / point.frames, point.fer_interval[1], counts)
    with open_simulator(design, outer_errors=outer, **options) as simulator:
        curve = waterfall(simulator, 4 * lowest, Stop(max_frames=frames))
    # A waterfall steepens, so the line through its last points errs high.
    *_, before, last = (each for each in curve if not each.upper_bound)
    line = last.fer * (last.fer / before.fer) ** ((snr_db - last.ebn0) / (last.ebn0 - before.ebn0))
    (floor,) = estimate_floor(design, snr_db, **options | dict[str, Any](results=None))
    method = f"the floor's lower estimate, and {line:.1e} by extending the waterfall"
    return ErrorRate(line + floor.fer, line + floor.fer_interval[1] * bool(floor.fer), method)
