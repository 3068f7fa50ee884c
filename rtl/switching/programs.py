"""The ROMs that tell a family's core how to decode each code.

A layer is a list of visits, which is run once for each fold and followed by a wait. The waits are
those of one fold, as more folds only put the layers further apart. So codes of one base matrix have
one schedule, and differ only in the ROM of shifts.
"""

from collections.abc import Callable
from dataclasses import dataclass

from ldpcgen.design import Code, Design, InputError
from ldpcgen.design.codes.circulants import block_rows
from ldpcgen.design.families.arithmetic import Profile
from ldpcgen.design.families.family import Family, Prototype
from ldpcgen.design.families.sharing import unsent_columns
from ldpcgen.design.support.jit import Ints

from ..folded.folding import Folding
from ..folded.memories import READ_CLOCKS, quickest_read
from ..layered.itinerary import Itinerary, Visit
from .fields import Fields, Table
from .rotator import idle_unit, sized_rotation_clocks
from .settings import ID_BITS, settings_of
from .sizes import Size, Sizes

# The next layer's word must come out of its ROM, and a pass's verdict must stop the next's results.
_SHORTEST_LAYER = _GAP = READ_CLOCKS + 1
Word = dict[str, int]


@dataclass(frozen=True)
class Schedule:
    """Of a profile. `inputs` and `outputs` are the block columns that the packets have."""

    first_layer: int
    visits: int
    waits: int
    last_wait: int
    inputs: range
    outputs: range
    information: int


