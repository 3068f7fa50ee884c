"""The paper's count of operations for one node (Mohr and Bauch, Table I)."""

from typing import NamedTuple

from ldpcgen.design import Design
from ldpcgen.design.codes.graph import commonest
from ldpcgen.evaluation.rows import Comparison
from ldpcgen.report.text_tables import FIGURE_TITLES, TextTable, number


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


def operations(comparison: Comparison) -> TextTable:
    """The paper's operation counts for the commonest nodes, beside their measured size."""
    heading = "decoder", "node", "degree", "additions and comparisons", "translations", "table bits"
    table = [[*heading, FIGURE_TITLES[comparison.size]]]
    for row in comparison.one_row_a_design():
        area, graph = row.synthesis, row.design.code.graph
        if area and area.node_form == "parallel":
            for node, degrees, count, figures in (
                ("check", graph.check_degrees, check_operations, area.check_node),
                ("variable", graph.variable_degrees, variable_operations, area.variable_node),
            ):
                degree = int(degrees[commonest(degrees)])
                counts = count(row.design, degree) or (None, None, None)
                cells = map(number, (degree, *counts, figures[comparison.size]))
                table.append([row.design.label, node, *cells])
    return table
