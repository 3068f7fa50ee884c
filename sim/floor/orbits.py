"""Sets of bits, up to the code's symmetry."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ldpcgen.design import Code
from ldpcgen.design.codes.symmetry import symmetries
from ldpcgen.design.support.jit import Indices, Words

Bits = tuple[int, ...]


class Orbits:
    """`keys` has a random number for each bit, whose sums tell sets apart."""

    def __init__(self, code: Code) -> None:
        self._code, self._images = code, np.ascontiguousarray(symmetries(code).T)
        self.keys: Words = np.random.default_rng(0).integers(0, 2**64, code.n, np.uint64)
        self._members: dict[Bits, Indices] = {}
        self._odd: dict[Bits, int] = {}

    def first(self, bits: ArrayLike) -> Bits:
        """The one member that stands for the orbit."""
        images = self._images[np.asarray(bits)]
        return tuple(sorted(images[:, self.keys[images].sum(axis=0).argmin()].tolist()))

    def members(self, bits: Bits) -> Indices:
        """A row each."""
        if bits not in self._members:
            images = self._images[list(bits)]
            _, distinct = np.unique(self.keys[images].sum(axis=0), return_index=True)
            self._members[bits] = images.T[distinct]
        return self._members[bits]

    def kind(self, bits: Bits) -> tuple[int, int]:
        """How many bits it has, and how many checks have an odd number of them."""
        if bits not in self._odd:
            self._odd[bits] = odd_checks(self._code, bits)
        return len(bits), self._odd[bits]


def odd_checks(code: Code, bits: Sequence[int]) -> int:
    graph = code.graph
    checks = graph.edge_check[[edge for bit in bits for edge in graph.edges_of_variable(bit)]]
    return int((np.unique(checks, return_counts=True)[1] % 2).sum())
