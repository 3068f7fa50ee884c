"""The ROMs that tell a family's core how to decode each member."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

from ldpcgen.design import Code, InputError
from ldpcgen.design.families.family import Family
from ldpcgen.design.families.sharing import group_by_base_matrix
from ldpcgen.design.support.jit import Ints
from ldpcgen.rtl.circuit.word import Field, Word
from ldpcgen.rtl.lib.multi_size_shifter import multi_size_shifter
from ldpcgen.rtl.lib.table_rom import TableRom

from ..stages import Depths, Stages
from ..tables import LayeredTables
from .frame_config import ID_BITS, NrConfig, NumberedConfig
from .lifting_sizes import LiftingSize, LiftingSizes
from .schedule_roms import PassPlan, ProfileSchedule, ScheduleRoms

_CODES = "What follows from a code's lifting size."
_PROFILES = "What follows from a profile, which is a base matrix with a number of rows."


class CodeWord(NamedTuple):
    shift_rom_base: Annotated[int, "the address of the code's first circulant in the shift ROM"]
    last_fold: Annotated[int, "the words of a block column, less 1"]
    active_lanes: Annotated[int, "the nodes in use: Z over the folds"]
    last_beat: Annotated[int, "the beats of a block column, less 1"]
    last_beat_lanes: Annotated[int, "the stream's lanes in use in a block column's last beat"]
    q: Annotated[int, "the parity interleaver's step; 1 without interleaving"]
    input_information_beats: Annotated[int, "the input beats before interleaved parity bits"]
    output_information_beats: Annotated[int, "the output beats before interleaved parity bits"]
    lifting: Annotated[int, "the lifting size Z"]
    information_bits: Annotated[int, "the information and filler bits of an input packet"]
    max_filler: Annotated[int, "the most filler bits"]
    code_exists: Annotated[int, "the family has this code"]


class ProfileWord(NamedTuple):
    first_layer: Annotated[int, "the address of the schedule in the layer ROM"]
    first_input: Annotated[int, "the first block column of an input packet"]
    last_input: Annotated[int, "the last block column of an input packet"]
    first_output: Annotated[int, "the first block column of an output packet"]
    last_output: Annotated[int, "the last block column of an output packet"]
    information_columns: Annotated[int, "the block columns with information and filler bits"]
    profile_exists: Annotated[int, "the family has this base matrix with so many rows"]


class ShiftWord(NamedTuple):
    quotient: Annotated[int, "the circulant's shift divided by the folds"]
    remainder: Annotated[int, "the circulant's shift modulo the folds"]


class MemberPlan(NamedTuple):
    """A member in the core. `inputs` and `outputs` are the block columns that its packets have.

    `code` has all its rows, and `config` is what chooses the member.
    """

    code: Code
    config: dict[str, int]
    size: LiftingSize
    passes: PassPlan
    inputs: range
    outputs: range

    @property
    def information_columns(self) -> int:
        return (self.code.n - self.code.m) // self.size.lifting


class CodeRoms:
    """Members
    -------
    plans
        By member.
    codes, profiles
        The ROMs that a frame's configuration addresses.
    layers, entries, shifts
        The ROMs of the schedules and of the circulants' shifts.
    frame, parameters
        What the loader notes of a frame, and that with the words of `codes` and `profiles`.
    """

    def __init__(
        self,
        family: Family,
        tables: LayeredTables,
        parallelism: int | None,
        lanes: int | None,
        *,
        transmitted_only: bool,
        information_only: bool,
    ) -> None:
        self.family, self._has_filler = family, family.has_rows
        self.config = NrConfig() if family.has_rows else NumberedConfig()
        codes = {name: family.code(name) for name in family.codes}
        self.sizes = sizes = LiftingSizes([c.blocks for c in codes.values()], parallelism, lanes)
        sources = _profile_schedules(family, codes)
        deepest = zip(*(source.schedule.depths for _, source in sources), strict=True)
        depths = Depths(*(max(each) << sizes.fold_bits for each in deepest))
        self.stages = Stages(multi_size_shifter(sizes.active_lanes, 1).latency, depths)
        schedules, plans = ScheduleRoms(self.stages.hazard_distance, tables), {}
        for prototype, source in sources:
            code, passes = source.code, schedules.add(source)
            inputs = outputs = range(len(code.blocks.bits))
            if transmitted_only:
                inputs = _block_columns(code, code.transmitted_positions, "--transmitted-only")
            if information_only:
                outputs = _block_columns(code, code.information_positions, "--information-only")
            for code in (codes[name] for name in prototype.codes):
                member = family.members[prototype.name_of(code.name, source.profile)]
                config = self.config.values(member, code)
                size = sizes.by_lifting[code.blocks.lifting]
                plans[member.name] = MemberPlan(code, config, size, passes, inputs, outputs)
        self.plans = {name: plans[name] for name in family.members}
        self.layers = TableRom("layer", "Each layer's entries and stalls.", schedules.layers)
        self.entries = TableRom("entry", "Each schedule entry's circulant.", schedules.entries)
        shifts: list[ShiftWord] = []
        self._shift_rom_bases = {}
        for name, code in codes.items():
            self._shift_rom_bases[name], folds = len(shifts), self.plans[name].size.folds
            shifts += [ShiftWord(*divmod(s, folds)) for row in code.blocks.rows for _, s in row]
        self.shifts = TableRom("shift", "The cyclic shift of each code's circulants.", shifts)
        self.codes = self._by_config("code", _CODES, self.config.code_key, self._code_word)
        self.profiles = self._by_config(
            "profile", _PROFILES, self.config.profile_key, self._profile_word
        )
        self.frame = Word(
            id=Field(ID_BITS, "the frame's ID"),
            iteration_limit=Field(family.iterations.bit_length(), "its most iterations"),
            invalid=Field(1, "its configuration is not valid"),
            wrong_length=Field(1, "its packet was too short or too long"),
            bank=Field(1, "its bank of the channel RAM"),
        )
        self.parameters = self.codes.word | self.profiles.word | self.frame

    def _by_config(self, name: str, content: str, key: Word, word: Callable[..., Any]) -> TableRom:
        """A configuration that is not valid gets a valid one's sizes, so that nothing can hang."""
        plans = {key.pack(plan.config): plan for plan in self.plans.values()}
        rows = [
            word(plans.get(at) or plans[min(plans)], at in plans) for at in range(1 << key.size)
        ]
        return TableRom(name, f"{content} Address: {{{', '.join(reversed(key.fields))}}}.", rows)

    def _code_word(self, plan: MemberPlan, exists: bool) -> CodeWord:
        sizes, size, code = self.sizes, plan.size, plan.code
        input_columns, q = plan.information_columns - plan.inputs[0], code.blocks.step
        return CodeWord(
            shift_rom_base=self._shift_rom_bases[code.name],
            last_fold=size.folds - 1,
            active_lanes=size.active,
            last_beat=size.beats - 1,
            last_beat_lanes=size.lifting - (size.beats - 1) * sizes.lanes,
            q=q,
            input_information_beats=input_columns * size.beats if q > 1 else 0,
            output_information_beats=plan.information_columns * size.beats if q > 1 else 0,
            lifting=size.lifting if self._has_filler else 0,
            information_bits=input_columns * size.lifting if self._has_filler else 0,
            max_filler=code.n - code.m - len(code.punctured) if self._has_filler else 0,
            code_exists=exists,
        )

    def _profile_word(self, plan: MemberPlan, exists: bool) -> ProfileWord:
        return ProfileWord(
            first_layer=plan.passes.first_layer,
            first_input=plan.inputs[0],
            last_input=plan.inputs[-1],
            first_output=plan.outputs[0],
            last_output=plan.outputs[-1],
            information_columns=plan.information_columns if self._has_filler else 0,
            profile_exists=exists,
        )


def _profile_schedules(family: Family, codes: dict[str, Code]) -> list[tuple[Any, ProfileSchedule]]:
    """Each prototype with the schedule of each of its profiles, from its smallest code."""
    schedules = []
    for prototype in family.prototypes:
        if len(group_by_base_matrix([codes[name] for name in prototype.codes], has_rows=False)) > 1:
            raise InputError(
                f"the codes of {prototype.codes[0]}'s prototype differ in their base matrix; "
                "design again"
            )
        smallest = min(prototype.codes, key=lambda name: codes[name].n)
        for profile in prototype.profiles:
            design = family.member(prototype.name_of(smallest, profile), iterations=1)
            schedules.append((prototype, ProfileSchedule(design, profile)))
    return schedules


def _block_columns(code: Code, positions: Ints, option: str) -> range:
    blocks = code.blocks
    columns = range(positions[0] // blocks.lifting, positions[-1] // blocks.lifting + 1)
    ends_in_parity = code.n - code.m < len(positions) + positions[0] < code.n
    if len(columns) * blocks.lifting != len(positions) or (ends_in_parity and blocks.step > 1):
        raise InputError(
            f"{option} needs whole block columns that lie side by side, which {code.name} does "
            "not have; drop it"
        )
    return columns
