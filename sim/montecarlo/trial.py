"""A fixed set of frames, on which a search compares its candidates."""

import math
from dataclasses import dataclass, replace

from ldpcgen.design import Design

from .error_rates import Point
from .simulation import simulate

# Not the simulator's default, so that a design is never measured on the frames that chose it.
TUNING_SEED = 0x7E57
MIN_FRAMES = 512
_TARGET_ERRORS = 700


@dataclass(frozen=True)
class Trial:
    snr_db: float
    frames: int
    jobs: int | None
    work: float = 0.0  # Edges times iterations in one simulation.
    db_per_neper: float = 1.0  # The dB in which the FER falls by the factor e.
    noise: float = 0.0  # By how many dB two scores differ by chance.
    frame_set: int = 0  # Each number gives other frames.

    @classmethod
    def calibrated(cls, design: Design, frames: int, effort: int, jobs: int | None) -> "Trial":
        """`effort` times the `frames`, at the highest SNR where `design` has enough errors."""
        frames *= effort
        target_fer = min(_TARGET_ERRORS * effort**0.5 / frames, 0.3)
        low = max(design.snr_db - 1, design.channel.worst + 1)
        high = min(design.snr_db + 7, design.channel.best)
        while high - low > 0.02:
            middle = (low + high) / 2
            fer = cls(middle, max(frames // 8, 256), jobs)._point(design).fer
            low, high = (middle, high) if fer > target_fer else (low, middle)
        trial = cls(round(low, 2), frames, jobs)
        here, below = trial._point(design), replace(trial, snr_db=trial.snr_db - 0.1)._point(design)
        db_per_neper = 0.1 / max(math.log(below.fer / here.fer), 0.05)
        # Candidates fail on mostly the same frames, which steadies their difference.
        noise = 0.5 * db_per_neper / math.sqrt(here.frame_errors + 1)
        work = here.iterations * design.code.edges
        return replace(trial, work=work, db_per_neper=db_per_neper, noise=noise)

    def resized(self, share: float, frame_set: int) -> "Trial":
        return replace(self, frames=max(int(self.frames * share), MIN_FRAMES), frame_set=frame_set)

    def _point(self, design: Design) -> Point:
        frames, seed = self.frames, TUNING_SEED + self.frame_set
        return simulate(
            design, self.snr_db, errors=frames, max_frames=frames, seed=seed, jobs=self.jobs
        )[0]

    def mean_iterations(self, design: Design) -> float:
        return self._point(design).mean_iterations

    def score(self, design: Design) -> float:
        """The logarithm of the FER, scaled so that a difference is in dB. Lower is better."""
        return math.log(self._point(design).fer) * self.db_per_neper
