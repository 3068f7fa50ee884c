"""When a point has been simulated for long enough."""

import math
from dataclasses import dataclass

from ldpcgen.design.support import defaults, limits

from .error_rates import Point


@dataclass(frozen=True)
class Stop:
    """A point ends with the first batch that reaches any of these."""

    errors: int = defaults.ERRORS
    max_frames: int = defaults.MAX_FRAMES
    max_seconds: float = math.inf

    def __post_init__(self) -> None:
        limits.require_range("the number of errors", self.errors, 1, math.inf)
        limits.require_range("the number of frames", self.max_frames, 1, 10**18)
        limits.require_range("the number of seconds", self.max_seconds, 1e-3, math.inf)

    def share_done(self, point: Point) -> float:
        seconds = point.seconds / self.max_seconds if point.frames else 0
        errors, frames = point.frame_errors / self.errors, point.frames / self.max_frames
        return min(max(errors, frames, seconds), 1)
