"""The order in which a layered decoder visits the matrix, and the clock of each visit.

A step is a word of checks in one layer, and has a visit for each of its circulants. A visit reads
the extrinsic values that the last visit to its bits left, and adds that one's answer. So it waits
for the end of that one's step.
"""

from dataclasses import dataclass, field

from ldpcgen.design import Design
from ldpcgen.design.schedules.layered import layers

from ..folding import Folding

# A layer's steps may come in any order. The one that waits least is sought among so many.
_CHOICES = 4


@dataclass(eq=False)
class Visit:
    """Check node b of `step` meets variable node (b + rotation) mod P of word `column`.

    Members
    -------
    owner
        The visit that answers on this circulant: itself, unless it only listens.
    source
        The owner whose values it reads, in the pass before if the visit `opens` its word.
    place, number
        Where an owner keeps its bits' values, and its edges'.
    lacks
        Check node 0 has no edge here: it is the one that a staircase lacks.
    """

    step: int
    layer: int
    row: int
    column: int
    rotation: int
    spare: int
    owner: "Visit" = field(init=False, repr=False)
    source: "Visit" = field(init=False, repr=False)
    opens: bool = False
    clock: int = 0
    place: int = 0
    number: int = 0
    lacks: bool = False

    @property
    def owns(self) -> bool:
        return self.owner is self

    @property
    def unheard(self) -> bool:
        """Whether the edge's last answer is of the pass before."""
        return self.owner.layer >= self.layer


class Itinerary:
    """`steps` has the visits of each step, and `places` counts the words of values."""

    def __init__(self, design: Design, folding: Folding) -> None:
        self.steps = _steps(design, folding)
        visits = [visit for step in self.steps for visit in step]
        owners = [visit for visit in visits if visit.owns]
        places = {(column, 0): column for column in range(folding.columns)}
        for number, visit in enumerate(owners):
            visit.number = number
            visit.place = places.setdefault((visit.column, visit.spare), len(places))
        self.places, self.edges = len(places), len(owners)
        self.layers = [
            self.steps[at : at + folding.folds] for at in range(0, len(self.steps), folding.folds)
        ]
        last = {visit.column: visit for visit in owners}
        for layer in self.layers:
            within = [visit for step in layer for visit in step]
            for visit in within:
                visit.source = last[visit.column]
                visit.opens = visit.source.layer >= visit.layer
            last |= {visit.column: visit for visit in within if visit.owns}

    def timed(self, *, latency: int, gap: int) -> tuple[list[Visit], int]:
        """The visits by clock, and the clocks of a pass. Those of a step follow without a pause.

        A visit comes `latency` clocks or more after the end of a step that it needs, and a pass
        `gap` clocks or more after the last visit of the one before.
        """
        ends = [0] * len(self.steps)
        # The first round only finds the order in which the pass before ends its steps.
        for _ in range(2):
            before, clock = [end - max(ends) - gap for end in ends], 0

            def ready(visit: Visit, before: list[int] = before) -> int:
                needed = (visit.source, visit.opens), (visit.owner, visit.unheard)
                return latency + max((before if old else ends)[v.step] for v, old in needed)

            def start(step: list[Visit], earliest: int) -> int:
                step.sort(key=ready)
                return max(earliest, *(ready(visit) - at for at, visit in enumerate(step)))

            for left in map(list, self.layers):
                while left:
                    clock, at = min((start(s, clock), at) for at, s in enumerate(left[:_CHOICES]))
                    step = left.pop(at)
                    for visit in step:
                        visit.clock, clock = clock, clock + 1
                    ends[step[0].step] = clock - 1
        visits = sorted((visit for step in self.steps for visit in step), key=lambda v: v.clock)
        first = visits[0].clock
        waits = [ends[v.source.step] - v.clock for v in visits if v.opens]
        waits += [ends[v.owner.step] - v.clock for v in visits if v.unheard]
        for visit in visits:
            visit.clock -= first
        return visits, max(visits[-1].clock + gap, max(waits) + latency)


def _steps(design: Design, folding: Folding) -> list[list[Visit]]:
    blocks, folds = design.blocks, folding.folds
    owners: dict[tuple[int, ...], Visit] = {}
    steps: list[list[Visit]] = []
    circulants: list[tuple[Visit, tuple[int, ...]]] = []
    for layer, (checks, turn, _, own) in enumerate(layers(design)):
        row = int(blocks.row_of[checks[0]])
        columns = [column for column, _ in blocks.rows[row]]
        for fold in range(folds):
            steps.append([])
            for (block, shift), owns in zip(blocks.rows[row], own[-1], strict=True):
                turns, met = divmod(fold + shift, folds)
                circulant = row, block, shift, fold
                # A layer must not read what it writes, so all but a block's last use spare words.
                visit = Visit(
                    step=len(steps) - 1,
                    layer=layer,
                    row=int(checks[0]),
                    column=block * folds + met,
                    rotation=turns % folding.parallelism,
                    spare=columns.count(block) - 1 - turn,
                    lacks=circulant == blocks.missing,
                )
                steps[-1].append(visit)
                circulants.append((visit, circulant))
                if owns:
                    owners[circulant] = visit
    for visit, key in circulants:
        visit.owner = owners[key]
    return steps
