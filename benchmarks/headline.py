"""Two and three bits against tuned 4-bit offset min-sum, down to FER 1e-7.

python benchmarks/headline.py [CODE]
"""

import sys
from dataclasses import replace

from kept import FOLDER, candidate, curve, show
from matplotlib.figure import Figure

from ldpcgen import Code, compare, load_code
from ldpcgen.design.support.files import write_atomically
from ldpcgen.evaluation.rows import Row
from ldpcgen.report.plots import draw_curve, rendered
from ldpcgen.sim.montecarlo.error_rates import required_ebn0

POINTS = [3.6, 3.8, *(round(4 + step / 10, 1) for step in range(10))]
NAMES = "4-bit oms", "4-bit oms,\n5-bit channel", "3-bit,\n5-bit channel", "2-bit,\n5-bit channel"


def measure(code: Code) -> list[Row]:
    """In the order of `NAMES`."""
    lowest = [
        (candidate(code, "oms", 4, tuned=True), 1e-6),
        (candidate(code, "oms", 4, channel_bits=5, tuned=True), 1e-6),
        (candidate(code, "min-uniform", 3, channel_bits=5, static=True), 1.5e-7),
        (candidate(code, "min-uniform", 2, channel_bits=5, static=True), 1.5e-7),
    ]
    curves = [(each, curve(each, POINTS, fer)) for each, fer in lowest]
    return [replace(compare([each]).rows[0], points=points) for each, points in curves]


def plot(rows: list[Row]) -> Figure:
    figure = Figure((10, 4.2), layout="constrained")
    curves, bars = figure.subplots(1, 2, width_ratios=(5, 4))
    for index, (row, name) in enumerate(zip(rows, NAMES, strict=True)):
        draw_curve(curves, row.points, name, index)
    curves.set(
        xlabel="Eb/N0 (dB)", ylabel="frame error rate", title="(2048, 1723) code, 10 iterations"
    )
    curves.grid(alpha=0.3)
    curves.legend()
    colours = [f"C{index}" for index in range(len(rows))]
    bars.bar_label(
        bars.bar(NAMES, [row.size / 1e6 for row in rows], 0.6, color=colours), fmt="%.2f"
    )
    bars.set(ylabel="million gate equivalents", title="Whole parallel decoder")
    return figure


def main() -> None:
    rows = measure(load_code(sys.argv[1] if sys.argv[1:] else "rs-2048-1723"))
    table = [["", *(row.design.label for row in rows)]]
    cells = [{p.ebn0: f"{p.fer:.1e} ({p.frame_errors})" for p in row.points} for row in rows]
    for ebn0 in sorted(set().union(*cells)):
        table.append([f"FER at {ebn0:g} dB", *(each.get(ebn0, "") for each in cells)])
    for target in (1e-3, 1e-6):
        needed = (required_ebn0(row.points, target) for row in rows)
        table.append(
            [f"dB for FER {target:.0e}", *(f"{each:.3f}" if each else "-" for each in needed)]
        )
    for key in ("gate_equivalents", "depth", "message_wires"):
        table.append([key.replace("_", " "), *(f"{row.summary()[key]:,.0f}" for row in rows)])
    show(table)
    print("Wrote", write_atomically(FOLDER / "headline.png", rendered(plot(rows), "png")))


if __name__ == "__main__":
    main()
