"""The densities on the edges, which nodes read and a schedule moves on."""

from collections.abc import Iterable
from typing import Protocol

from ..record.stages import Stage
from ..record.tables import NodeTables
from ..support.jit import Floats, Ints
from .ensemble import Ensemble


class Densities:
    """Each is by socket or class, by sign and by level. `sent` is a sent bit's channel message."""

    def __init__(
        self, ensemble: Ensemble, sent: Floats, levels: int, internal_bits: int, quick: bool
    ) -> None:
        self._quick = quick
        self.ensemble, self.levels, self.internal_bits = ensemble, levels, internal_bits
        # No threshold lies above 2**internal_bits, so larger sums need not be told apart.
        self.magnitudes = (1 << internal_bits) + 1
        self.channel = ensemble.channel_densities(sent)
        self.to_checks = self.channel[ensemble.variables.socket_class]
        self.to_variables = self.to_checks[:0]

    def magnitudes_for(self, thresholds: Ints) -> int:
        """Fewer give the same but for rounding, and that settles ties among the best tables."""
        return int(thresholds.max()) + 1 if self._quick else self.magnitudes


class Evolution(Protocol):
    """A schedule's. `bit_errors` has the information bits' error probability by iteration."""

    bit_errors: list[float]

    def run(self, iterations: Iterable[tuple[NodeTables, NodeTables]]) -> None: ...

    def run_best(self, effort: float) -> Stage:
        """Run one iteration with the tables that keep the most information, and return them."""

    def information(self) -> tuple[list[float], list[float]]:
        """Mutual information of what the checks, and the variables, sent in each iteration."""
