"""Layered decoders against offset min-sum, and against flooding.

python benchmarks/layered.py table | nr | curves | posteriors
"""

import sys

from kept import FOLDER, candidate, curve, show
from matplotlib.figure import Figure

from ldpcgen import Candidate, Design, Hardware, compare, load_code, place_and_route, simulate
from ldpcgen.design.support.files import write_atomically
from ldpcgen.evaluation.rows import Row
from ldpcgen.report.plots import draw_curve, rendered
from ldpcgen.report.text_tables import number
from ldpcgen.sim.montecarlo.error_rates import required_ebn0

WIFI, NR1, NR2 = "802.11n-1944-r56", "5g-bg1-z64-rows24", "5g-bg2-z64"
FOLDED = Hardware(arch="folded")


def three_bit(code: str, iterations: int, posterior_bits: int | None = None) -> Candidate:
    options = {"channel_bits": 5, "static": True, "posterior_bits": posterior_bits}
    return candidate(
        load_code(code), "min-uniform", 3, schedule="layered", iterations=iterations, **options
    )


def wifi_rows() -> tuple[Row, ...]:
    """The 3-bit decoder, then `oms` of 4, 5 and 6 bits."""
    options = {"schedule": "layered", "iterations": 5, "tuned": True}
    baselines = [candidate(load_code(WIFI), "oms", bits, **options) for bits in (4, 5, 6)]
    return compare([three_bit(WIFI, 5), *baselines], target="xilinx", errors=1000).rows


def table() -> None:
    rows, keys = wifi_rows(), ("luts", "flip_flops", "ram_bits", "block_rams", "bits_per_clock")
    lines = [["", *(row.design.label for row in rows)]]
    lines.append(["dB for FER 1e-3", *(f"{row.ebn0:.3f}" for row in rows)])
    lines += [[key, *(number(row.summary()[key]) for row in rows)] for key in keys]
    lines.append(["per 1,000 LUTs", *(number(row.throughput_for_area) for row in rows)])
    show(lines)
    placed(*(row.design for row in rows))


def placed(*designs: Design) -> None:
    for design in designs:
        result = place_and_route(design, FOLDED)
        used = (each["used"] for each in result.utilization.values())
        figures = map(number, (*used, result.fmax_mhz, result.throughput_mbps))
        heading = "decoder", "ECP5 LUTs", "flip-flops", "block RAMs", "Fmax (MHz)", "Mb/s"
        show([list(heading), [design.label, *figures]])


def nr_curves() -> list[tuple[Candidate, tuple]]:
    """Five layered iterations, and ten of the folded flooding decoder."""
    flooding = candidate(load_code(NR2), "min-uniform", 3, 6, static=True)
    ebn0s = [1.5 + step / 4 for step in range(12)]
    return [(each, curve(each, ebn0s, 1e-4, 2_000_000)) for each in (three_bit(NR2, 5), flooding)]


def nr() -> None:
    curves = nr_curves()
    for each, points in curves:
        needed = (number(required_ebn0(points, target)) for target in (1e-2, 1e-3, 1e-4))
        show([["decoder", "dB for FER 1e-2", "1e-3", "1e-4"], [each.design.label, *needed]])
    placed(curves[0][0].design)


def curves() -> None:
    figure = Figure((10, 4), layout="constrained")
    wifi_axes, nr_axes = figure.subplots(1, 2, sharey=True)
    wifi_ebn0s = [3.5, 3.7, 3.85, 3.95, 4.05, 4.17, 4.3, 4.45, 4.6, 4.8, 5.0, 5.2, 5.5]
    nr_ebn0s = [1.5, 1.65, 1.78, 1.9, 2.1, 2.4, 2.7, 3.0, 3.3, 3.6, 4.0]
    for index, (axes, code, iterations, ebn0s) in enumerate(
        [
            (wifi_axes, WIFI, 5, wifi_ebn0s),
            (wifi_axes, WIFI, 10, wifi_ebn0s),
            (nr_axes, NR1, 10, nr_ebn0s),
        ]
    ):
        points = curve(three_bit(code, iterations), ebn0s, 1.5e-6, 10_000_000)
        draw_curve(axes, points, f"{iterations} iterations", index)
        axes.set(title=code, xlabel="Eb/N0 (dB)")
        axes.grid(True, alpha=0.3)
        axes.legend()
        counts = (f"{p.fer:.2e} ({p.frame_errors}) in {p.mean_iterations:.1f}" for p in points)
        show([[code, *(f"{p.ebn0:g}" for p in points)], [f"{iterations} iterations", *counts]])
    wifi_axes.set_ylabel("frame error rate")
    print("Wrote", write_atomically(FOLDER / "layered.png", rendered(figure, "png")))


def posteriors() -> None:
    """The same tables behind posteriors of several widths, on the same frames."""
    for code, ebn0s in ((WIFI, [3.95, 4.6]), (NR1, [1.78, 2.4])):
        design, lines = three_bit(code, 10).design, [[code, *map(str, ebn0s)]]
        for width in (6, 7, 9):
            wider = design.model_copy(update={"posterior_bits": width})
            points = simulate(wider, ebn0s, errors=300, max_frames=1_000_000)
            lines.append([f"{width} bits", *(f"{p.fer:.1e} ({p.frame_errors})" for p in points)])
        show(lines)


if __name__ == "__main__":
    {"table": table, "nr": nr, "curves": curves, "posteriors": posteriors}[sys.argv[1]]()
