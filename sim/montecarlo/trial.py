"""One set of frames, on which a search compares its candidates."""

import math
from dataclasses import dataclass, replace

from ldpcgen.design import Design

from .error_rates import Point
from .simulation import simulate

# Not the simulator's default, so that a design is never measured on the frames that chose it.
TUNING_SEED = 0x7E57
# Edges times iterations in one simulation: about 0.3 seconds of one core.
_TRIAL_WORK = 4e9
_MOST_TRIAL_FRAMES = 100_000
_WANTED_ERRORS = 700


@dataclass(frozen=True)
class Trial:
    """`work` counts edges times iterations, and `noise` is what chance does to a score.

    Each `draw` has other frames.
    """

    snr_db: float
    frames: int
    jobs: int | None
    work: float = 0.0
    db_per_neper: float = 1.0
    noise: float = 0.0
    draw: int = 0

    @classmethod
    def suiting(cls, design: Design, jobs: int | None, effort: int = 1) -> "Trial":
        """At the highest quality that still gives enough errors for the work allowed."""
        usual_work = design.code.edges * (2 + design.iterations / 2)
        frames = int(min(max(_TRIAL_WORK / usual_work, 512), _MOST_TRIAL_FRAMES)) * effort
        wanted_fer = min(_WANTED_ERRORS * effort**0.5 / frames, 0.3)
        start = design.snr_db
        low, high = max(start - 1, design.channel.worst + 1), min(start + 7, design.channel.best)
        while high - low > 0.02:
            rough = cls((low + high) / 2, max(frames // 8, 256), jobs)
            low, high = (
                (rough.snr_db, high)
                if rough._point(design).fer > wanted_fer
                else (low, rough.snr_db)
            )
        trial = cls(round(low, 2), frames, jobs)
        here, below = (
            replace(trial, snr_db=trial.snr_db - lower)._point(design) for lower in (0, 0.1)
        )
        db_per_neper = 0.1 / max(math.log(below.fer / here.fer), 0.05)
        return replace(
            trial,
            work=here.iterations * design.code.edges,
            db_per_neper=db_per_neper,
            # Candidates fail on mostly the same frames, which steadies their difference.
            noise=0.5 * db_per_neper / math.sqrt(here.frame_errors + 1),
        )

    def part(self, share: float, draw: int) -> "Trial":
        return replace(self, frames=max(int(self.frames * share), 512), draw=draw)

    def _point(self, design: Design) -> Point:
        return simulate(
            design,
            self.snr_db,
            errors=self.frames,
            max_frames=self.frames,
            seed=TUNING_SEED + self.draw,
            jobs=self.jobs,
        )[0]

    def score(self, design: Design) -> float:
        """The frame error rate, on a scale of dB."""
        return math.log(self._point(design).fer) * self.db_per_neper
