"""What density evolution asks of a node, and the search for a quantizer that nodes share.

Densities are by socket, by right or wrong sign, and by level.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ldpcgen.design.record.kinds import NodeKind
from ldpcgen.design.record.stages import CheckStage, Quantizer, VariableStage
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Floats

from ..information import equivocation, optimal_shift, optimal_thresholds, quantized
from ..state import Densities


@dataclass(frozen=True)
class _Node:
    kind: NodeKind

    def best_step(
        self,
        state: Densities,
        sums: Callable[[float], Floats],
        centre: float,
        octaves: tuple[float, float],
        effort: float,
    ) -> float:
        """The step, within some `octaves` of `centre`, whose `sums` quantize best."""
        # With many classes the rounding luck of a fine grid averages out, and each step costs more.
        finest = 32 if len(state.ensemble.variables.socket_class) < 16 else 8
        count = max(1, round(effort * (finest if self.kind.uniform else finest // 4)))
        steps = [centre * 2**power for power in np.arange(*octaves, 1 / count).tolist()]
        return float(min(steps, key=lambda step: self._loss(sums(step), state.levels)))

    def _loss(self, sums: Floats, levels: int) -> float:
        if self.kind.uniform:
            return sum(optimal_shift(each, levels, isinstance(self, Check))[0] for each in sums)
        if len(sums) > 1 or sums.shape[2] > 300:
            # Free thresholds adapt to any step, so what rounding loses is a fair and quick guide.
            return sum(map(equivocation, sums))
        return equivocation(quantized(sums[0], optimal_thresholds(sums[0], levels)))

    def best_quantizers(self, sums: Floats, levels: int) -> tuple[Quantizer, ...]:
        """The best quantizer for each of the `sums`. Only a check node's has an offset."""
        if self.kind.uniform:
            best = (optimal_shift(each, levels, isinstance(self, Check)) for each in sums)
            return tuple(Quantizer(shift=shift, offset=offset) for _, shift, offset in best)
        return tuple(Quantizer(thresholds=optimal_thresholds(s, levels).tolist()) for s in sums)


class Check(_Node, ABC):
    @abstractmethod
    def sent(self, state: Densities, tables: NodeTables) -> Floats:
        """The density of the check-to-variable message at each socket."""

    def best(self, state: Densities, effort: float) -> tuple[CheckStage, float]:
        """The tables that keep the most information, and their step: the paper's delta."""
        return CheckStage(), 1.0


class Variable(_Node, ABC):
    @abstractmethod
    def sent(self, state: Densities, tables: NodeTables) -> tuple[Floats, Floats]:
        """The variable-to-check density at each socket, and each class's error probability."""

    @abstractmethod
    def best(
        self, state: Densities, effort: float, *, aligned: bool
    ) -> tuple[VariableStage, float]:
        """As `Check.best`. With `aligned`, all classes share a quantizer, so that their levels
        can be compared, as a min-sum check node does."""
