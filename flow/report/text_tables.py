"""A comparison as rows of text, and as CSV."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from ldpcgen.evaluation.rows import Comparison, Survey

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


def _further_titles(rows: Sequence[dict[str, Any]]) -> dict[str, str]:
    titles = {"mean_iterations": "mean iterations", "mean_bits_per_clock": "mean bits a clock"}
    titles |= {"outer_errors": "outer code mends", "esn0": "Es/N0 (dB)"}
    return {key: title for key, title in titles.items() if any(key in row for row in rows)}


def overview(comparison: Comparison) -> TextTable:
    summaries = [row.summary() for row in comparison.rows]
    front = comparison.pareto_front()
    figures = {
        key: title for key, title in FIGURE_TITLES.items() if any(key in s for s in summaries)
    }
    if any(summary["ram_bits"] for summary in summaries):
        figures["ram_bits"] = "RAM bits"
    figures |= {"message_wires": "message wires", "bits_per_clock": "bits a clock"}
    figures |= _further_titles(summaries) | {"throughput_for_area": "throughput for area"}
    heading = ["design", "decoder", "architecture", f"dB for FER {comparison.target_fer:g}"]
    table = [[*heading, *figures.values(), "Pareto"]] + [
        [
            *(number(summary[key]) for key in ("name", "label", "arch")),
            "not reached" if row.ebn0 is None else f"{row.ebn0:.3f}",
            *(number(summary.get(key)) for key in figures),
            "yes" if any(row is best for best in front) else "",
        ]
        for row, summary in zip(comparison.rows, summaries, strict=True)
    ]
    return table if comparison.has_trade_off else [line[:-1] for line in table]


def members_table(survey: Survey) -> TextTable:
    titles = {"code": "code", "n": "n", "k": "k", "rate": "rate", "lifting": "Z"}
    titles |= {"ebn0": f"dB for FER {survey.target_fer:g}", "clocks_a_pass": "clocks a pass"}
    titles |= {"latency": "latency", "period": "period", "bits_per_clock": "bits a clock"}
    titles |= _further_titles(survey.rows)
    table = [list(titles.values())]
    for row in survey.rows:
        cells = row | {"ebn0": "not reached" if row["ebn0"] is None else f"{row['ebn0']:.2f}"}
        table.append([number(cells.get(key)) for key in titles])
    return table


def as_csv(records: Sequence[dict[str, Any]]) -> str:
    def escaped(value: Any) -> Any:
        # A spreadsheet would run a name that begins like a formula.
        formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if formula else value

    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for record in records for key in record)))
    writer.writeheader()
    writer.writerows({key: escaped(value) for key, value in record.items()} for record in records)
    return text.getvalue()
