"""Families with random tables, which need no search."""

import numpy as np

from ldpcgen.design import design_decoder
from ldpcgen.design.codes.circulants import lifted_code
from ldpcgen.design.families.sharing import (
    Choice,
    family_of,
    group_by_base_matrix,
    shared_tables_of,
)
from ldpcgen.design.families.sources import read_codes
from support import code_named


def random_code(name, rows, columns, lifting, seed, *, most_shifts=1, punctured=()):
    """The base matrix depends on the seed alone, and the shifts on the size too."""
    shape, rng = np.random.default_rng(seed), np.random.default_rng([seed, lifting])
    counts = shape.integers(0, most_shifts + 1, (rows, columns))
    counts[np.arange(columns) % rows, np.arange(columns)] |= 1
    base = [
        [(column, int(s)) for column, n in enumerate(row) for s in rng.choice(lifting, n, False)]
        for row in counts
    ]
    return lifted_code(base, columns, lifting, name=name, punctured=punctured)


def random_family(sources, decoder="min-uniform", iterations=3, seed=0, **widths):
    codes, rng = read_codes(sources), np.random.default_rng(seed)
    groups = group_by_base_matrix(codes.codes, has_rows=codes.has_rows)
    widths = widths or {"bits": 3, "channel_bits": 5}
    first = design_decoder(
        codes.codes[0], decoder, schedule="layered", iterations=2, design_ebn0=3, **widths
    )
    shared = shared_tables_of(first)
    if seed % 2 and decoder != "oms":
        table = (0, *range(3, first.levels + 2))
        shared = shared.model_copy(update={"saturation": "keep-old", "both_minima": table})
    start = Choice.of(first, shared)

    def values():
        if decoder == "oms":
            return start.values[0]
        steps = np.arange(first.levels) * 12 // (first.levels - 1)
        return tuple((steps + rng.integers(0, 3, first.levels)).tolist())

    chosen = {
        code.name: Choice(
            code, 2 + 2 * code.rate, start.passed_to(code).amplitude, (values(), values())
        )
        for group in groups
        for code in group.samples
    }
    return family_of(codes, groups, chosen, shared, iterations)


def mixed_codes():
    """Two sizes of one base matrix, one that punctures, and one more."""
    return [
        random_code("a5", 3, 6, 5, 1),
        random_code("b7", 2, 7, 7, 2, punctured=[0]),
        random_code("a12", 3, 6, 12, 1),
        random_code("c9", 4, 8, 9, 3),
    ]


def hard_codes():
    """Several shifts in a block, and DVB's dual-diagonal parity part."""
    return [random_code("m8", 2, 5, 8, 4, most_shifts=3), code_named("stairs")]
