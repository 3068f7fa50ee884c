"""Simulation alone: it is quicker here than density evolution, and sees the posterior saturate."""

from itertools import count

from ldpcgen.design import Code, Design
from ldpcgen.design.evolution.specification import Specification
from ldpcgen.design.search.cross_entropy import Rounds, best_layered, expected_scores
from ldpcgen.design.search.layered import LayeredTables, layered_starts

from ..tuner import Tuner

_LONG_CODE_EDGES = 100_000


class Layered(Tuner):
    rereads_channel = False

    def recommends_static(self, code: Code) -> bool:
        return True

    def value_bits(self, design: Design) -> int:
        return min(design.internal_bits, design.posterior_bits - 1)

    def rounds(self, spec: Specification) -> Rounds:
        return self.budget.long_code_rounds if _is_long(spec) else self.budget.rounds

    def best_tables(self, design: Design, static: bool, max_cost: float) -> Design:
        spec = Specification.of(design)
        self.progress("tuning by simulation", 0)
        trial = self.trial(design, effort=2 if _is_long(spec) else 3)
        calls, expected = count(1), expected_scores(self.rounds(spec), static)

        def score(tables: LayeredTables, share: float, frame_set: int) -> float:
            self.progress("tuning by simulation", min(next(calls) / expected, 1))
            candidate = tables.design(design.snr_db, evolved=False)
            return trial.resized(share, frame_set).score(candidate)

        starts = list(layered_starts(spec, design))
        best = best_layered(starts, self.rounds(spec), score, trial.noise, static)
        return best.design(design.snr_db)


def _is_long(spec: Specification) -> bool:
    """Whether the code is one of DVB's long ones."""
    return spec.interleaving > 1 and spec.code.edges > _LONG_CODE_EDGES
