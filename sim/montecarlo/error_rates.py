"""Error counts, and what can be concluded from them."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Self

from pydantic import Field, model_validator
from scipy.special import betaincinv

from ldpcgen.design.support.records import Record

KEPT_FAILURES = 100
_TAIL = 0.025


class Point(Record):
    """The counts of the first `frames` frames of one seed at one Eb/N0.

    Errors are counted on the information bits. Intervals are 95% ones.

    Members
    -------
    undetected_errors
        Frame errors whose decisions satisfy every check.
    iterations, squared_bit_errors
        Sums over the frames.
    failures
        The numbers of the first 100 frames that failed.
    outer_errors
        A frame with at most so many wrong bits counts as right, as an outer code mends it.
    """

    ebn0: float
    seed: int = Field(ge=0, strict=True)
    information_bits: int = Field(ge=1, strict=True)
    frames: int = Field(default=0, ge=0, lt=2**62, strict=True)
    frame_errors: int = Field(default=0, ge=0, strict=True)
    bit_errors: int = Field(default=0, ge=0, strict=True)
    squared_bit_errors: int = Field(default=0, ge=0, lt=2**100, strict=True)
    undetected_errors: int = Field(default=0, ge=0, strict=True)
    iterations: int = Field(default=0, ge=0, lt=2**100, strict=True)
    seconds: float = Field(default=0.0, ge=0)
    failures: tuple[int, ...] = ()
    outer_errors: int = Field(default=0, ge=0, strict=True)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (
            self.undetected_errors <= self.frame_errors <= self.frames <= self.iterations
            and self.frame_errors <= self.bit_errors <= self.frame_errors * self.information_bits
            and self.bit_errors <= self.squared_bit_errors
            and all(0 <= frame < self.frames for frame in self.failures)
        ):
            raise ValueError("the counts contradict each other; delete the point")
        return self

    def followed_by(self, more: "Point", seconds: float) -> Self:
        """The counts of these frames and of the `more` that follow them."""
        others = {"ebn0", "seed", "information_bits", "seconds", "failures", "outer_errors"}
        sums = {name: count + getattr(more, name) for name, count in self if name not in others}
        failures = self.failures + tuple(self.frames + frame for frame in more.failures)
        return self.model_copy(
            update=sums | {"failures": failures[:KEPT_FAILURES], "seconds": seconds}
        )

    @property
    def upper_bound(self) -> bool:
        """No error was seen, so `fer` and `ber` are the upper ends of their intervals."""
        return self.frame_errors == 0

    @property
    def fer_interval(self) -> tuple[float, float]:
        """Clopper and Pearson's."""
        wrong, right = self.frame_errors, self.frames - self.frame_errors
        low = betaincinv(wrong, right + 1, _TAIL) if wrong else 0
        return float(low), float(betaincinv(wrong + 1, right, 1 - _TAIL) if right else 1)

    @property
    def fer(self) -> float:
        return self.fer_interval[1] if self.upper_bound else self.frame_errors / self.frames

    @property
    def ber(self) -> float:
        if self.upper_bound:
            return self.fer
        return self.bit_errors / self.frames / self.information_bits

    @property
    def ber_interval(self) -> tuple[float, float]:
        """Bit errors come in bursts: this adds the spread of their size to that of their number."""
        low, high = self.fer_interval
        if self.upper_bound:
            return low, high
        size_variance = max(self.squared_bit_errors / self.bit_errors**2 - 1 / self.frame_errors, 0)
        down, up = (
            math.exp(math.sqrt(math.log(end / self.fer) ** 2 + 1.96**2 * size_variance))
            for end in (low, high)
        )
        return self.ber / down, min(self.ber * up, high)

    @property
    def mean_iterations(self) -> float:
        return self.iterations / max(self.frames, 1)

    def summary(self) -> dict[str, Any]:
        """The counts and rates, as `--json` prints them."""
        rates = ("fer", "ber", "fer_interval", "ber_interval", "upper_bound", "mean_iterations")
        internal = {"information_bits", "squared_bit_errors", "iterations", "failures"}
        return self.model_dump(exclude=internal) | {name: getattr(self, name) for name in rates}


def crossing(curve: Sequence[tuple[float, float]], target: float) -> float | None:
    """Where a curve of (Eb/N0, rate) last falls to `target`. It is never extrapolated."""
    for (left, high), (right, low) in reversed(list(pairwise(sorted(curve)))):
        if high >= target >= low and high > low:
            return left + (right - left) * math.log(high / target) / math.log(high / low)
    return None


def required_ebn0(points: Sequence[Point], target: float, rate: str = "fer") -> float | None:
    """The Eb/N0 at which `rate` is `target`, or None if no two points with errors enclose it."""
    return crossing([(p.ebn0, getattr(p, rate)) for p in points if not p.upper_bound], target)
