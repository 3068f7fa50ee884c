"""Coordinate descent over static layered tables, for one code or for several that share some."""

from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Protocol

from ldpcgen.design import Design
from ldpcgen.design.schedules.layered import LayeredArithmetic, layered_arithmetic
from ldpcgen.design.search.static_tables import Move, StaticTables
from ldpcgen.design.support.progress import Progress
from ldpcgen.sim.montecarlo.workers import job_count

# The floor has fewer failures to go by, so a factor in it counts for less than in the waterfall.
_FLOOR_WEIGHT = 0.35
# In nepers of the error rate. A step that gains less may have done so by chance.
_MIN_GAIN = 0.015
# A LUT more in each of a decoder's lanes is about 1% of its size, and must gain so much: in
# nepers, or on a flat curve in dB.
_NEPERS_A_LUT, _DB_A_LUT = 0.025, 0.002

Candidates = tuple[StaticTables, ...]


class Frames(Protocol):
    @property
    def count(self) -> int: ...

    def score(self, design: Design) -> float:
        """The logarithm of a multiple of the design's error rate on these frames."""


def _luts(arithmetic: LayeredArithmetic) -> int:
    """About those Xilinx LUTs of a lane that the search can change, as Yosys counts them."""
    luts = 12 * arithmetic.bits + 7 * arithmetic.posterior_width
    rules = (arithmetic.saturates, 6), (arithmetic.keeps_old, 5), (arithmetic.both_minima, 6)
    return luts + sum(cost for has_rule, cost in rules if has_rule)


@dataclass(frozen=True, eq=False)
class Sample:
    """The frames on which one code's candidates are compared. `snr_db` is in its waterfall.

    With `floor_tables`, the floor's frames are of their code, which has the same base matrix.
    """

    snr_db: float
    waterfall: Frames
    floor: Frames | None = None
    floor_tables: StaticTables | None = None
    floor_weight: float = _FLOOR_WEIGHT
    db_per_neper: float = _DB_A_LUT
    scores: dict[StaticTables, float] = field(default_factory=dict, init=False)

    def score(self, tables: StaticTables) -> float:
        if tables not in self.scores:
            design = floor_design = tables.design(self.snr_db)
            if self.floor_tables:
                floor_design = tables.for_code_of(self.floor_tables).design(self.snr_db)
            floor = self.floor.score(floor_design) if self.floor else 0.0
            errors = self.waterfall.score(design) + self.floor_weight * floor
            price = min(_NEPERS_A_LUT, _DB_A_LUT / self.db_per_neper)
            self.scores[tables] = errors + price * _luts(layered_arithmetic(design))
        return self.scores[tables]

    def work(self, tables: StaticTables) -> int:
        """The most edges times iterations that the scores so far have taken."""
        frames = sum(each.count for each in (self.waterfall, self.floor) if each)
        return len(self.scores) * frames * tables.spec.code.edges * tables.spec.iterations


@dataclass(frozen=True)
class Descent:
    """It compares tuples of tables, with an item for each of the `samples`."""

    samples: Sequence[Sample]
    jobs: int | None
    progress: Progress

    def scores(self, *options: Candidates) -> list[float]:
        """The mean over the codes, for each option. Lower is better."""
        pairs = dict.fromkeys(p for each in options for p in zip(self.samples, each, strict=True))
        with ThreadPoolExecutor(job_count(self.jobs)) as pool:
            list(pool.map(lambda pair: pair[0].score(pair[1]), pairs))
        return [sum(map(Sample.score, self.samples, each)) / len(each) for each in options]

    def best_of(self, *options: Candidates) -> Candidates:
        scores = self.scores(*options)
        return options[scores.index(min(scores))]

    def sweep(self, best: Candidates, work: float, kinds: Iterable[str] = ()) -> Candidates:
        """Each coordinate once, or those of some `kinds`, as far as the `work` goes."""
        moves = [(at, m) for at, each in enumerate(best) for m in each.moves()]
        moves = [(at, m) for at, m in moves if not (at and m.is_shared)]
        moves = [(at, m) for at, m in moves if m.kind in kinds or not kinds]
        # All codes' coarse moves go first.
        order = {m: place for place, m in enumerate(max(best, key=lambda t: len(t.values)).moves())}
        moves.sort(key=lambda each: order[each[1]])
        limit = self._work(best) + work
        for done, (at, move) in enumerate(moves):
            self.progress("tuning by simulation", done / len(moves))
            directions = [1, -1]
            while directions and self._work(best) < limit:
                options = {d: each for d in directions if (each := _moved(best, at, move, d))}
                lowest, *scores = self.scores(best, *options.values())
                gain = _MIN_GAIN if move.is_shared else _MIN_GAIN / len(best)
                better = sorted(each for each in zip(scores, options, strict=True))[:1]
                directions = [direction for score, direction in better if score < lowest - gain]
                best = options[directions[0]] if directions else best
        return best

    def _work(self, best: Candidates) -> int:
        return sum(map(Sample.work, self.samples, best))


def _moved(best: Candidates, at: int, move: Move, direction: int) -> Candidates:
    """Empty if the move is not possible."""
    moved = [
        each.moved(move, direction) if move.is_shared or place == at else each
        for place, each in enumerate(best)
    ]
    return () if None in moved else tuple(filter(None, moved))
