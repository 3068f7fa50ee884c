"""How a quasi-cyclic code is folded onto P nodes of each kind.

With S = Z / P folds, a RAM word holds every S-th bit of a block column, or every S-th check of a
block row. A circulant of size Z then falls into S of size P: the entries of a schedule.
"""

import numpy as np

from ldpcgen.design import Code, InputError
from ldpcgen.design.codes.blocks import Blocks
from ldpcgen.design.support.jit import Ints

MAX_ENTRIES = 16_384


class Folding:
    """`blocks` are by default those of the matrix as it stands."""

    def __init__(
        self, code: Code, parallelism: int | None, way_out: str, blocks: Blocks | None = None
    ) -> None:
        self.blocks = blocks = blocks or code.standing_blocks
        if blocks.lifting < code.blocks.lifting:
            raise InputError(
                f"{code.name} is quasi-cyclic only after a permutation, which this design does not "
                "follow; to fold it, make a new design with --schedule layered"
            )
        if blocks.lifting == 1:
            raise InputError(
                f"{code.name} is not quasi-cyclic, and only such a code can be folded; " + way_out
            )
        self.lifting = lifting = blocks.lifting
        self.parallelism = lifting if parallelism is None else parallelism
        if self.parallelism not in parallelisms(code):
            choices = ", ".join(map(str, parallelisms(code))) or "none"
            raise InputError(
                f"the parallelism must divide Z = {lifting}, and leave at most {MAX_ENTRIES} "
                f"clocks an iteration; choose from {choices}"
            )
        self.folds = lifting // self.parallelism
        self.columns, self.rows = code.n // self.parallelism, code.m // self.parallelism
        self.block_columns = code.n // lifting

    def lanes(self, wanted: int | None) -> int:
        lanes = self.parallelism if wanted is None else wanted
        if lanes < 1 or self.lifting % lanes:
            raise InputError(
                f"a folded decoder's lanes must divide Z = {self.lifting}, and {lanes} does not"
            )
        return lanes

    def members(self, words: Ints) -> Ints:
        """For each word, the bit or the check at each node, in the order of the blocks."""
        first = words // self.folds * self.lifting + words % self.folds
        return first[:, None] + self.folds * np.arange(self.parallelism)


def parallelisms(code: Code) -> list[int]:
    """The numbers of nodes that a code can be folded to."""
    lifting = code.blocks.lifting if code.blocks.lifting > 1 else 0
    return [p for p in range(1, lifting + 1) if lifting % p == 0 and code.edges <= p * MAX_ENTRIES]
