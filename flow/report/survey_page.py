"""A family's survey as a table, a CSV file and one HTML page."""

from pathlib import Path

from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ldpcgen.design.support.files import PathLike, write_atomically
from ldpcgen.evaluation.family_comparison import Survey

from . import plots
from .page import image, page, section, table
from .text_tables import FIGURE_TITLES, TextTable, as_csv, number

# More curves than this are told apart by the colour of their rate.
_MOST_LABELS = 12


def write_survey(survey: Survey, folder: PathLike) -> tuple[Path, Path]:
    """Write `compare.csv` and `compare.html`, and return their paths."""
    family, area = survey.family, survey.synthesis
    figures = {key: title for key, title in FIGURE_TITLES.items() if key in (area.decoder or {})}
    sizes = [number((area.decoder or {})[key]) for key in figures]
    body = section(
        "The core",
        f"By {area.tool}, target {area.target}.",
        table(
            [
                ["decoder", "architecture", *figures.values(), "RAM bits"],
                [family.label, survey.architecture, *sizes, number(area.ram_bits)],
            ]
        ),
    )
    body += section(
        "Codes",
        f"Latency, period and information bits a clock are for all {family.iterations} iterations. "
        "A frame that ends sooner saves a pass for each. The mean is that near the listed Eb/N0.",
        table(members_table(survey)),
    )
    body += section(
        "Error rates",
        f"{family.member(family.codes[0]).channel.description}.",
        image(_curves(survey), "Frame error rate against Eb/N0"),
    )
    return (
        write_atomically(Path(folder) / "compare.csv", as_csv(survey.rows)),
        write_atomically(Path(folder) / "compare.html", page(f"One core for {family.name}", body)),
    )


def members_table(survey: Survey) -> TextTable:
    heading = ["code", "n", "k", "rate", "Z", f"dB for FER {survey.target_fer:g}"]
    heading += ["mean iterations", "clocks a pass", "latency", "period", "bits a clock"]
    rows = (
        row | {"ebn0": "not reached" if row["ebn0"] is None else f"{row['ebn0']:.2f}"}
        for row in survey.rows
    )
    return [heading, *([*map(number, row.values())] for row in rows)]


def _curves(survey: Survey) -> Figure:
    figure, axes = plots.new_axes("Eb/N0 (dB)", "frame error rate")
    axes.axhline(survey.target_fer, color="gray", linestyle=":", linewidth=1)
    pairs = list(zip(survey.rows, survey.curves, strict=True))
    if len(pairs) <= _MOST_LABELS:
        for index, (row, points) in enumerate(pairs):
            plots.draw_curve(axes, points, row["code"], index)
        figure.legend(loc="outside right upper", fontsize=8)
        return figure
    colours = ScalarMappable(Normalize(0, 1), colormaps["turbo"])
    for row, points in pairs:
        seen = [point for point in points if not point.upper_bound]
        colour = colours.to_rgba(row["rate"])
        axes.semilogy([p.ebn0 for p in seen], [p.fer for p in seen], color=colour, linewidth=0.8)
    figure.colorbar(colours, ax=axes, label="rate")
    return figure
