"""What happens in which clock of a pass."""

from collections import Counter

import numpy as np

from ldpcgen.design.support.jit import Ints
from ldpcgen.rtl.lib.cyclic_shifter import shifter_latency
from ldpcgen.rtl.lib.memories import READ_CLOCKS, address_bits

from ..folding import Folding


class Pipeline:
    """Arrays with an entry for each `Visit`. The arguments are the nodes' clocks.

    Members
    -------
    gathered, sent, heard
        The clock when a check's state is fetched, and its message leaves it and arrives.
    answered, replied, returned, collected, judged
        When the answer is begun, leaves, arrives, enters the state, and has its parity known.
    position
        How many visits to the same row came before.
    opens_column, closes_column, closes_row
        Whether it is the first or the last visit there.
    bits, checks
        What each variable node and each check node works on.
    """

    def __init__(self, folding: Folding, send: int, lead: int, add: int, answer: int) -> None:
        rotating = shifter_latency(folding.parallelism)
        to_hear = READ_CLOCKS + send + rotating
        visits = folding.visits(
            to_total=to_hear + add,
            to_recall=to_hear + 2 + READ_CLOCKS,
            between_updates=READ_CLOCKS + 1,
        )
        self.column, self.row, self.rotation, self.gathered, self.answered = np.array(visits).T
        self.sent, self.heard = self.gathered + to_hear - rotating, self.gathered + to_hear
        self.replied, self.returned = self.answered + answer, self.answered + answer + rotating
        self.collected, self.judged = self.returned + lead, self.returned + lead + 2
        # The program comes out of its ROM late, and the verdict needs a clock to settle.
        self.clocks = int(self.judged[-1]) + READ_CLOCKS + 2

        seen, self.position = Counter[int](), 0 * self.row
        for index, visit in enumerate(visits):
            self.position[index] = seen[visit.row]
            seen[visit.row] += 1
        self.position_bits = address_bits(max(seen.values()))
        self.closes_row = self.position == np.bincount(self.row)[self.row] - 1
        self.opens_column = np.diff(self.column, prepend=-1) != 0
        self.closes_column = np.roll(self.opens_column, -1)
        self.bits, self.checks = folding.members(self.column), folding.members(self.row)

    def across(self, items: Ints, direction: int) -> Ints:
        """What each visit's nodes have, as the checks (direction 1) or variables (-1) meet it."""
        nodes = np.arange(items.shape[1]) + direction * self.rotation[:, None]
        return np.take_along_axis(items, nodes % items.shape[1], axis=1)
