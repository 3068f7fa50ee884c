"""The layers and visits of every profile of a family.

A layer is a list of visits, which is run once for each fold and followed by a wait. The waits are
those of one fold, as more folds only put the layers further apart. So codes of one base matrix have
one schedule, and differ only in their shifts.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ldpcgen.design import Design
from ldpcgen.design.families.shared_tables import Profile
from ldpcgen.design.families.sharing import unsent_columns
from ldpcgen.rtl.decoders.folding import Folding
from ldpcgen.rtl.lib.memories import READ_CLOCKS

from ..schedule import Itinerary, Visit

# The next layer's word must come out of its ROM, and a pass's verdict must stop the next's results.
_SHORTEST_LAYER = _GAP = READ_CLOCKS + 1
Word = dict[str, int]


@dataclass(frozen=True)
class Schedule:
    """Where it begins in the ROM of layers, and the clocks of a pass with one fold."""

    first_layer: int
    visits: int
    waits: int
    last_wait: int


class Route:
    """The visits of one member, with one fold.

    `depths` counts the words of the RAMs that are by column, place, step and edge.
    """

    def __init__(self, design: Design, profile: Profile) -> None:
        blocks, self.code, self.profile = design.blocks, design.code, profile
        self.itinerary = route = Itinerary(design, Folding(design.code, None, "", blocks))
        self.depths = {"column": len(blocks.bits), "place": route.places}
        self.depths |= {"step": len(route.steps), "edge": route.edges}
        self._ties = design.ties[blocks.bits[:, 0]]
        self._is_lone = design.code.graph.variable_degrees[blocks.bits] == 1
        self._punctured, self._shortened = unsent_columns(design.code)
        listed = [(row, *each) for row, circulants in enumerate(blocks.rows) for each in circulants]
        self._numbers = {circulant: number for number, circulant in enumerate(listed)}
        # What is kept of an answer is stored by the first visit that reads it. Where a layer has
        # several, they read a word in different folds, and one may need it at once as its old one.
        self._makers: dict[Visit, Visit] = {}
        visits = [visit for step in route.steps for visit in step]
        for visit in sorted(visits, key=lambda v: (v.opens, v.layer, v.owner is not v.source)):
            self._makers.setdefault(visit.source, visit)

    def row(self, visit: Visit) -> int:
        return int(self.code.blocks.row_of[visit.row])

    def word(self, visit: Visit) -> Word:
        column, ahead = visit.column, visit.owner.layer - visit.layer
        return {
            "circulant": self._numbers[self.row(visit), column, visit.rotation],
            "column": column,
            "read_spare": visit.source.place - column,
            "write_spare": visit.owner.place - column,
            "ahead": max(ahead, 0),
            "behind": max(-ahead, 0),
            "owns": visit.owns,
            "makes": self._makers[visit.source] is visit,
            "opens": visit.opens,
            "unheard": visit.unheard,
            "negated": int(self._ties[column]),
            "punctured": column in self._punctured,
            "shortened": column in self._shortened,
            "lone": self._is_lone[column, 0],
            "lacks": visit.lacks,
            "ends_stairs": self._is_lone[column, -1] and not self._is_lone[column, 0],
        }


class Schedules:
    """The words of the ROMs of `layers` and `visits`. Equal layers share their visits.

    A word can be read `latency` clocks after its step, and `table_word` is what the nodes take for
    one of the family's tables.
    """

    def __init__(self, latency: int, table_word: Callable[[int], int]) -> None:
        self._latency, self._table_word = latency, table_word
        self.layers: list[Word] = []
        self.visits: list[Word] = []
        self._starts: dict[object, int] = {}

    def add(self, route: Route) -> Schedule:
        steps, (_, clocks) = (
            route.itinerary.steps,
            route.itinerary.timed(latency=self._latency, gap=_GAP),
        )
        ends, first, waits = [*(step[0].clock for step in steps[1:]), clocks], len(self.layers), []
        for number, (step, end) in enumerate(zip(steps, ends, strict=True)):
            listed = [route.word(visit) for visit in step]
            key = tuple(tuple(word.values()) for word in listed)
            if key not in self._starts:
                self._starts[key] = len(self.visits)
                self.visits += listed
            waits.append(max(end - step[0].clock, _SHORTEST_LAYER) - len(step))
            self.layers.append(
                {
                    "start": self._starts[key],
                    "more": len(step) - 1,
                    "wait": waits[-1],
                    "number": number,
                    "final": step is steps[-1],
                    "table": self._table_word(route.profile.row_tables[route.row(step[0])]),
                    "odd": sum(word["negated"] for word in listed) % 2,
                }
            )
        return Schedule(first, sum(map(len, steps)), sum(waits), waits[-1])
