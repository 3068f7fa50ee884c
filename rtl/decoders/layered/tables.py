"""A layered design's tables, as its nodes take them."""

import numpy as np

from ldpcgen.design.record.tables import as_rows
from ldpcgen.design.schedules.layered import LayeredArithmetic
from ldpcgen.design.support.jit import Ints
from ldpcgen.rtl.arithmetic.series import TableBits, series_of


def _distinct(rows: Ints) -> tuple[Ints, Ints]:
    """The distinct items along the first axis, and which of them each is."""
    found, which = np.unique(rows, axis=0, return_inverse=True)
    return found, which.ravel()


class LayeredTables:
    """Iterations that have the same values are a set, and so are classes of checks a group.

    A check's offset is taken off by the quantizer, so levels here are those after it.

    Members
    -------
    values, layout
        What each level is worth at each address, whose low `group_bits` are the group and whose
        others the set, and which of those bits change.
    channel
        By level, and then again for the bits of degree 1 if theirs differs.
    cuts, cuts_of
        The distinct rows of thresholds, and each iteration's.
    """

    def __init__(self, design: LayeredArithmetic) -> None:
        tables, offset = design.tables.variables, design.stages[0].check.offset
        sets, self.set_of = _distinct(tables.translation)
        groups, self.group_of = _distinct(sets.swapaxes(0, 1))
        self.group_bits = (len(groups) - 1).bit_length()
        self.set_bits = (len(sets) - 1).bit_length()
        padded = groups[np.arange(1 << self.group_bits) % len(groups)].swapaxes(0, 1)
        self.values = series_of(padded.reshape(-1, design.levels))
        self.layout = TableBits(self.values)
        self.words = [self.layout.word(address) for address in range(len(self.values[0]))]
        cuts, self.cuts_of = _distinct(tables.thresholds[:, 0, offset:])
        self.cuts = as_rows(cuts)
        usual, lone = list(design.channel_values), list(design.degree_one_values)
        self.channel: list[int] = usual + lone * (lone != usual)
        self.width, self.saturates = design.posterior_width, design.saturates

    def word(self, iteration: int, check_class: int) -> int:
        """What a node's port must carry."""
        address = self.set_of[iteration] << self.group_bits | self.group_of[check_class]
        return self.words[int(address)]
