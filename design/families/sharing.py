"""Groups a family's codes by base matrix, and builds the `Family` from what tuning chose."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..channels import channel_for
from ..codes.code import Code
from ..evolution.specification import Specification
from ..record.design import Design
from ..record.kinds import decoder_kind
from ..schedules import rules_of
from ..schedules.layered import channel_tables
from ..search.layered import degree_one_clip, row_groups
from ..standards.catalog import built_in_code, is_built_in
from ..standards.nr.codes import NR_FEWEST_ROWS
from ..support import limits
from ..support.errors import InputError
from ..support.jit import Ints
from ..support.records import Row
from .family import Family, Prototype
from .shared_tables import Profile, SharedTables, widths_of
from .sources import Codes

# Of the codes with one base matrix, the one nearest this size is simulated. Floors are highest in
# short codes, so a search for a low floor also looks at the one nearest the second size.
_SAMPLE_LIFTING, _FLOOR_LIFTING = 64, 16
# Each number of rows that is simulated is about this many times the last.
_ROW_RATIO = 1.4


@dataclass(frozen=True, eq=False)
class Choice:
    """The tuned settings of one code: the translation tables of its low-degree and high-degree
    check rows (`values`), and the received `amplitude` of one step of the channel quantizer."""

    code: Code
    snr_db: float
    amplitude: float
    values: tuple[Row, Row]
    own_groups: Ints | None = None

    @classmethod
    def of(cls, design: Design, shared: SharedTables) -> Self:
        degrees, tables = design.blocks.check_degrees, design.stages[0].variable.translation
        low, high = (design.check_classes[c] for c in (degrees.argmin(), degrees.argmax()))
        amplitude = design.amplitudes[0] / shared.channel_thresholds[0]
        return cls(design.code, design.snr_db, amplitude, (tables[low], tables[high]))

    def passed_to(self, code: Code) -> "Choice":
        """The same settings for another code. The best gain is about proportional to the rate."""
        return Choice(code, self.snr_db, self.amplitude * self.code.rate / code.rate, self.values)

    @property
    def groups(self) -> Ints:
        """For each block row, its index in `values`: 1 if its degree is high, else 0."""
        if self.own_groups is not None:
            return self.own_groups
        return row_groups(np.array([len(row) for row in self.code.blocks.rows]))

    def row_values(self, shared: SharedTables) -> list[Row]:
        """Each block row's translation table. Its top value exceeds the clipped channel value of
        a degree-1 bit. Rate matching erases such bits, so a row of them has 0 at level 0."""
        graph, blocks = self.code.graph, self.code.blocks
        at_degree_one = graph.variable_degrees[graph.edge_variable] == 1
        counts = np.bincount(blocks.row_of[graph.edge_check[at_degree_one]], None, len(blocks.rows))
        tables, is_min_sum = [], decoder_kind(shared.decoder).min_sum
        for group, degree_one_bits in zip(self.groups, counts, strict=True):
            table = list(self.values[group])
            if degree_one_bits and shared.lone_channel != shared.channel and not is_min_sum:
                table[-1] = max(table[-1], shared.lone_channel[-1] + 1)
            if degree_one_bits >= blocks.lifting:
                table[0] = 0
            tables.append(tuple(table))
        return tables

    def profile(self, shared: SharedTables) -> Profile:
        return Profile(
            design_ebn0=round(self.snr_db, 3),
            step=round(self.amplitude * channel_for(self.code).gain(self.snr_db), 6),
            layer_order=rules_of("layered").layer_order(self.code),
            row_tables=tuple(map(shared.tables.index, self.row_values(shared))),
        )

    def design(self, shared: SharedTables, iterations: int) -> Design:
        shared = with_tables_of([self], shared)
        return shared.design(self.code, self.profile(shared), iterations)


def shared_tables_of(design: Design) -> SharedTables:
    """What other codes can share with a layered design whose tables are static."""
    stage, thresholds = design.stages[0], design.channel_thresholds
    usual, degree_one = channel_tables(design)
    channel = tuple(usual.tolist())
    clip = degree_one_clip(Specification.of(design), int(design.tables.variables.thresholds.max()))
    clipped = tuple(min(value, max(clip, 1)) for value in channel)
    # Evenly spaced thresholds lie at half steps.
    digits = 1 if design.kind.has_zero or design.kind.min_sum else 6
    return SharedTables(
        **widths_of(design),
        channel_thresholds=tuple(round(each / thresholds[0] / 2, digits) for each in thresholds),
        channel=channel,
        lone_channel=tuple(degree_one.tolist()) if design.kind.min_sum else clipped,
        quantizer=stage.variable.quantizers[0],
        offset=stage.check.offset,
        tables=stage.variable.translation[:1],
    )


def with_tables_of(choices: Sequence[Choice], shared: SharedTables) -> SharedTables:
    tables = sorted({row for choice in choices for row in choice.row_values(shared)})
    return shared.model_copy(update={"tables": tuple(tables)})


@dataclass(frozen=True, eq=False)
class BaseMatrixGroup:
    """Codes of one base matrix, which become a `Prototype`. Only 5G's have `fewest_rows`."""

    codes: list[Code]
    fewest_rows: int | None = None
    lifting: int = _SAMPLE_LIFTING

    @cached_property
    def variants(self) -> list[Code]:
        """The code of the sampled lifting size, with each number of rows that it may have."""
        code = min(self.codes, key=lambda each: abs(each.blocks.lifting - self.lifting))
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

    @property
    def short_samples(self) -> list[Code]:
        """Each of the `samples` at a small lifting size."""
        return replace(self, lifting=_FLOOR_LIFTING).samples

    def prototype(self, choices: Sequence[Choice], shared: SharedTables) -> Prototype:
        """From the `choices` for the `samples`. A variant between two samples has their
        interpolated gain, and the tables of the longer one."""
        known = [choice.profile(shared) for choice in choices]
        counts = [profile.rows for profile in known]
        profiles = []
        for rows, code in enumerate(self.variants, counts[0]):
            ebn0 = round(float(np.interp(rows, counts, [p.design_ebn0 for p in known])), 6)
            step = round(float(np.interp(rows, counts, [p.step for p in known])), 6)
            tables = next(profile.row_tables for profile in known if profile.rows >= rows)[:rows]
            order = rules_of("layered").layer_order(code)
            profile = Profile(design_ebn0=ebn0, step=step, layer_order=order, row_tables=tables)
            profiles.append(profile)
        return Prototype(codes=tuple(code.name for code in self.codes), profiles=tuple(profiles))


