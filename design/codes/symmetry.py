"""Permutations of a code's bits that map its graph to itself."""

import numpy as np

from ..support.jit import Indices, Ints, Words
from .code import Code
from .graph import Graph

_LARGEST_GROUP = 1024
# Edges times attempts: a few seconds.
_MOST_WORK, _MOST_ATTEMPTS = 4e6, 400


def symmetries(code: Code) -> Indices:
    """A group of automorphisms of the graph, a permutation a row. It need not be the whole group.

    A quasi-cyclic code's is its cyclic shifts, which for DVB's codes are wrong in one edge.
    """
    blocks = code.blocks
    if blocks.lifting > 1:
        group = np.empty((blocks.lifting, code.n), np.uint32)
        for shift, row in enumerate(group):
            row[blocks.bits] = np.roll(blocks.bits, -shift, axis=1)
        return group
    group, colouring = np.arange(code.n, dtype=np.uint32)[None], _Colouring(code.graph)
    rng, generators = np.random.default_rng(0), list[Ints]()
    for _ in range(int(min(_MOST_WORK / code.edges, _MOST_ATTEMPTS))):
        found = colouring.attempt(rng)
        if found is None or (group == found).all(axis=1).any():
            continue
        if len(larger := _closure([*generators, found])) <= _LARGEST_GROUP:
            group, generators = larger, [*generators, found]
    return group


def _closure(generators: list[Ints]) -> Indices:
    """It stops once the group is too large."""
    found = [np.arange(len(generators[0]))]
    known = {found[0].tobytes()}
    for element in found:
        for product in (generator[element] for generator in generators):
            if product.tobytes() not in known and len(found) <= _LARGEST_GROUP:
                known.add(product.tobytes())
                found.append(product)
    return np.array(found, np.uint32)


class _Colouring:
    """Marks bits until colour refinement tells all apart. Other marks that give the same colours
    then show a symmetry."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._checks = graph, graph.edge_check[graph.variable_edges]
        self._plain = colours = self._refined(np.ones(len(graph.variable_degrees), np.uint64))
        self._path: list[tuple[np.uint64, Words]] = []
        while len(self._path) < 8 and len(np.unique(colours)) < len(colours):
            values, counts = np.unique(colours, return_counts=True)
            colour = values[counts.argmax()]
            colours = self._marked(colours, int(np.argmax(colours == colour)))
            self._path.append((colour, colours))

    def attempt(self, rng: np.random.Generator) -> Ints | None:
        colours = target = self._plain
        for colour, target in self._path:
            colours = self._marked(colours, rng.choice(np.flatnonzero(colours == colour)))
            if not np.array_equal(np.sort(colours), np.sort(target)):
                return None
        image, graph = np.empty(len(colours), np.int64), self._graph
        image[np.argsort(target)] = np.argsort(colours)
        keys = _mixed(np.arange(1, len(image) + 1, dtype=np.uint64))
        before, after = (
            np.sort(np.add.reduceat(each[graph.edge_variable], graph.check_start[:-1]))
            for each in (keys, keys[image])
        )
        return image if np.array_equal(before, after) else None

    def _marked(self, colours: Words, bit: int) -> Words:
        marked = colours.copy()
        marked[bit] = ~marked[bit]
        return self._refined(marked)

    def _refined(self, colours: Words) -> Words:
        graph, count = self._graph, 0
        while count < (count := len(np.unique(colours))):
            checks = np.add.reduceat(_mixed(colours)[graph.edge_variable], graph.check_start[:-1])
            neighbours = np.add.reduceat(_mixed(checks)[self._checks], graph.variable_start[:-1])
            colours = _mixed(colours * np.uint64(3) + neighbours)
        return colours


def _mixed(values: Words) -> Words:
    """A hash, so that sums of different colours differ."""
    for _ in range(2):
        values = (values ^ values >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    return values ^ values >> np.uint64(29)
