"""Which codes of a family can be treated alike, and how a choice passes from one to another."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..channels import channel_for
from ..codes.code import Code
from ..evolution.specification import Specification
from ..record.design import Design
from ..schedules import rules_of
from ..schedules.layered import channel_tables
from ..search.layered import heavy, lone_clip
from ..standards.catalog import built_in_code
from ..standards.nr.codes import NR_FEWEST_ROWS
from ..support import limits
from ..support.errors import InputError
from ..support.jit import Ints
from ..support.records import Row
from .family import Family, Prototype
from .shared_tables import Profile, SharedTables
from .sources import Codes

# Of the codes with one base matrix, the one nearest this size is simulated.
_SAMPLE_LIFTING = 64
# Each number of rows that is simulated is about this many times the last.
_ROW_RATIO = 1.4


@dataclass(frozen=True, eq=False)
class Choice:
    """What is chosen for one code: `values` for its light rows and for its heavy ones, and the
    `amplitude` that a step of the channel stands for."""

    code: Code
    snr_db: float
    amplitude: float
    values: tuple[Row, Row]

    @classmethod
    def of(cls, design: Design, shared: SharedTables) -> Self:
        degrees, tables = design.blocks.check_degrees, design.stages[0].variable.translation
        light, heaviest = (design.check_classes[c] for c in (degrees.argmin(), degrees.argmax()))
        amplitude = design.amplitudes[0] / shared.channel_thresholds[0]
        return cls(design.code, design.snr_db, amplitude, (tables[light], tables[heaviest]))

    def passed_to(self, code: Code) -> "Choice":
        """The best gain is about proportional to the rate."""
        return Choice(code, self.snr_db, self.amplitude * self.code.rate / code.rate, self.values)

    @property
    def groups(self) -> Ints:
        """For each block row, 1 if it is heavy."""
        return heavy(np.array([len(row) for row in self.code.blocks.rows]))

    def row_values(self, shared: SharedTables) -> list[Row]:
        """By block row. A check can always overrule a bit of degree 1 that is clipped. Rate
        matching leaves such bits out, and their checks must then say nothing."""
        graph, blocks, found = self.code.graph, self.code.blocks, []
        is_lone = graph.variable_degrees[graph.edge_variable] == 1
        counts = np.bincount(blocks.row_of[graph.edge_check[is_lone]], None, len(blocks.rows))
        least = (shared.lone_channel[-1] + 1) * (shared.lone_channel != shared.channel)
        for group, lone in zip(self.groups, counts, strict=True):
            first, *rest = self.values[group]
            rest[-1] = max(rest[-1], least * bool(lone))
            found.append((first * int(lone < blocks.lifting), *rest))
        return found

    def profile(self, shared: SharedTables) -> Profile:
        return Profile(
            design_ebn0=round(self.snr_db, 3),
            step=round(self.amplitude * channel_for(self.code).gain(self.snr_db), 6),
            layer_order=rules_of("layered").layer_order(self.code),
            row_tables=tuple(map(shared.tables.index, self.row_values(shared))),
        )

    def design(self, shared: SharedTables, iterations: int) -> Design:
        own = with_tables_of([self], shared)
        return own.design(self.code, self.profile(own), iterations)


def shared_tables_of(design: Design) -> SharedTables:
    """What other codes can share with a layered design whose tables are static."""
    stage, thresholds = design.stages[0], design.channel_thresholds
    channel = tuple(channel_tables(design)[0].tolist())
    clip = lone_clip(Specification.of(design), int(design.tables.variables.thresholds.max()))
    is_even = design.kind.has_zero or design.kind.min_sum
    widths = "decoder", "bits", "channel_bits", "internal_bits", "posterior_bits"
    return SharedTables(
        **{name: getattr(design, name) for name in widths},
        channel_thresholds=tuple(
            round(each / thresholds[0] / 2, 1 if is_even else 6) for each in thresholds
        ),
        channel=channel,
        lone_channel=channel
        if design.kind.min_sum
        else tuple(min(value, max(clip, 1)) for value in channel),
        quantizer=stage.variable.quantizers[0],
        offset=stage.check.offset,
        tables=stage.variable.translation[:1],
    )


def with_tables_of(choices: Sequence[Choice], shared: SharedTables) -> SharedTables:
    tables = sorted({row for choice in choices for row in choice.row_values(shared)})
    return shared.model_copy(update={"tables": tuple(tables)})


@dataclass(frozen=True, eq=False)
class BaseMatrixGroup:
    """Codes that become a prototype. With `fewest_rows` they are 5G's, and may lose rows."""

    codes: list[Code]
    fewest_rows: int | None = None

    @cached_property
    def variants(self) -> list[Code]:
        """One code for each profile."""
        code = min(self.codes, key=lambda each: abs(each.blocks.lifting - _SAMPLE_LIFTING))
        if self.fewest_rows is None:
            return [code]
        counts = range(self.fewest_rows, len(code.blocks.rows) + 1)
        return [built_in_code(f"{code.name}-rows{rows}") or code for rows in counts]

    @property
    def samples(self) -> list[Code]:
        """The variants that are simulated: the first, the last, and some between."""
        first = self.fewest_rows or 1
        last = first + len(self.variants) - 1
        count = round(np.log(last / first) / np.log(_ROW_RATIO)) + 1
        rows = np.unique(np.geomspace(first, last, count).round().astype(int))
        return [self.variants[each - first] for each in rows]

    def prototype(self, choices: Sequence[Choice], shared: SharedTables) -> Prototype:
        """From those of the `samples`. A variant between two has the tables of the longer one."""
        known = [choice.profile(shared) for choice in choices]
        profiles, counts = [], [profile.rows for profile in known]
        for rows, code in enumerate(self.variants, counts[0]):
            between = {
                name: round(float(np.interp(rows, counts, [getattr(p, name) for p in known])), 6)
                for name in ("design_ebn0", "step")
            }
            tables = next(profile.row_tables for profile in known if profile.rows >= rows)
            order = rules_of("layered").layer_order(code)
            profiles.append(Profile(**between, layer_order=order, row_tables=tables[:rows]))
        return Prototype(codes=tuple(code.name for code in self.codes), profiles=tuple(profiles))


