"""The ROMs that tell a family's core how to decode each member."""

from collections.abc import Callable
from typing import NamedTuple

from ldpcgen.design import Code, InputError
from ldpcgen.design.families.family import Family
from ldpcgen.design.families.sharing import group_by_base_matrix
from ldpcgen.design.support.jit import Ints
from ldpcgen.rtl.lib.memories import quickest_read
from ldpcgen.rtl.lib.multi_size_shifter import idle_unit, sized_rotation_clocks
from ldpcgen.rtl.lib.table_rom import Fields, Table

from .frame_config import ID_BITS, settings_of
from .lifting_sizes import Size, Sizes
from .schedule_roms import Route, Schedule, Schedules, Word


class Plan(NamedTuple):
    """A member in the core. `inputs` and `outputs` are the block columns that its packets have.

    `code` has all its rows, and `setting` is what chooses it.
    """

    code: Code
    setting: dict[str, int]
    size: Size
    schedule: Schedule
    inputs: range
    outputs: range

    @property
    def information_columns(self) -> int:
        return (self.code.n - self.code.m) // self.size.lifting


class Programs:
    """Members
    -------
    plans
        By member.
    codes, profiles, layers, visits, shifts
        The tables. The first two are by setting.
    job
        All that the core keeps of a frame's setting.
    depths
        The most that any `Route` has.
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
        self.settings, codes = settings_of(family), {n: family.code(n) for n in family.codes}
        self.sizes = Sizes([code.blocks for code in codes.values()], parallelism, lanes)
        self.shift = sized_rotation_clocks(self.sizes.actives)
        routes = []
        for prototype in family.prototypes:
            if (
                len(group_by_base_matrix([codes[name] for name in prototype.codes], has_rows=False))
                > 1
            ):
                raise InputError(
                    f"{prototype.codes[0]} and its kin differ in their base matrix; design again"
                )
            smallest = min(prototype.codes, key=lambda name: codes[name].n)
            for profile in prototype.profiles:
                design = family.member(prototype.name_of(smallest, profile), iterations=1)
                routes.append((prototype, Route(design, profile)))
        self.depths = {by: max(r.depths[by] for _, r in routes) for by in routes[0][1].depths}
        reads = max(self.read_clocks("step"), self.read_clocks("place") - 1)
        schedules, plans = Schedules(self.shift + 5 + reads, table_word), {}
        for prototype, route in routes:
            own, schedule = route.code, schedules.add(route)
            inputs = _columns(
                own, own.transmitted_positions, "--transmitted-only", transmitted_only
            )
            outputs = _columns(
                own, own.information_positions, "--information-only", information_only
            )
            for code in map(codes.__getitem__, prototype.codes):
                member = family.members[prototype.name_of(code.name, route.profile)]
                size = self.sizes.of[code.blocks.lifting]
                setting = self.settings.of(member, size.lifting)
                plans[member.name] = Plan(code, setting, size, schedule, inputs, outputs)
        self.plans = {name: plans[name] for name in family.members}
        self.layers = Table("layers", "layer of each schedule", schedules.layers)
        self.visits = Table("visits", "visit of each distinct layer", schedules.visits)
        shifts: list[Word] = []
        self._first_shifts, self._fills = {}, family.has_rows
        for name in family.codes:
            self._first_shifts[name], folds = len(shifts), self.plans[name].size.folds
            circulants = (shift for row in codes[name].blocks.rows for _, shift in row)
            shifts += [{"turns": shift // folds, "onward": shift % folds} for shift in circulants]
        self.shifts = Table("shifts", "code and circulant", shifts)
        self.codes = self._lookup(0, "code", self._code_word)
        self.profiles = self._lookup(1, "profile", self._profile_word)
        self.own = Fields({"id": ID_BITS, "limit": family.iterations.bit_length()})
        self.own += Fields(dict.fromkeys(("invalid", "wrong_length", "bank"), 1))
        self.job = self.codes + self.profiles + self.own

    def read_clocks(self, by: str) -> int:
        return quickest_read(self.depths[by] << self.sizes.fold_bits)

    def _lookup(self, which: int, name: str, word: Callable[[Plan], Word]) -> Table:
        """A setting that is not valid gets a valid one's sizes, so that nothing can hang."""
        key = self.settings.key_fields(which)
        plans = {key.number(plan.setting): plan for plan in self.plans.values()}
        words = [
            word(plans.get(number) or plans[min(plans)]) | {f"has_{name}": number in plans}
            for number in range(1 << len(key))
        ]
        return Table(f"{name}s", " and ".join(key.widths), words)

    def _code_word(self, plan: Plan) -> Word:
        sizes, size, code = self.sizes, plan.size, plan.code
        data_columns, step = plan.information_columns - plan.inputs[0], code.blocks.step
        return {
            "first_shift": self._first_shifts[code.name],
            "last_fold": size.folds - 1,
            "active": size.active,
            "idle": (sizes.nodes - size.active) // idle_unit(sizes.actives),
            "last_beat": size.beats - 1,
            "tail": size.lifting - (size.beats - 1) * sizes.lanes,
            "step": step,
            "input_beats": data_columns * size.beats * (step > 1),
            "output_beats": plan.information_columns * size.beats * (step > 1),
            "lifting": size.lifting * self._fills,
            "data_bits": data_columns * size.lifting * self._fills,
            "most_filler": (code.n - code.m - len(code.punctured)) * self._fills,
        }

    def _profile_word(self, plan: Plan) -> Word:
        return {
            "first_layer": plan.schedule.first_layer,
            "first_in": plan.inputs[0],
            "last_in": plan.inputs[-1],
            "first_out": plan.outputs[0],
            "last_out": plan.outputs[-1],
            "data_columns": plan.information_columns * self._fills,
        }


def _columns(code: Code, positions: Ints, option: str, is_given: bool) -> range:
    blocks = code.blocks
    if not is_given:
        return range(len(blocks.bits))
    columns = range(positions[0] // blocks.lifting, positions[-1] // blocks.lifting + 1)
    cuts_stairs = code.n - code.m < len(positions) + positions[0] < code.n and blocks.step > 1
    if len(columns) * blocks.lifting != len(positions) or cuts_stairs:
        raise InputError(
            f"{option} needs whole block columns that lie side by side, which {code.name} does "
            "not have; drop it"
        )
    return columns
