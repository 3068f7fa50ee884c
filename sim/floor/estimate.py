"""The floor's estimate at one SNR, and the file that keeps it."""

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
from .orbits import unsatisfied_checks
from .sampling import Failures

FLOOR_FORMAT_VERSION = 1
# In failures of equal weight. With fewer, one more rare frame could change the estimate much.
_CONVERGED_ERRORS = 30
_ENDINGS_KEPT, _TOLERANCE = 200, 1.000001


class Ending(Record):
    """Failures that ended on one class (a, b) of trapping sets: a `bits` and b `odd_checks`.

    Both are 0 for all larger sets. `weight` is the sum of the failures' weights, `largest` the
    highest of them, and `example` that failure's wrong bits.
    """

    bits: StrictInt
    odd_checks: StrictInt
    weight: float = Field(ge=0)
    largest: float = Field(ge=0)
    example: Row


class FloorPoint(Record):
    """An estimate by importance sampling. It lacks the trapping sets that were not found.

    Members
    -------
    frames, weights, squared_weights
        The frames sampled, and the sums of the importance weights of those that failed.
    iterations
        All decoding work, that of the adaptation too.
    sets, shares
        The trapping sets that frames are biased toward, one of each orbit, and each tilt's share.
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
        square, squares = self.weights**2, self.squared_weights
        is_possible = squares <= square * _TOLERANCE <= self.frames * squares * _TOLERANCE**2
        if not (is_possible and sum(e.weight for e in self.endings) <= self.weights * _TOLERANCE):
            raise ValueError("the sums contradict each other; delete the point")
        return self

    def followed_by(self, code: Code, frames: int, batch: Failures, seconds: float) -> Self:
        endings = {(each.bits, each.odd_checks): each for each in self.endings}
        sums = Counter({key: each.weight for key, each in endings.items()})
        for weight, row in zip(batch.weights.tolist(), batch.wrong, strict=True):
            bits = tuple(np.flatnonzero(row).tolist())
            bits = bits if len(bits) <= LARGEST_SET else ()
            a, b = key = len(bits), unsatisfied_checks(code, bits)
            sums[key] += weight
            if key not in endings or weight > endings[key].largest:
                endings[key] = Ending(bits=a, odd_checks=b, weight=0, largest=weight, example=bits)
        kept = sums.most_common(_ENDINGS_KEPT)
        update = {
            "frames": self.frames + frames,
            "weights": self.weights + float(batch.weights.sum()),
            "squared_weights": self.squared_weights + float(batch.weights @ batch.weights),
            "iterations": self.iterations + batch.iterations,
            "seconds": round(seconds, 3),
            "endings": tuple(endings[k].model_copy(update={"weight": w}) for k, w in kept),
        }
        return self.model_copy(update=update)

    @property
    def fer(self) -> float:
        return min(self.weights / max(self.frames, 1), 1)

    @property
    def effective_errors(self) -> float:
        """As many plain frame errors would give as narrow an interval."""
        return self.weights**2 / self.squared_weights if self.squared_weights else 0.0

    @property
    def converged(self) -> bool:
        return self.effective_errors >= _CONVERGED_ERRORS

    @property
    def fer_interval(self) -> tuple[float, float]:
        """95%, from the spread of the weights that were seen. Without any, nothing is known."""
        if not self.fer:
            return 0.0, 1.0
        factor = math.exp(1.96 / math.sqrt(self.effective_errors))
        return self.fer / factor, min(self.fer * factor, 1)

    def dominant(self, count: int = 10) -> list[dict[str, Any]]:
        """The classes of trapping sets on which most failures end."""
        return [
            {"ebn0": self.ebn0, "bits": each.bits or None, "share": each.weight / self.weights}
            | {"odd_checks": each.odd_checks if each.bits else None, "example": each.example}
            for each in self.endings[:count]
            if each.weight >= self.weights / 200
        ]

    def summary(self) -> dict[str, Any]:
        """As `--json` prints it."""
        low, high = self.fer_interval
        return (
            {"ebn0": self.ebn0, "seed": self.seed, "fer": self.fer, "converged": self.converged}
            | {"effective_errors": self.effective_errors, "frames": self.frames}
            | {"iterations": self.iterations, "seconds": self.seconds}
            | {"fer_low": low, "fer_high": high, "orbits": len(self.sets)}
        )


class _Floor(Record):
    fingerprint: str
    label: str
    points: tuple[FloorPoint, ...]


def floor_path(results: PathLike) -> Path:
    """The floor's file, beside the `results` of `simulate`."""
    path = Path(results)
    return path.with_name(path.name.removesuffix(".json").removesuffix(".results") + ".floor.json")


def stored_floor(path: PathLike | None, design: Design) -> dict[tuple[int, float], FloorPoint]:
    """The saved points by seed and SNR; none if there is no file yet."""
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
