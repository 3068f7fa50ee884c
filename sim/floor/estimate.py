"""The floor at one quality of the channel, and the file that keeps it."""

import math
from collections import Counter
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import Field, StrictInt, model_validator

from ldpcgen.design import Code, Design, InputError
from ldpcgen.design.support.files import PathLike
from ldpcgen.design.support.records import Record, Row, load_record, save_record

from .mixture import LARGEST_SET
from .orbits import odd_checks
from .sampling import Failures

FLOOR_FORMAT_VERSION = 1
# In failures of equal weight. With fewer, one more rare frame could change the estimate much.
_CONVERGED = 30
_ENDINGS_KEPT, _SLACK = 200, 1.000001


class Ending(Record):
    """Failures that ended with so many wrong `bits` and `odd_checks`; both 0 for all larger ones.

    `weight` is their sum, and `example` the wrong bits of the weightiest, which has `largest`.
    """

    bits: StrictInt
    odd_checks: StrictInt
    weight: float = Field(ge=0)
    largest: float = Field(ge=0)
    example: Row


class FloorPoint(Record):
    """An estimate by importance sampling. Sets that were not found make it a lower one.

    Members
    -------
    frames, weights, squared_weights
        The frames that count, and sums over those that failed.
    iterations
        All decoding work, that of the search for sets too.
    sets, shares
        What the frames are drawn toward: an orbit's first member, and its share for each tilt.
    """

    ebn0: float
    seed: StrictInt = Field(ge=0)
    frames: StrictInt = Field(default=0, ge=0)
    weights: float = Field(default=0.0, ge=0)
    squared_weights: float = Field(default=0.0, ge=0)
    iterations: StrictInt = Field(default=0, ge=0)
    seconds: float = Field(default=0.0, ge=0)
    endings: tuple[Ending, ...] = ()
    sets: tuple[Row, ...] = ()
    shares: tuple[tuple[float, ...], ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        parts, square = sum(each.weight for each in self.endings), self.weights**2
        if not (
            self.squared_weights
            <= square * _SLACK
            <= self.frames * self.squared_weights * _SLACK**2
            and parts <= self.weights * _SLACK
        ):
            raise ValueError("the sums contradict each other; delete the point")
        return self

    def followed_by(self, code: Code, frames: int, found: Failures, seconds: float) -> Self:
        endings = {(each.bits, each.odd_checks): each for each in self.endings}
        sums = Counter({kind: each.weight for kind, each in endings.items()})
        for weight, row in zip(found.weights.tolist(), found.wrong, strict=True):
            bits = np.flatnonzero(row).tolist()
            kind = (len(bits), odd_checks(code, bits)) if len(bits) <= LARGEST_SET else (0, 0)
            sums[kind] += weight
            if kind not in endings or weight > endings[kind].largest:
                fields = {"weight": 0, "largest": weight, "example": bits[: kind[0]]}
                endings[kind] = Ending(bits=kind[0], odd_checks=kind[1], **fields)
        kept = sums.most_common(_ENDINGS_KEPT)
        return self.model_copy(
            update={
                "frames": self.frames + frames,
                "weights": self.weights + float(found.weights.sum()),
                "squared_weights": self.squared_weights + float(found.weights @ found.weights),
                "iterations": self.iterations + found.iterations,
                "seconds": round(seconds, 3),
                "endings": tuple(endings[k].model_copy(update={"weight": w}) for k, w in kept),
            }
        )

    @property
    def fer(self) -> float:
        return min(self.weights / max(self.frames, 1), 1)

    @property
    def effective_errors(self) -> float:
        """As many plain frame errors would give as narrow an interval."""
        return self.weights**2 / self.squared_weights if self.squared_weights else 0.0

    @property
    def converged(self) -> bool:
        return self.effective_errors >= _CONVERGED

    @property
    def fer_interval(self) -> tuple[float, float]:
        """95%, from the spread of the weights that were seen. Without any, nothing is known."""
        if not self.fer:
            return 0.0, 1.0
        factor = math.exp(1.96 / math.sqrt(self.effective_errors))
        return self.fer / factor, min(self.fer * factor, 1)

    def dominant(self, count: int = 10) -> list[dict[str, Any]]:
        """The classes of sets on which most failures end."""
        return [
            {"ebn0": self.ebn0, "bits": each.bits or None, "share": each.weight / self.weights}
            | {"odd_checks": each.odd_checks if each.bits else None, "example": each.example}
            for each in self.endings[:count]
            if each.weight >= self.weights / 200
        ]

    def summary(self) -> dict[str, Any]:
        """As `--json` prints it."""
        keys = "ebn0 seed fer converged effective_errors frames iterations seconds"
        ends = dict(zip(("fer_low", "fer_high"), self.fer_interval, strict=True))
        return {key: getattr(self, key) for key in keys.split()} | ends | {"orbits": len(self.sets)}


class _Floor(Record):
    fingerprint: str
    label: str
    points: tuple[FloorPoint, ...]


def floor_path(results: PathLike) -> Path:
    """Beside the results of `simulate`."""
    path = Path(results)
    return path.with_name(path.name.removesuffix(".json").removesuffix(".results") + ".floor.json")


def stored_floor(path: PathLike | None, design: Design) -> dict[tuple[int, float], FloorPoint]:
    """By seed and quality; none if there is no file yet."""
    if path is None or not Path(path).exists():
        return {}
    floor = load_record(path, "floor", FLOOR_FORMAT_VERSION, _Floor)
    if floor.fingerprint != design.fingerprint:
        raise InputError(f"{path} holds the floor of another design; name another file")
    return {(point.seed, point.ebn0): point for point in floor.points}


def store_floor(path: PathLike, design: Design, point: FloorPoint) -> None:
    points = stored_floor(path, design) | {(point.seed, point.ebn0): point}
    ordered = tuple(points[key] for key in sorted(points))
    floor = _Floor(fingerprint=design.fingerprint, label=design.label, points=ordered)
    save_record(path, "floor", FLOOR_FORMAT_VERSION, floor.model_dump())
