"""The `Family` record: a layered decoder's arithmetic, and what each of its codes chooses of it."""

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
from ..standards.catalog import built_in_code, family_names
from ..support import limits
from ..support.errors import InputError
from ..support.files import PathLike
from ..support.records import Record
from ..support.wording import plural
from .shared_tables import Profile, SharedTables

NR_FAMILIES = "5g", "5g-bg1", "5g-bg2"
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
        return code + f"-rows{profile.rows}" * (profile.rows < self.profiles[-1].rows)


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
        The members' names. A frame's setting counts them from 0.
    own_codes
        Those that are not built in.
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
        if self.has_rows and not (
            self.codes == tuple(family_names(self.name) or ()) and self.name in NR_FAMILIES
        ):
            raise ValueError(f"only {', '.join(NR_FAMILIES)} may have several profiles for a code")
        return self

    def require_consistent(self) -> None:
        """What needs a matrix to check. Other members are checked when they are used."""
        first = self.prototypes[0]
        self.member(first.name_of(first.codes[0], first.profiles[0]), iterations=1)

    @property
    def has_rows(self) -> bool:
        """Whether a frame is set as in 5G: by graph, lifting size, rows and filler bits."""
        return any(len(prototype.profiles) > 1 for prototype in self.prototypes)

    @cached_property
    def members(self) -> dict[str, Member]:
        """By name: every code, with every number of rows that it may have."""
        numbers = {code: number for number, code in enumerate(self.codes)}
        found = (
            Member(prototype.name_of(code, profile), numbers[code], profile)
            for prototype in self.prototypes
            for code in prototype.codes
            for profile in prototype.profiles
        )
        return {member.name: member for member in sorted(found, key=lambda each: each.number)}

    @property
    def listed(self) -> str:
        more = f", ... ({len(self.codes)} in all)" * (len(self.codes) > _NAMES_SHOWN)
        return ", ".join(self.codes[:_NAMES_SHOWN]) + more

    def code(self, name: str) -> Code:
        """A member's, by its number too. A built-in one may be named in any of its spellings."""
        if name not in self.codes and name in map(str, range(len(self.codes))):
            name = self.codes[int(name)]
        code = next((own for own in self.own_codes if own.name == name), None)
        # 5G's message says more than a list of names would.
        with nullcontext() if name.lower().startswith("5g") else suppress(InputError):
            code = code or built_in_code(name)
        if code is None or code.name not in self.members:
            raise InputError(f"the family has no code {name}; choose from {self.listed}")
        return code

    def member(self, name: str | None, *, iterations: int | None = None) -> Design:
        """The design that decodes as the family's core does with this code and iteration limit."""
        if name is None:
            raise InputError(f"this file holds a family; give --code, one of {self.listed}")
        iterations = self.iterations if iterations is None else iterations
        limits.require_range("the iteration limit", iterations, 1, self.iterations)
        code = self.code(name)
        return self.shared.design(code, self.members[code.name].profile, iterations)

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
        widths = "decoder", "bits", "channel_bits", "internal_bits", "posterior_bits"
        keys = "iterations", "schedule", "fingerprint", "codes"
        figures = {key: getattr(self.shared, key) for key in widths}
        figures |= {key: getattr(self, key) for key in keys}
        return figures | {"family": self.name, "tables": len(self.shared.tables)}

    def save(self, path: PathLike) -> None:
        """Write its design file, as `save_family` does."""
        from .family_file import save_family  # That module imports this one.

        save_family(self, path)

    @cached_property
    def arithmetic(self) -> LayeredArithmetic:
        """That of the core, whose nodes serve every member."""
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
