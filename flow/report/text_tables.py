"""A comparison as rows of text, and as CSV."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from ldpcgen.design.codes.graph import commonest
from ldpcgen.evaluation.comparison import Comparison

from .operations import check_operations, variable_operations

# The heading, then the rows.
TextTable = list[list[str]]

FIGURE_TITLES = {
    "gate_equivalents": "gate equivalents",
    "area": "cell area",
    "luts": "LUTs",
    "flip_flops": "flip-flops",
    "carry_cells": "carry cells",
    "lut_rams": "LUT RAMs",
    "block_rams": "block RAMs",
    "depth": "depth",
    "delay_ns": "delay (ns)",
}


def number(value: Any) -> str:
    if value is None or isinstance(value, str):
        return value or "-"
    return f"{value:,.0f}" if value >= 100 or value == int(value) else f"{value:.3g}"


def overview(comparison: Comparison) -> TextTable:
    summaries = [row.summary() for row in comparison.rows]
    front = comparison.pareto_front()
    figures = {
        key: title for key, title in FIGURE_TITLES.items() if any(key in s for s in summaries)
    }
    figures |= {"ram_bits": "RAM bits"} if any(s["ram_bits"] for s in summaries) else {}
    figures |= {"message_wires": "message wires", "bits_per_clock": "bits a clock"}
    figures["throughput_for_area"] = "throughput for area"
    heading = ["design", "decoder", "architecture", f"dB for FER {comparison.target_fer:g}"]
    table = [[*heading, *figures.values(), "Pareto"]] + [
        [
            *(number(summary[key]) for key in ("name", "label", "arch")),
            "not reached" if row.ebn0 is None else f"{row.ebn0:.3f}",
            *(number(summary.get(key)) for key in figures),
            "yes" * any(row is member for member in front),
        ]
        for row, summary in zip(comparison.rows, summaries, strict=True)
    ]
    return table if comparison.has_trade_off else [line[:-1] for line in table]


def operations(comparison: Comparison) -> TextTable:
    """The paper's counts for the commonest nodes, beside their measured size."""
    table = [
        ["decoder", "node", "degree", "additions and comparisons", "translations", "table bits"]
    ]
    table[0].append(FIGURE_TITLES[comparison.size])
    for row in comparison.one_row_a_design():
        graph = row.design.code.graph
        for node, degrees, count in (
            ("check", graph.check_degrees, check_operations),
            ("variable", graph.variable_degrees, variable_operations),
        ):
            if row.synthesis and row.synthesis.node_form == "parallel":
                degree = int(degrees[commonest(degrees)])
                counts = count(row.design, degree) or (None,) * 3
                size = getattr(row.synthesis, f"{node}_node")[comparison.size]
                table.append([row.design.label, node, *map(number, (degree, *counts, size))])
    return table


def as_csv(records: Sequence[dict[str, Any]]) -> str:
    def inert(value: Any) -> Any:
        # A spreadsheet would run a name that begins like a formula.
        formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if formula else value

    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for record in records for key in record)))
    writer.writeheader()
    writer.writerows({key: inert(value) for key, value in record.items()} for record in records)
    return text.getvalue()


def as_markdown(table: TextTable) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in table]
    return "\n".join([lines[0], "|" + "---|" * len(table[0]), *lines[1:], ""])
