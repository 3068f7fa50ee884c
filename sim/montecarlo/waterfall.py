"""A whole error-rate curve, at Eb/N0 points that it chooses itself."""

import math
from dataclasses import replace

from ldpcgen.design import Design

from .error_rates import Point, crossing
from .simulation import Simulator, open_simulator
from .stopping import Stop

# Points lie on whole ticks of 0.025 dB.
_TICKS_A_DB = 40
# Grids in ticks, the roundest first. A gap gets a point of one if the rate falls by more than this.
_STEEPEST_RATIOS = {4: 4, 2: 10, 1: 10}
_TOP_FER = 0.1
_ENOUGH_TO_GO_ON = 10
# From so many edges times iterations on, a whole batch of lost frames takes seconds.
_COSTLY_FRAME, _PROBE = 2e6, Stop(errors=_ENOUGH_TO_GO_ON, max_frames=48)


def waterfall(
    simulator: Simulator, target: float, stop: Stop, rate: str = "fer", *, probes: bool = False
) -> list[Point]:
    """Points from FER 0.1 to just past the target or the frame limit.

    They are multiples of 0.1 dB, and of 0.05 or 0.025 dB where the rate falls tenfold in between.
    With `probes`, a few frames are enough for a point above FER 0.1.
    """

    def measured(snr_db: float) -> Point:
        if probes and (probe := simulator.point(snr_db, _PROBE)).frame_errors >= _PROBE.errors:
            return probe
        point, asked = simulator.point(snr_db, stop), 1
        # Far above the target errors are cheap, so such a point collects up to ten times more. It
        # goes on until its own estimate asks for no more, so that a second run changes nothing.
        while (factor := min(int(getattr(point, rate) / target / 4), 10)) > asked:
            point = simulator.point(snr_db, replace(stop, errors=stop.errors * factor))
            asked = factor
        return point

    start, channel = simulator.design.design_ebn0, simulator.design.channel
    points = [measured(round(1.0 if start is None else start, 1))]
    while points[0].fer <= _TOP_FER or getattr(points[0], rate) <= target:
        snr_db = points[0].ebn0 - (0.2 if points[0].fer > 1e-3 else 0.5)
        if snr_db < channel.worst:
            break
        points.insert(0, measured(snr_db))
    while getattr(points[-1], rate) > target:
        snr_db = _next_snr(points, target, rate)
        if snr_db > channel.best or points[-1].frame_errors < min(stop.errors, _ENOUGH_TO_GO_ON):
            break
        points.append(measured(snr_db))
    # A straight line across a wide gap lies under the curve, and would flatter the decoder.
    index = 0
    while index < len(points) - 1 and getattr(points[index], rate) > target:
        middle = _snr_between(points[index], points[index + 1], rate)
        if middle is None:
            index += 1
        else:
            points.insert(index + 1, measured(middle))
    return points


def snr_for_fer(
    design: Design, fer: float, stop: Stop, seed: int, jobs: int | None, *, bounds: bool = False
) -> float:
    """Where the curve reaches `fer`, or would if it went on as it ends. For a search's own use.

    If it falls from above `fer` to a point without errors, that point is taken; or with `bounds`,
    the crossing of a line to its upper bound.
    """
    with open_simulator(design, seed=seed, jobs=jobs) as simulator:
        probes = design.code.edges * design.iterations > _COSTLY_FRAME
        points = waterfall(simulator, fer, stop, probes=probes)
    curve = [(point.ebn0, point.fer) for point in points if bounds or not point.upper_bound]
    if (snr_db := crossing(curve, fer)) is not None:
        return snr_db
    *_, before, last = points[:1] + points
    if last.upper_bound or last.fer >= before.fer:
        return last.ebn0
    db_per_neper = (last.ebn0 - before.ebn0) / math.log(before.fer / last.fer)
    return min(last.ebn0 + min(db_per_neper * math.log(last.fer / fer), 1), design.channel.best)


def _ticks(point: Point) -> int:
    return round(point.ebn0 * _TICKS_A_DB)


def _snr_between(left: Point, right: Point, rate: str) -> float | None:
    """The roundest one near the middle, if the curve is too steep to do without."""
    for grid, ratio in _STEEPEST_RATIOS.items():
        inner = [tick for tick in range(_ticks(left) + 1, _ticks(right)) if tick % grid == 0]
        if inner and getattr(left, rate) > ratio * getattr(right, rate):
            return inner[(len(inner) - 1) // 2] / _TICKS_A_DB
    return None


def _next_snr(points: list[Point], target: float, rate: str) -> float:
    here, grid = points[-1], max(_STEEPEST_RATIOS)
    if len(points) == 1 or here.fer > 0.5:
        step = 0.4 if here.fer == 1 else 0.2 if here.fer > 0.5 else 0.1
    else:
        last, before = getattr(here, rate), getattr(points[-2], rate)
        taken = here.ebn0 - points[-2].ebn0
        # Curves steepen, and a step too far costs many frames.
        decades_per_db = max(1.15 * math.log10(before / last) / taken, 0.5)
        decades = math.log10(last / target) + 0.15
        step = min(decades / math.ceil(decades / 1.2) / decades_per_db, 2 * taken)
        while grid > 1 and decades_per_db * grid / _TICKS_A_DB > 1.2:
            grid //= 2
    multiple = max(round((here.ebn0 + step) * _TICKS_A_DB / grid), _ticks(here) // grid + 1)
    return multiple * grid / _TICKS_A_DB