def group_by_base_matrix(codes: Sequence[Code], *, has_rows: bool) -> list[BaseMatrixGroup]:
    """Group the codes that have single circulants in the same blocks, and the same unsent ones."""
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
    columns = []
    for bits in (code.punctured, code.shortened):
        columns.append(tuple(np.unique(code.blocks.column_of[list(bits)]).tolist()))
        if len(columns[-1]) * code.blocks.lifting != len(bits):
            raise InputError(
                f"{code.name} leaves out part of a block column, and a family's codes can leave "
                "out only whole ones; give the core zero or maximal LLRs for those bits"
            )
    return tuple(columns)


def family_of(
    codes: Codes,
    groups: list[BaseMatrixGroup],
    chosen: Mapping[str, Choice],
    shared: SharedTables,
    iterations: int,
) -> Family:
    """Build the family. `chosen` has a choice for each of the groups' `samples`, by its name."""
    limits.require_range("the number of iterations", iterations, 1, limits.MAX_ITERATIONS)
    choices = [[chosen[code.name] for code in each.samples] for each in groups]
    shared = with_tables_of([choice for each in choices for choice in each], shared)
    return Family(
        name=codes.name,
        iterations=iterations,
        arithmetic=shared,
        codes=tuple(code.name for code in codes.codes),
        prototypes=tuple(g.prototype(c, shared) for g, c in zip(groups, choices, strict=True)),
        own_codes=tuple(code for code in codes.codes if not is_built_in(code)),
    )
