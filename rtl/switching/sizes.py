"""How a block column of each lifting size lies in words and in beats."""

from collections.abc import Iterable
from typing import NamedTuple

from ldpcgen.design import InputError
from ldpcgen.design.support.limits import require_range

_MOST_FOLDS = 32


class Size(NamedTuple):
    """Word w of the `folds` has every so many bits from bit w, in its first `active` lanes."""

    lifting: int
    folds: int
    beats: int

    @property
    def active(self) -> int:
        return self.lifting // self.folds


class Sizes:
    """`nodes` is the most that any size can use of the wanted parallelism."""

    def __init__(self, liftings: Iterable[int], parallelism: int | None, lanes: int | None) -> None:
        sizes = sorted(set(liftings))
        self.largest = sizes[-1]
        wanted = self.largest if parallelism is None else parallelism
        least = max(z // max(f for f in range(1, _MOST_FOLDS + 1) if z % f == 0) for z in sizes)
        if not max(least, 2) <= wanted <= self.largest:
            raise InputError(
                f"the parallelism is {wanted}, but must be from {max(least, 2)} to the largest "
                f"lifting size, {self.largest}"
            )
        folds = {z: next(f for f in range(-(-z // wanted), z + 1) if z % f == 0) for z in sizes}
        self.nodes = max(z // f for z, f in folds.items())
        self.lanes = self.nodes if lanes is None else lanes
        require_range("the number of lanes", self.lanes, 1, self.largest)
        self.of = {z: Size(z, f, -(-z // self.lanes)) for z, f in folds.items()}
        self.actives = sorted({size.active for size in self.of.values()})
        self.fold_bits = (max(folds.values()) - 1).bit_length()
        # For each number of folds, the most lanes that a word then has.
        self.widest = {size.folds: size.active for size in sorted(self.of.values(), key=_active)}


def _active(size: Size) -> int:
    return size.active
