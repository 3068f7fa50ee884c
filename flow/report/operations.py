"""The paper's count of operations for one node (Mohr and Bauch, Table I)."""

from typing import NamedTuple

from ldpcgen.design import Design


class Operations(NamedTuple):
    """Additions and comparisons, translations, and bits of table for each iteration."""

    arithmetic: int
    translations: int
    table_bits: int


def check_operations(design: Design, degree: int) -> Operations:
    check, internal = design.kind.check, design.internal_bits
    if check.translates and not check.uniform:
        table = (internal + _sum_bits(design, degree) - 1) * design.levels
        return Operations((design.bits + 1) * degree - 2, degree, table)
    if check.translates:
        return Operations(2 * degree - 2, degree, internal * design.levels)
    comparisons = degree + (degree - 1).bit_length() - 2
    return Operations(comparisons + 2 if check.has_offset else comparisons, 0, 0)


def variable_operations(design: Design, degree: int) -> Operations | None:
    """None for `lut` nodes, which the table leaves out."""
    internal = design.internal_bits
    if design.kind.variable.has_trees:
        return None
    if design.kind.min_sum:
        return Operations(2 * degree - 1, 0, 0)
    table = (internal - 1) * (design.levels + design.channel_levels)
    if not design.kind.variable.uniform:
        table += (_sum_bits(design, degree + 1) - 1) * design.levels
        return Operations((design.bits + 1) * degree - 1, degree + 1, table)
    return Operations(2 * degree - 1, degree + 1, table)


def _sum_bits(design: Design, terms: int) -> int:
    return design.internal_bits + (terms - 1).bit_length()
