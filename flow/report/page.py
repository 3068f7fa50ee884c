"""A comparison as a CSV file, and as one HTML page that needs no other file."""

import base64
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ldpcgen.design.support.files import PathLike, write_atomically
from ldpcgen.evaluation.rows import Comparison, Survey

from . import plots, text_tables
from .text_tables import FIGURE_TITLES, number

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
    body = ""
    if comparison.requirements:
        body = _section("Requirements", "Each beside its measure.", _table(comparison.requirements))
    if comparison.family:
        return _write_survey(Survey.of(comparison), folder, body)
    rows, measure = comparison.rows, comparison.measure
    body += _section(
        "Overview",
        "Bits a clock are information bits, when every iteration runs, "
        "with the streams at their full rate. Throughput for area is "
        f"bits a clock divided by {FIGURE_TITLES[comparison.size]}, times 1,000. The means are "
        f"with early termination, near the listed {measure}."
        + _outer_code_note([row.further_figures() for row in rows]),
        _table(text_tables.overview(comparison)),
    )
    note = "; ".join(dict.fromkeys(row.design.channel.description for row in rows))
    note += ". Bars are 95% intervals. An arrow is an upper bound: no error was seen."
    if any(row.floor for row in rows):
        note += " A dashed line is a lower estimate of the floor,"
        note += " and hollow where it has not converged."
    curves = _image(plots.error_rate_figure(comparison), f"Frame error rate against {measure}")
    body += _section("Error rates", f"{note} {comparison.remark}".strip(), curves)
    if tools := {f"{r.synthesis.tool}, target {r.synthesis.target}" for r in rows if r.synthesis}:
        area = _image(plots.area_figure(comparison), "Area by part")
        body += _section("Area", f"By {', '.join(tools)}.", area)
    if comparison.has_trade_off:
        front = _image(plots.pareto_figure(comparison), f"Area against the {measure} needed")
        note = "Lower and further left is better. Bars are 95% intervals."
        body += _section(f"Area against {measure}", note, front)
    codes = (row.design.code for row in rows)
    names = dict.fromkeys(f"{code.name} ({code.n}, {code.k})" for code in codes)
    title = f"Decoders for {', '.join(names)}"
    return _write(folder, [row.summary() for row in rows], title, body)


def write_survey(survey: Survey, folder: PathLike) -> tuple[Path, Path]:
    """Write a family's `compare.csv` and `compare.html`, and return their paths."""
    return _write_survey(survey, folder, "")


def _write_survey(survey: Survey, folder: PathLike, body: str) -> tuple[Path, Path]:
    family, area = survey.family, survey.synthesis
    core = {"decoder": family.label, "architecture": survey.architecture}
    sizes = area.decoder or {}
    core |= {title: number(sizes[key]) for key, title in FIGURE_TITLES.items() if key in sizes}
    core["RAM bits"] = number(area.ram_bits)
    tool = f"By {area.tool}, target {area.target}."
    body += _section("The core", tool, _table([list(core), list(core.values())]))
    body += _section(
        "Codes",
        f"Latency, period and information bits a clock are for all {family.iterations} iterations. "
        "A frame that ends sooner saves a pass for each. The means are with early termination, "
        f"near the listed Eb/N0.{_outer_code_note(survey.rows)}",
        _table(text_tables.members_table(survey)),
    )
    curves = _image(plots.family_figure(survey), "Frame error rate against Eb/N0")
    note = f"{family.member(family.codes[0]).channel.description}. {survey.remark}"
    body += _section("Error rates", note.strip(), curves)
    return _write(folder, survey.rows, f"One core for {family.name}", body)


def _outer_code_note(rows: Sequence[dict[str, Any]]) -> str:
    if not any("outer_errors" in row for row in rows):
        return ""
    note = " A frame is lost only with more wrong bits than its outer code mends."
    return f"{note} Es/N0 is for QPSK." if any("esn0" in row for row in rows) else note


def _write(
    folder: PathLike, records: Sequence[dict[str, Any]], title: str, body: str
) -> tuple[Path, Path]:
    page = (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>\n</head>\n"
        f"<body>\n<h1>{escape(title)}</h1>\n{body}</body>\n</html>\n"
    )
    table = write_atomically(Path(folder) / "compare.csv", text_tables.as_csv(records))
    return table, write_atomically(Path(folder) / "compare.html", page)


def _section(name: str, note: str, content: str) -> str:
    return f"<h2>{name}</h2>\n<p>{escape(note)}</p>\n{content}\n"


def _table(table: Sequence[Sequence[str]]) -> str:
    html = ""
    for index, row in enumerate(table):
        tag = "td" if index else "th"
        html += "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>\n"
    return f'<div class="wide"><table>\n{html}</table></div>'


def _image(figure: Figure, description: str) -> str:
    data = base64.b64encode(plots.rendered(figure, "svg")).decode()
    return f'<img alt="{description}" src="data:image/svg+xml;base64,{data}">'