def group_by_base_matrix(codes: Sequence[Code], *, has_rows: bool) -> list[BaseMatrixGroup]:
    """Codes are kin if they have ones in the same blocks, one shift each, and send the same."""
    groups: dict[object, list[Code]] = {}
    for code in codes:
        if code.blocks.lifting == 1:
            raise InputError(f"{code.name} is not quasi-cyclic, as a family's codes must be")
        rows = tuple(tuple(column for column, _ in row) for row in code.blocks.rows)
        unsent = unsent_columns(code)
        is_plain = code.blocks.step == 1 and all(len(set(row)) == len(row) for row in rows)
        groups.setdefault((rows, unsent) if is_plain else code.name, []).append(code)
    return [BaseMatrixGroup(each, NR_FEWEST_ROWS if has_rows else None) for each in groups.values()]


def unsent_columns(code: Code) -> tuple[Row, ...]:
    """The block columns that are punctured, and those that are shortened."""
    found = []
    for bits in (code.punctured, code.shortened):
        found.append(tuple(np.unique(code.blocks.column_of[list(bits)]).tolist()))
        if len(found[-1]) * code.blocks.lifting != len(bits):
            raise InputError(
                f"{code.name} leaves out part of a block column, and a family's codes can leave "
                "out only whole ones; give the core zero LLRs or sure zeros for those bits"
            )
    return tuple(found)


def family_of(
    codes: Codes,
    kin: list[BaseMatrixGroup],
    chosen: Mapping[str, Choice],
    shared: SharedTables,
    iterations: int,
) -> Family:
    """`chosen` is by the names of the kin's samples."""
    limits.require_range("the number of iterations", iterations, 1, limits.MAX_ITERATIONS)
    choices = [[chosen[code.name] for code in each.samples] for each in kin]
    shared = with_tables_of([choice for each in choices for choice in each], shared)
    return Family(
        name=codes.name,
        iterations=iterations,
        arithmetic=shared,
        codes=tuple(code.name for code in codes.codes),
        prototypes=tuple(k.prototype(c, shared) for k, c in zip(kin, choices, strict=True)),
        own_codes=codes.own,
    )
