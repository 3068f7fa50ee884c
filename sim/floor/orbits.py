"""A trapping set's orbit: its images under the automorphisms of the code's graph."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from ldpcgen.design import Code
from ldpcgen.design.codes.symmetry import symmetries
from ldpcgen.design.support.jit import Indices, Words

Bits = tuple[int, ...]


class Orbits:
    """`keys` has a random number for each bit, and their sum over a set is its hash."""

    def __init__(self, code: Code) -> None:
        self._images = np.ascontiguousarray(symmetries(code).T)
        self.keys: Words = np.random.default_rng(0).integers(0, 2**64, code.n, np.uint64)
        self._members: dict[Bits, Indices] = {}
        self._unsatisfied = cache(partial(unsatisfied_checks, code))

    def representative(self, bits: ArrayLike) -> Bits:
        """The member of the orbit that has the lowest hash."""
        images = self._images[np.asarray(bits)]
        return tuple(sorted(images[:, self.keys[images].sum(axis=0).argmin()].tolist()))

    def members(self, bits: Bits) -> Indices:
        """The distinct sets of the orbit, one in each row."""
        if bits not in self._members:
            images = self._images[list(bits)]
            _, distinct = np.unique(self.keys[images].sum(axis=0), return_index=True)
            self._members[bits] = images.T[distinct]
        return self._members[bits]

    def class_of(self, bits: Bits) -> tuple[int, int]:
        """The (a, b) of a trapping set: its number of bits, and of unsatisfied checks."""
        return len(bits), self._unsatisfied(bits)


def unsatisfied_checks(code: Code, bits: Sequence[int]) -> int:
    graph = code.graph
    checks = graph.edge_check[[edge for bit in bits for edge in graph.edges_of_variable(bit)]]
    return int((np.unique(checks, return_counts=True)[1] % 2).sum())
