"""What a schedule asks of a node: a kernel that updates all of them, a frame in each lane.

Each kernel is compiled for the widths that a design needs. Frames are given relative to the sent
codeword, as if that were all zeros. That changes nothing but the sign that a sum of zero takes,
which comes with each channel message as a last plane, its tie.
"""

from collections.abc import Callable
from typing import NamedTuple

import numba
import numpy as np
from numba.core import types

from ldpcgen.design.support.jit import Indices, Ints, Words

from ..table_rows import indices

# How many ports ahead the memory is asked for what will be needed.
LOOKAHEAD = 8
STREAM_AHEAD = 32


class Nodes(NamedTuple):
    """One side of the graph. A table is given by its first row.

    Node `i` has the ports `start[i]` to `start[i + 1]`. `links` gives each port's variable, for
    checks, or its edge, for variables, and has `LOOKAHEAD` spare items. `own` is the table of a
    check's offset, or of a variable's channel. The rest is for trees:
    `splits` has the size of a run's first part, by degree and size. `trees` has a run's thresholds
    and its values, by class and size.
    """

    start: Indices
    links: Indices
    translations: Indices
    quantizers: Indices
    own: Indices
    classes: Indices
    splits: Indices
    trees: Indices


class Workspace(NamedTuple):
    """Rows of planes. `fresh` has the lanes that begin a frame, `wrong` those with an error.

    `first` has what the first checks hear, laid out as `channel`, which it often is. A layered
    decoder has `posteriors` instead, and what each check's two `minima` are worth.
    """

    edges: Words
    channel: Words
    first: Words
    posteriors: Words
    minima: Words
    decisions: Words
    tables: Words
    scratch: Words
    fresh: Words
    wrong: Words


class Widths(NamedTuple):
    """Bits of a message, of the channel's values, of others, of thresholds, and of a node's sum.

    `shift` counts the low bits of a sum that no quantizer looks at. Thresholds are without them,
    and have no bits where the shift is all that a quantizer does. A channel message has `given`
    bits. Where its value is its level times a power of two, that power is `linear`, else -1.
    """

    bits: int
    channel: int
    value: int
    shift: int
    threshold: int
    total: int
    given: int = 0
    linear: int = -1


Kernel = Callable[[Nodes, Workspace], None]
_INDICES = [numba.uint32[::1]] * 6 + [numba.uint32[:, ::1], numba.uint32[:, :, ::1]]
SIGNATURE = numba.void(
    types.NamedTuple(_INDICES, Nodes),
    types.NamedUniTuple(numba.uint64[:, ::1], len(Workspace._fields), Workspace),
)


class Side:
    """All checks or all variables: their `nodes`, `kernel`, and planes of `scratch`.

    A check is made of the design and the `TableRows`. It may send levels in a form of its own, and
    `meaning` has the true level of each. A variable is made of those three.
    """

    kernel: Kernel
    meaning: Ints
    scratch = 0

    def __init__(self, start: Ints, links: Ints) -> None:
        # The empty tables have the dimensions that the kernels are compiled for.
        none, padded = indices([]), indices(np.pad(links, (0, LOOKAHEAD)))
        self.nodes = Nodes(
            indices(start), padded, none, none, none, none, none[None], none[None, None]
        )
