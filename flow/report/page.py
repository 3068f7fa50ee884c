"""A comparison as one HTML page that needs no other file."""

import base64
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from ldpcgen.design.support.files import PathLike, write_atomically
from ldpcgen.evaluation.comparison import Comparison

from . import plots, text_tables

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff; margin: 2em auto;
       max-width: 84em; padding: 0 1em }
h2 { margin: 1.6em 0 .2em } p { color: #4a535e; margin: .2em 0 .8em } img { max-width: 100% }
.wide { overflow-x: auto } table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3em .7em; border-bottom: 1px solid #d8dde3; text-align: right }
td { white-space: nowrap }
th { vertical-align: bottom } tr > :nth-child(-n+2) { text-align: left }
"""


def write_comparison(comparison: Comparison, folder: PathLike) -> tuple[Path, Path]:
    """Write `compare.csv` and `compare.html`, and return their paths."""
    records = [row.summary() for row in comparison.rows]
    return (
        write_atomically(Path(folder) / "compare.csv", text_tables.as_csv(records)),
        write_atomically(Path(folder) / "compare.html", _page(comparison)),
    )


def _page(comparison: Comparison) -> str:
    codes = dict.fromkeys(
        f"{r.design.code.name} ({r.design.code.n}, {r.design.code.k})" for r in comparison.rows
    )
    title = "Decoders for " + ", ".join(codes)
    tools = {
        f"{row.synthesis.tool}, target {row.synthesis.target}"
        for row in comparison.rows
        if row.synthesis
    }
    channels = dict.fromkeys(row.design.channel.description for row in comparison.rows)
    measure = comparison.measure
    body = section(
        "Overview",
        "Bits a clock are information bits, when every iteration runs, "
        "with input and output at the default number of lanes. Throughput for area is "
        f"bits a clock divided by {text_tables.FIGURE_TITLES[comparison.size]}, times 1,000.",
        table(text_tables.overview(comparison)),
    ) + section(
        "Error rates",
        f"{'; '.join(channels)}. Bars are 95% intervals. "
        "An arrow is an upper bound: no error was seen."
        + " A dashed line is a lower estimate of the floor, and hollow where it has not converged."
        * any(row.floor for row in comparison.rows),
        image(plots.error_rate_figure(comparison), f"Frame error rate against {measure}"),
    )
    if tools:
        area = image(plots.area_figure(comparison), "Area by part")
        body += section("Area", f"By {', '.join(tools)}.", area)
        if comparison.has_trade_off:
            front = image(plots.pareto_figure(comparison), f"Area against the {measure} needed")
            note = "Lower and further left is better. Bars are 95% intervals."
            body += section(f"Area against {measure}", note, front)
    if len(counted := text_tables.operations(comparison)) > 1:
        body += section(
            "Counted and measured",
            "The counts are those of Table I in Mohr and Bauch, arXiv:2205.01503, for one node, "
            "with a table entry for each level of the channel value. "
            "The last column is that node alone, as the parallel architecture has it.",
            table(counted),
        )
    return page(title, body)


def page(title: str, body: str) -> str:
    title = escape(title)
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n"
    )


def section(name: str, note: str, content: str) -> str:
    return f"<h2>{name}</h2>\n<p>{escape(note)}</p>\n{content}\n"


def table(table: text_tables.TextTable) -> str:
    rows = (
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
        for tag, row in zip(["th", *["td"] * len(table)], table, strict=False)
    )
    return (
        '<div class="wide"><table>\n'
        + "".join(f"<tr>{row}</tr>\n" for row in rows)
        + "</table></div>"
    )


def image(figure: Figure, description: str) -> str:
    data = base64.b64encode(plots.rendered(figure, "svg")).decode()
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{data}">'