class Programs:
    """Members
    -------
    codes, profiles, layers, visits, shifts
        The tables. The first two are by setting.
    job
        All that the core keeps of a frame's setting.
    depths
        For one fold, the words of the RAMs that are by column, place, step and edge.
    """

    def __init__(
        self,
        family: Family,
        table_word: Callable[[int], int],
        parallelism: int | None,
        lanes: int | None,
        *,
        transmitted_only: bool,
        information_only: bool,
    ) -> None:
        self._family, self._table_word = family, table_word
        self._packets = transmitted_only, information_only
        self.settings = settings_of(family)
        self.matrices = {name: family.code(name) for name in family.codes}
        self.sizes = Sizes((c.lifting or 1 for c in self.matrices.values()), parallelism, lanes)
        self.shift = sized_rotation_clocks(self.sizes.actives)
        routes = {
            (prototype, profile): self._route(prototype, profile)
            for prototype in family.prototypes
            for profile in prototype.profiles
        }
        self.depths = {
            "column": max(
                design.code.n // (design.code.lifting or 1) for design, _ in routes.values()
            ),
            "place": max(route.places for _, route in routes.values()),
            "step": max(len(route.steps) for _, route in routes.values()),
            "edge": max(route.edges for _, route in routes.values()),
        }
        self._layers: list[Word] = []
        self._visits: list[Word] = []
        self._lists: dict[object, int] = {}
        self.schedules = {
            (prototype.codes[0], profile.rows): self._schedule(profile, *route)
            for (prototype, profile), route in routes.items()
        }
        self.layers = Table("layers", "layer of each schedule", self._layers)
        self.visits = Table("visits", "visit of each distinct layer", self._visits)
        self.codes, self.profiles, self.shifts = self._lookups()
        self.own = Fields({"id": ID_BITS, "limit": family.iterations.bit_length()})
        self.own += Fields(dict.fromkeys(("invalid", "wrong_length", "bank"), 1))
        self.job = self.codes + self.profiles + self.own

    def read_clocks(self, by: str) -> int:
        return quickest_read(self.depths[by] << self.sizes.fold_bits)

    def size(self, code: str) -> Size:
        return self.sizes.of[self.matrices[code].lifting or 1]

    def _route(self, prototype: Prototype, profile: Profile) -> tuple[Design, Itinerary]:
        smallest = min(prototype.codes, key=lambda code: self.matrices[code].n)
        design = self._family.member(prototype.name_of(smallest, profile), iterations=1)
        return design, Itinerary(design, Folding(design.code, None, "design the codes alone"))

    def _schedule(self, profile: Profile, design: Design, route: Itinerary) -> Schedule:
        reads = max(self.read_clocks("step"), self.read_clocks("place") - 1)
        _, clocks = route.timed(latency=self.shift + 5 + reads, gap=_GAP)
        starts = [step[0].clock for step in route.steps] + [clocks]
        words, first, waits = _VisitWords(design, route), len(self._layers), []
        for number, step in enumerate(route.steps):
            listed = [words.of(visit) for visit in step]
            key = tuple(tuple(word.values()) for word in listed)
            if key not in self._lists:
                self._lists[key] = len(self._visits)
                self._visits += listed
            waits.append(max(starts[number + 1] - starts[number], _SHORTEST_LAYER) - len(step))
            self._layers.append(
                {
                    "start": self._lists[key],
                    "more": len(step) - 1,
                    "wait": waits[-1],
                    "number": number,
                    "final": step is route.steps[-1],
                    "table": self._table_word(profile.row_tables[step[0].row // words.lifting]),
                    "odd": sum(word["negated"] for word in listed) % 2,
                }
            )
        code, (transmitted_only, information_only) = design.code, self._packets
        columns = range(code.n // words.lifting)
        return Schedule(
            first_layer=first,
            visits=sum(map(len, route.steps)),
            waits=sum(waits),
            last_wait=waits[-1],
            inputs=_columns(code, code.transmitted_positions, "--transmitted-only")
            if transmitted_only
            else columns,
            outputs=_columns(code, code.information_positions, "--information-only")
            if information_only
            else columns,
            information=code.k // words.lifting,
        )

    def _lookups(self) -> tuple[Table, Table, Table]:
        family, settings, sizes = self._family, self.settings, self.sizes
        found: tuple[dict[int, Word], dict[int, Word]] = {}, {}
        shifts: list[Word] = []
        for prototype in family.prototypes:
            for name in prototype.codes:
                size, first_shift = self.size(name), len(shifts)
                shifts += [
                    {"turns": shift // size.folds, "onward": shift % size.folds}
                    for row in block_rows(self.matrices[name], size.lifting)
                    for _, shift in row
                ]
                for profile in prototype.profiles:
                    plan = self.schedules[prototype.codes[0], profile.rows]
                    values = settings.of(
                        family.members[prototype.name_of(name, profile)], size.lifting
                    )
                    found[1][settings.key(1, values)] = {
                        "first_layer": plan.first_layer,
                        "first_in": plan.inputs[0],
                        "last_in": plan.inputs[-1],
                        "first_out": plan.outputs[0],
                        "last_out": plan.outputs[-1],
                        "data_columns": plan.information * family.has_rows,
                    }
                unsent = len(self.matrices[name].punctured)
                bits = plan.information * size.lifting * family.has_rows
                found[0][settings.key(0, values)] = {
                    "first_shift": first_shift,
                    "last_fold": size.folds - 1,
                    "active": size.active,
                    "idle": (sizes.nodes - size.active) // idle_unit(sizes.actives),
                    "last_beat": size.beats - 1,
                    "tail": size.lifting - (size.beats - 1) * sizes.lanes,
                    "lifting": size.lifting * family.has_rows,
                    "data_bits": bits and bits - plan.inputs[0] * size.lifting,
                    "most_filler": bits and bits - unsent,
                }
        tables = []
        for which, (name, rows) in enumerate(zip(("code", "profile"), found, strict=True)):
            # A setting that is not valid gets some valid one's sizes, so that nothing can hang.
            keys, spare = range(1 << len(settings.key_fields(which))), rows[min(rows)]
            whole = [rows.get(key, spare) | {f"has_{name}": key in rows} for key in keys]
            tables.append(Table(f"{name}s", " and ".join(settings.keys[which]), whole))
        return tables[0], tables[1], Table("shifts", "code and circulant", shifts)


class _VisitWords:
    def __init__(self, design: Design, route: Itinerary) -> None:
        code = design.code
        self.lifting = lifting = code.lifting or 1
        self._ties, self._degrees = design.ties[::lifting], code.graph.variable_degrees[::lifting]
        self._punctured, self._shortened = unsent_columns(code)
        listed = [(r, *each) for r, row in enumerate(block_rows(code, lifting)) for each in row]
        self._numbers = {circulant: number for number, circulant in enumerate(listed)}
        # What is kept of an answer is stored by the first visit that reads it. Where a layer has
        # several, they read a word in different folds, and one may need it at once as its old one.
        self._makers: dict[Visit, Visit] = {}
        visits = [visit for step in route.steps for visit in step]
        for visit in sorted(visits, key=lambda v: (v.opens, v.layer, v.owner is not v.source)):
            self._makers.setdefault(visit.source, visit)

    def of(self, visit: Visit) -> Word:
        column, ahead = visit.column, visit.owner.layer - visit.layer
        return {
            "circulant": self._numbers[visit.row // self.lifting, column, visit.rotation],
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
            "lone": self._degrees[column] == 1,
        }


def _columns(code: Code, positions: Ints, option: str) -> range:
    lifting = code.lifting or 1
    columns = range(positions[0] // lifting, positions[-1] // lifting + 1)
    if len(columns) * lifting != len(positions):
        raise InputError(
            f"{option} needs whole block columns that lie side by side, which {code.name} does "
            "not have; drop it"
        )
    return columns
