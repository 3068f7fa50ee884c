"""Figures, drawn without a screen."""

import io
from collections.abc import Sequence
from textwrap import fill
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from ldpcgen.design.support.wording import plural
from ldpcgen.evaluation.comparison import MOST_LABELLED_CURVES
from ldpcgen.evaluation.rows import Comparison, Row, Survey
from ldpcgen.sim.floor.estimate import FloorPoint
from ldpcgen.sim.montecarlo.error_rates import Point

from .text_tables import FIGURE_TITLES

_MARKERS, _SHORT_LABEL = "osD^vP*Xph<>", 45
_PARTS = {
    "check_node": "check nodes",
    "variable_node": "variable nodes",
    "registers": "registers",
    "tables": "tables",
    "memories": "RAM",
    "shifters": "shifters",
    "other": "syndrome and control",
}


def style(index: int, **changes: Any) -> dict[str, Any]:
    marker = _MARKERS[index % len(_MARKERS)]
    return {"color": f"C{index % 10}", "marker": marker, "markersize": 5, **changes}


def literal(text: str) -> str:
    """A user's text, which matplotlib must neither typeset as mathematics nor hide."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    escaped = printable.replace("$", r"\$")
    return f" {escaped}" if text.startswith("_") else escaped


def new_axes(x: str, y: str, *, height: float = 4.8) -> tuple[Figure, Axes]:
    figure = Figure((9.0, height), layout="constrained")
    axes = figure.subplots()
    axes.set(xlabel=x, ylabel=y, axisbelow=True)
    axes.grid(alpha=0.3)
    return figure, axes


def rendered(figure: Figure, form: str) -> bytes:
    """The same figure gives the same bytes."""
    content = io.BytesIO()
    no_metadata = {
        "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
        "png": {"Software": None},
    }
    with matplotlib.rc_context({"svg.hashsalt": "ldpcgen"}):
        figure.savefig(content, format=form, dpi=110, metadata=no_metadata[form])
    return content.getvalue()


def draw_curve(
    axes: Axes,
    points: Sequence[Point],
    label: str,
    index: int,
    rate: str = "fer",
    *,
    marked: bool = True,
) -> None:
    """Rates with their intervals. A point without errors is an arrow down from its bound."""
    measured = [point for point in points if not point.upper_bound]
    look = style(index) if marked else style(index, marker="")
    x = [point.ebn0 for point in measured]
    intervals = [p.fer_interval if rate == "fer" else p.ber_interval for p in measured]
    axes.plot(x, [getattr(p, rate) for p in measured], label=literal(label), linewidth=1.2, **look)
    lows, highs = [low for low, _ in intervals], [high for _, high in intervals]
    axes.vlines(x, lows, highs, color=look["color"], linewidth=1)
    for bound in (point for point in points if point.upper_bound):
        axes.plot(bound.ebn0, bound.fer, marker=r"$\downarrow$", markersize=10, color=look["color"])
    axes.set_yscale("log")


def draw_floor(axes: Axes, points: Sequence[FloorPoint], index: int) -> None:
    """An estimated floor, as a dashed line. A point that has not converged is hollow."""
    colour = style(index)["color"]
    axes.plot([p.ebn0 for p in points], [p.fer for p in points], "--", color=colour, linewidth=1.2)
    for point in points:
        fill = colour if point.converged else "white"
        axes.plot(point.ebn0, point.fer, **style(index, markersize=4, markerfacecolor=fill))
        axes.vlines(point.ebn0, *point.fer_interval, color=colour, linewidth=1)


def draw_sum_product(axes: Axes, points: Sequence[Point], label: str, colour: str) -> None:
    fers = {point.ebn0: point.fer for point in points if not point.upper_bound}
    axes.plot([*fers], [*fers.values()], "-.", color=colour, linewidth=1, label=label)
    for point in (point for point in points if not point.upper_bound):
        axes.vlines(point.ebn0, *point.fer_interval, color=colour, linewidth=0.6)


def add_legend(figure: Figure) -> None:
    """Beside the axes, or below them if the labels would leave them too little room."""
    labels = figure.axes[0].get_legend_handles_labels()[1]
    if max(map(len, labels)) <= _SHORT_LABEL:
        figure.legend(loc="outside right upper", fontsize=8)
    else:
        figure.set_figheight(figure.get_figheight() + 0.18 * len(labels))
        figure.legend(loc="outside lower center", fontsize=8)


def fer_title(outer_errors: int) -> str:
    return "frame error rate after the outer code" if outer_errors else "frame error rate"


def titles(rows: Sequence[Row]) -> list[str]:
    """The shortest names that tell rows apart."""
    several = len({row.hardware.label for row in rows if row.hardware}) > 1
    ends = [f", {row.hardware.label}" if several and row.hardware else "" for row in rows]
    names = [row.design.label + end for row, end in zip(rows, ends, strict=True)]
    return [
        f"{name} ({row.name})" if names.count(name) > 1 else name
        for name, row in zip(names, rows, strict=True)
    ]


def error_rate_figure(comparison: Comparison) -> Figure:
    rows = comparison.one_row_a_design()
    figure, axes = new_axes(f"{comparison.measure} (dB)", fer_title(rows[0].outer_errors))
    for index, (row, title) in enumerate(zip(rows, titles(rows), strict=True)):
        draw_curve(axes, row.points, title, index)
        draw_floor(axes, row.floor, index)
    references = {row.sum_product: (index, row.design) for index, row in enumerate(rows)}
    references.pop((), None)
    given = {(r.design.schedule, r.design.iterations) for r in rows if not r.design.kind.quantized}
    for points, (index, design) in references.items():
        if (design.schedule, design.iterations) in given:
            continue
        label = f"sum-product, {design.schedule}, {plural(design.iterations, 'iteration')}"
        draw_sum_product(axes, points, label, style(index)["color"] if len(references) > 1 else "k")
    axes.axhline(comparison.target_fer, color="gray", linestyle=":", linewidth=1)
    add_legend(figure)
    return figure


def family_figure(survey: Survey) -> Figure:
    figure, axes = new_axes("Eb/N0 (dB)", fer_title(survey.rows[0].get("outer_errors", 0)))
    axes.axhline(survey.target_fer, color="gray", linestyle=":", linewidth=1)
    curves = list(zip(survey.rows, survey.curves, strict=True))
    if len(curves) <= MOST_LABELLED_CURVES:
        for index, (row, points) in enumerate(curves):
            draw_curve(axes, points, row["code"], index)
        for index, points in enumerate(survey.sum_product):
            draw_sum_product(axes, points, "" if index else "sum-product", style(index)["color"])
        add_legend(figure)
        return figure
    colours = ScalarMappable(Normalize(0, 1), matplotlib.colormaps["turbo"])
    for row, points in curves:
        fers = {point.ebn0: point.fer for point in points if not point.upper_bound}
        axes.semilogy([*fers], [*fers.values()], color=colours.to_rgba(row["rate"]), linewidth=0.8)
    figure.colorbar(colours, ax=axes, label="rate")
    return figure


def area_figure(comparison: Comparison) -> Figure:
    rows = [row for row in comparison.rows if row.synthesis]
    figure, axes = new_axes(FIGURE_TITLES[comparison.size], "", height=1.4 + 0.32 * len(rows))
    splits = [row.synthesis.parts or {} for row in rows if row.synthesis]
    left = [0.0] * len(rows)
    for index, (part, title) in enumerate(_PARTS.items()):
        sizes = [split.get(part, 0) for split in splits]
        if part == "other":
            sizes = [(row.size or 0) - so_far for row, so_far in zip(rows, left, strict=True)]
        if any(sizes):
            axes.barh(range(len(rows)), sizes, left=left, label=title, color=f"C{index}")
        left = [so_far + size for so_far, size in zip(left, sizes, strict=True)]
    labels = [fill(literal(title), _SHORT_LABEL + 10) for title in titles(rows)]
    axes.set_yticks(range(len(rows)), labels, fontsize=8)
    axes.invert_yaxis()
    axes.set_xlim(0, 1.03 * max(left))
    axes.xaxis.set_major_formatter(EngFormatter())
    figure.legend(loc="outside upper center", ncols=len(_PARTS), fontsize=8)
    return figure


def pareto_figure(comparison: Comparison) -> Figure:
    x_label = f"{comparison.measure} (dB) for FER {comparison.target_fer:g}"
    figure, axes = new_axes(x_label, FIGURE_TITLES[comparison.size])
    rows, front = comparison.rows, comparison.pareto_front()
    corners = [row.ebn0 or 0 for row in front], [row.size or 0 for row in front]
    axes.step(*corners, where="pre", color="gray", linewidth=1, label="Pareto front")
    for index, (row, title) in enumerate(zip(rows, titles(rows), strict=True)):
        if row.ebn0 is not None and row.size is not None:
            look = style(index, markersize=8, linestyle="")
            axes.plot(row.ebn0, row.size, label=literal(title), **look)
            axes.hlines(row.size, row.ebn0 - row.margin, row.ebn0 + row.margin, look["color"])
    sizes = [row.size for row in rows if row.size]
    if max(sizes) > 8 * min(sizes):
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_ylim(0, 1.08 * max(sizes))
    axes.yaxis.set_major_formatter(EngFormatter())
    add_legend(figure)
    return figure
