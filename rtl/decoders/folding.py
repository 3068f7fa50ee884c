"""The order in which a folded decoder visits the matrix.

With P nodes of each kind and S = Z / P, a word holds every S-th bit of a block column, or every
S-th check of a block row. A circulant of size Z then falls into S of size P: the `Visit`s.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from ldpcgen.design import Code, InputError
from ldpcgen.design.codes.blocks import Blocks
from ldpcgen.design.support.jit import Ints

MAX_VISITS = 16_384


class Visit(NamedTuple):
    """Check node b of word `row` meets variable node (b + rotation) mod P of word `column`.

    The check's message is fetched at clock `gathered`, and answered at clock `answered`.
    """

    column: int
    row: int
    rotation: int
    gathered: int = 0
    answered: int = 0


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
                f"the parallelism must divide Z = {lifting}, and leave at most {MAX_VISITS} clocks "
                f"an iteration; choose from {choices}"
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

    def visits(self, *, to_total: int, to_recall: int, between_updates: int) -> list[Visit]:
        """Column word by column word. Words come by rising degree, so that answering one never
        takes longer than gathering the next.

        The arguments are clocks of the pipeline: from a word's last fetch to its first answer,
        from any fetch to its own answer, and between two answers to one row.
        """
        by_column = defaultdict(list)
        for row, circulants in enumerate(self.blocks.rows):
            for column, shift in circulants:
                for fold in range(self.folds):
                    turns, met = divmod(fold + shift, self.folds)
                    visit = Visit(
                        column * self.folds + met, row * self.folds + fold, turns % self.parallelism
                    )
                    by_column[visit.column].append(visit)
        free_at = Counter[int]()
        timed, gathered, answered = [], 0, 0
        for column in sorted(by_column, key=lambda column: (len(by_column[column]), column)):
            visits = sorted(by_column[column], key=lambda visit: free_at[visit.row])
            # The last word's total must stay until its last answer.
            gathered = max(gathered, answered - to_total - len(visits) + 1)
            answered = max(answered, gathered + len(visits) - 1 + to_total)
            for visit in visits:
                answered = max(answered, gathered + to_recall, free_at[visit.row])
                timed.append(visit._replace(gathered=gathered, answered=answered))
                free_at[visit.row] = answered + between_updates
                gathered, answered = gathered + 1, answered + 1
        return timed


def parallelisms(code: Code) -> list[int]:
    """The numbers of nodes that a code can be folded to."""
    lifting = code.blocks.lifting if code.blocks.lifting > 1 else 0
    return [p for p in range(1, lifting + 1) if lifting % p == 0 and code.edges <= p * MAX_VISITS]
