"""The state of density evolution, and what it offers under any schedule."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from ..record.stages import Stage
from ..record.tables import NodeTables
from ..support.jit import Floats, Ints
from .ensemble import Ensemble
from .information import information_at


class Densities:
    """The densities of the channel messages by class, and of the other messages by socket; then
    each by right or wrong sign, and by level. `channel` is given for a transmitted bit."""

    def __init__(
        self, ensemble: Ensemble, channel: Floats, levels: int, internal_bits: int, quick: bool
    ) -> None:
        self._quick = quick
        self.ensemble, self.levels, self.internal_bits = ensemble, levels, internal_bits
        # No threshold lies above 2**internal_bits, so larger sums need not be told apart.
        self.magnitudes = (1 << internal_bits) + 1
        self.channel = ensemble.channel_densities(channel)
        self.to_checks = self.channel[ensemble.variables.socket_class]
        self.to_variables = self.to_checks[:0]

    def magnitudes_for(self, thresholds: Ints) -> int:
        """How many magnitudes a sum's density needs. `quick` changes only rounding errors, but
        those decide between equally good tables."""
        return int(thresholds.max()) + 1 if self._quick else self.magnitudes


class Evolution(ABC):
    """`bit_errors` has the information bits' error probability after each iteration so far."""

    def __init__(self, state: Densities) -> None:
        self._state = state
        self._history: list[tuple[Floats, Floats]] = []
        self.bit_errors: list[float] = []

    @abstractmethod
    def run(self, iterations: Iterable[tuple[NodeTables, NodeTables]]) -> None:
        """Run an iteration for each pair of check and variable node tables."""

    @abstractmethod
    def run_best(self, effort: float) -> Stage:
        """Run one iteration with the tables that keep the most information, and return them."""

    def _record(self, c2v: Floats, v2c: Floats, errors_by_class: Floats) -> None:
        self._history.append((c2v, v2c))
        self.bit_errors.append(float(errors_by_class @ self._state.ensemble.information_share))

    def information(self) -> tuple[list[float], list[float]]:
        """The mutual information of the check and of the variable nodes' outputs, by iteration."""
        ensemble = self._state.ensemble
        return (
            [information_at(ensemble.checks, c2v) for c2v, _ in self._history],
            [information_at(ensemble.variables, v2c) for _, v2c in self._history],
        )
