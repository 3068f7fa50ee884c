"""How a block column of each lifting size lies in words and in beats."""

from collections.abc import Sequence
from typing import NamedTuple

from ldpcgen.design import InputError
from ldpcgen.design.codes.blocks import Blocks
from ldpcgen.design.support.errors import warn
from ldpcgen.design.support.limits import require_range
from ldpcgen.design.support.wording import plural

from ..parity_interleaver import default_lanes

_MOST_FOLDS = 32


class LiftingSize(NamedTuple):
    """A block column is `folds` words, or `beats` beats. Word w has every `folds`-th bit from
    bit w, in its first `active` lanes."""

    lifting: int
    folds: int
    beats: int

    @property
    def active(self) -> int:
        return self.lifting // self.folds


class LiftingSizes:
    """`nodes` is the most that any size can use of the wanted parallelism.

    `interleaved` is the size of the codes whose parity bits must be reordered, or 0.
    """

    def __init__(self, codes: Sequence[Blocks], parallelism: int | None, lanes: int | None) -> None:
        sizes = sorted({blocks.lifting for blocks in codes})
        *others, self.interleaved = sorted({b.lifting for b in codes if b.step > 1}) or [0]
        if others:
            raise InputError(
                "a core's interleaved codes must have one lifting size, and these have "
                f"{others[0]} and {self.interleaved}; make two families"
            )
        self.largest = sizes[-1]
        wanted = self.largest if parallelism is None else parallelism
        fewest = max(z // max(f for f in range(1, _MOST_FOLDS + 1) if z % f == 0) for z in sizes)
        self.min_nodes = max(fewest, 2)
        if not self.min_nodes <= wanted <= self.largest:
            raise InputError(
                f"the parallelism is {wanted}, but must be from {self.min_nodes} to the largest "
                f"lifting size, {self.largest}"
            )
        folds = {z: _folds(z, wanted) for z in sizes}
        self.nodes = max(z // f for z, f in folds.items())
        usual = default_lanes(self.interleaved, self.nodes) if self.interleaved else self.nodes
        self.lanes = usual if lanes is None else lanes
        require_range("the number of lanes", self.lanes, 1, self.largest)
        if self.interleaved % self.lanes:
            raise InputError(
                f"the lanes must divide {self.interleaved}, the lifting size of the interleaved "
                f"codes, and {self.lanes} does not"
            )
        self.by_lifting = {z: LiftingSize(z, f, -(-z // self.lanes)) for z, f in folds.items()}
        self.active_lanes = sorted({size.active for size in self.by_lifting.values()})
        self.fold_bits = (max(folds.values()) - 1).bit_length()
        # For each number of folds, the most lanes that a word then has.
        self.most_active = {size.folds: size.active for size in sorted(self.by_lifting.values())}

    def warn_of_poor_folding(self) -> None:
        def poor(nodes: int) -> list[int]:
            return [z for z in self.by_lifting if _folds(z, nodes) > 2 * -(-z // nodes)]

        if sizes := poor(self.nodes):
            better = next(nodes for nodes in range(self.nodes, self.largest + 1) if not poor(nodes))
            warn(
                f"with {self.nodes} nodes, Z = {sizes[0]} takes {_folds(sizes[0], self.nodes)} "
                f"clocks a circulant, as the folds must divide Z; most nodes are idle at "
                f"{plural(len(sizes), 'size')}. --parallelism {better} suits every size"
            )


def _folds(lifting: int, nodes: int) -> int:
    return next(f for f in range(-(-lifting // nodes), lifting + 1) if lifting % f == 0)
