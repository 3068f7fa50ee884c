"""The Tanner graph as flat arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..support.jit import Ints
from ..support.records import Row


@dataclass(frozen=True, eq=False)
class Graph:
    """Edges are numbered check by check, and within a check by rising variable.

    Check `c` owns the edges `check_start[c]:check_start[c + 1]`. Variable `v` owns the edges
    `variable_edges[variable_start[v]:variable_start[v + 1]]`, by rising check.
    """

    check_start: Ints
    edge_variable: Ints
    edge_check: Ints
    variable_start: Ints
    variable_edges: Ints

    @classmethod
    def from_checks(cls, n: int, checks: Sequence[Sequence[int]]) -> Self:
        check_degrees = [len(check) for check in checks]
        edge_variable = np.fromiter(chain.from_iterable(checks), np.int64)
        return cls(
            check_start=np.cumsum([0, *check_degrees]),
            edge_variable=edge_variable,
            edge_check=np.repeat(np.arange(len(checks)), check_degrees),
            variable_start=np.cumsum(np.r_[0, np.bincount(edge_variable, minlength=n)]),
            variable_edges=np.argsort(edge_variable, kind="stable"),
        )

    @property
    def check_degrees(self) -> Ints:
        return np.diff(self.check_start)

    @property
    def variable_degrees(self) -> Ints:
        return np.diff(self.variable_start)

    def edges_of_check(self, check: int) -> range:
        return range(self.check_start[check], self.check_start[check + 1])

    def edges_of_variable(self, variable: int) -> list[int]:
        start, stop = self.variable_start[variable : variable + 2]
        return [int(edge) for edge in self.variable_edges[start:stop]]

    def is_quasi_cyclic(self, lifting: int) -> bool:
        """Whether every `lifting` x `lifting` block of the matrix is a circulant."""
        n, m = len(self.variable_start) - 1, len(self.check_start) - 1
        if n % lifting or m % lifting:
            return False

        def shifted(index: Ints) -> Ints:
            return index - index % lifting + (index + 1) % lifting

        moved = shifted(self.edge_check) * n + shifted(self.edge_variable)
        return np.array_equal(np.sort(moved), self.edge_check * n + self.edge_variable)


def node_classes(first: Ints, second: Ints | NDArray[np.bool_]) -> tuple[list[Row], Row]:
    """Group nodes by two keys: the distinct pairs of keys in rising order, and each node's pair."""
    radix = int(second.max()) + 1
    keys, classes = np.unique(first * radix + second, return_inverse=True)
    return [divmod(key, radix) for key in keys.tolist()], tuple(classes.tolist())


def commonest(degrees: Ints) -> int:
    """The first node that has the commonest degree."""
    return int(np.argmax(degrees == np.bincount(degrees).argmax()))
