"""The `Family` record: one layered decoder's arithmetic, and the settings for each of its codes."""

import hashlib
from contextlib import nullcontext, suppress
from functools import cached_property
from itertools import pairwise
from typing import Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import ConfigDict, Field, StrictInt, model_validator

from ..codes.code import Code
from ..record.design import Design
from ..record.kinds import DecoderKind, decoder_kind
from ..schedules.layered import LayeredArithmetic
from ..standards.catalog import STANDARDS, families_with_rows, family_names
from ..support import limits
from ..support.errors import InputError
from ..support.files import PathLike
from ..support.records import Record
from ..support.wording import plural
from .shared_tables import Profile, SharedTables, widths_of

_NAMES_SHOWN = 12


class Prototype(Record):
    """Codes of one base matrix, which differ in their lifting size and shifts.

    With several `profiles`, a frame chooses how many of the block rows it has, as in 5G.
    """

    codes: tuple[str, ...] = Field(min_length=1)
    profiles: tuple[Profile, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(more.rows != fewer.rows + 1 for fewer, more in pairwise(self.profiles)):
            raise ValueError("each profile must have one row more than the one before")
        return self

    def name_of(self, code: str, profile: Profile) -> str:
        return f"{code}-rows{profile.rows}" if profile.rows < self.profiles[-1].rows else code


class Member(NamedTuple):
    """`number` counts the family's codes, and `name` says how many rows of that code are kept."""

    name: str
    number: int
    profile: Profile


class Family(Record):
    """One decoder for several codes. Make one with `design_family` or `load_family`.

    Parameters
    ----------
    iterations
        The most that a frame may ask for.
    codes
        The members' names. A frame configuration counts them from 0.
    own_codes
        The codes that are not built in.
    """

    model_config = ConfigDict(populate_by_name=True)
    schedule: ClassVar[str] = "layered"
    core_kind: ClassVar[str] = "programmable"
    # Each frame chooses its code. `Design` has this too.
    switches_codes: ClassVar[Literal[True]] = True

    name: str
    iterations: StrictInt
    shared: SharedTables = Field(alias="arithmetic")
    codes: tuple[str, ...] = Field(min_length=1)
    prototypes: tuple[Prototype, ...]
    own_codes: tuple[Code, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        limits.require_range("iterations", self.iterations, 1, limits.MAX_ITERATIONS)
        placed = [name for prototype in self.prototypes for name in prototype.codes]
        if sorted(placed) != sorted(set(self.codes)) or len(placed) != len(self.codes):
            raise ValueError("each of the codes must be in one prototype, and have its own name")
        used = {t for each in self.prototypes for p in each.profiles for t in p.row_tables}
        if not used <= set(range(len(self.shared.tables))):
            raise ValueError(f"row_tables must be from 0 to {len(self.shared.tables) - 1}")
        if len(set(map(len, self.shared.tables))) > 1:
            raise ValueError("the tables must all have one value for each level")
        allowed = families_with_rows()
        if self.has_rows and (self.name not in allowed or [*self.codes] != family_names(self.name)):
            raise ValueError(f"only {', '.join(allowed)} may have several profiles for a code")
        return self

    @property
    def has_rows(self) -> bool:
        """Whether a frame is configured as in 5G: by graph, lifting size, rows and filler bits."""
        return any(len(prototype.profiles) > 1 for prototype in self.prototypes)

    @cached_property
    def members(self) -> dict[str, Member]:
        """By name: every code, with every number of rows that it may have."""
        numbers = {code: number for number, code in enumerate(self.codes)}
        members = (
            Member(prototype.name_of(code, profile), numbers[code], profile)
            for prototype in self.prototypes
            for code in prototype.codes
            for profile in prototype.profiles
        )
        return {member.name: member for member in sorted(members, key=lambda each: each.number)}

    @property
    def listed(self) -> str:
        """The codes' names, for a message."""
        more = f", ... ({len(self.codes)} in all)" if len(self.codes) > _NAMES_SHOWN else ""
        return ", ".join(self.codes[:_NAMES_SHOWN]) + more

    def code(self, name: str) -> Code:
        """A member's code, by its number or its name. A built-in one has all its spellings."""
        if name not in self.codes and name in map(str, range(len(self.codes))):
            name = self.codes[int(name)]
        code = next((own for own in self.own_codes if own.name == name), None)
        for standard in STANDARDS:
            # With rows to choose, the standard's own message says more than a list of names.
            with nullcontext() if standard.has_rows else suppress(InputError):
                code = code or standard.code(name.lower())
        if code is None or code.name not in self.members:
            raise InputError(f"the family has no code {name}; choose from {self.listed}")
        return code

    def member(self, name: str | None, *, iterations: int | None = None) -> Design:
        """The design that decodes as the family's core does with this code and iteration limit."""
        if name is None:
            raise InputError(f"this design is for a family; give --code, one of {self.listed}")
        iterations = self.iterations if iterations is None else iterations
        limits.require_range("the iteration limit", iterations, 1, self.iterations)
        code = self.code(name)
        return self.shared.design(code, self.members[code.name].profile, iterations)

    def with_iterations(self, iterations: int) -> "Family":
        """The same core with another limit."""
        return self.model_copy(update={"iterations": iterations})

    def extreme_members(self) -> list[Design]:
        """One of the lowest rate and one of the highest, each of a middling size."""
        names = {
            each.name_of(each.codes[len(each.codes) // 2], profile)
            for each in self.prototypes
            for profile in (each.profiles[0], each.profiles[-1])
        }
        by_rate = sorted(names, key=lambda name: (self.code(name).rate, name))
        return [self.member(name) for name in dict.fromkeys((by_rate[0], by_rate[-1]))]

    @property
    def label(self) -> str:
        return f"{self.arithmetic.label}, tuned"

    @property
    def kind(self) -> DecoderKind:
        return decoder_kind(self.shared.decoder, self.shared.bits, self.shared.channel_bits)

    @property
    def description(self) -> str:
        """The label, the codes and the number of tables, in one line."""
        return (
            f"{self.label} for {self.name}, at most {self.iterations} iterations: "
            f"{len(self.codes)} codes share {plural(len(self.shared.tables), 'table')} of values."
        )

    def summary(self) -> dict[str, Any]:
        """The figures that `design --json` prints."""
        keys = "iterations", "schedule", "fingerprint", "codes"
        figures = widths_of(self.shared) | {key: getattr(self, key) for key in keys}
        return figures | {"family": self.name, "tables": len(self.shared.tables)}

    def save(self, path: PathLike) -> None:
        """Write its design file, as `save_family` does."""
        from .family_file import save_family  # That module imports this one.

        save_family(self, path)

    @cached_property
    def arithmetic(self) -> LayeredArithmetic:
        """The arithmetic of the core, whose nodes serve every member."""
        codes = [self.code(prototype.codes[0]) for prototype in self.prototypes]
        degrees = np.concatenate([code.graph.variable_degrees for code in codes])
        return self.shared.arithmetic(degrees, self.iterations)

    def require_quantized(self, purpose: str) -> None:
        """As `Design`'s. A family is never floating point."""

    def require_llr_input(self) -> None:
        """As `Design`'s. A family is for Gaussian noise, so it can always take LLRs."""

    @cached_property
    def fingerprint(self) -> str:
        text = self.model_dump_json(exclude={"name"}, exclude_defaults=True, by_alias=True)
        return hashlib.sha256(text.encode()).hexdigest()[:32]
