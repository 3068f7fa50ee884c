"""The floor's estimate against plain simulation, the floors of 10GBASE-T, and tuning for one.

python benchmarks/floors.py check | curves CODE | lowered
"""

import sys

from family_cores import needed
from kept import FOLDER, KEPT, candidate, show
from layered import three_bit
from matplotlib.figure import Figure

import ldpcgen
from ldpcgen import Design, estimate_floor, load_code, simulate
from ldpcgen.design.support.files import write_atomically
from ldpcgen.report.plots import draw_curve, draw_floor, rendered
from ldpcgen.sim.floor.estimate import floor_path
from ldpcgen.sim.montecarlo.results_file import results_path

WIFI = "802.11n-648-r12"
FLOOR_EBN0 = (4.7, 5, 5.4, 5.8, 6.2, 6.6)


def flooding() -> Design:
    return candidate(load_code(WIFI), "min-uniform", 3, iterations=20).design


def plain_simulation(design: Design, ebn0: float, errors: int) -> ldpcgen.sim.Point:
    results = results_path(KEPT / "plain.json", design)
    return simulate(design, ebn0, errors=errors, max_frames=10**9, results=results)[0]


def check() -> list[tuple[float, float]]:
    """For each design, plain simulation's FER and its decoding work over the estimate's."""
    cases = [
        (flooding(), 4.4, 20),
        (three_bit(WIFI, 10).design, 4.5, 20),
        (three_bit("802.11n-648-r56", 10).design, 5.85, 40),
    ]
    ratios = []
    for design, ebn0, errors in cases:
        (point,), simulated = estimate_floor(design, ebn0), plain_simulation(design, ebn0, errors)
        ratios.append((simulated.fer / point.fer, simulated.iterations / point.iterations))
        print(design.label, point.summary(), simulated.summary(), ratios[-1], sep="\n", flush=True)
    return ratios


def curves(source: str) -> None:
    code, figure = load_code(source), Figure((7, 4.6), layout="constrained")
    designs = {"4-bit oms": candidate(code, "oms", 4, tuned=True)} | {
        f"{bits}-bit, 5-bit channel": candidate(
            code, "min-uniform", bits, channel_bits=5, static=True
        )
        for bits in (3, 2)
    }
    axes, table = figure.subplots(), [["Eb/N0 (dB)", *map(str, FLOOR_EBN0)]]
    for index, (name, each) in enumerate(designs.items()):
        floor = estimate_floor(
            each.design, FLOOR_EBN0, max_frames=500_000, results=floor_path(each.results)
        )
        points = simulate(each.design, (3.8, 4, 4.2, 4.3, 4.4), errors=15, results=each.results)
        draw_curve(axes, points, name, index)
        draw_floor(axes, floor, index)
        table.append([name, *(f"{point.fer:.1e}" for point in floor)])
    axes.set(xlabel="Eb/N0 (dB)", ylabel="frame error rate")
    axes.grid(alpha=0.3)
    axes.legend(title="simulated; dashed: estimated floor")
    show(table)
    print("Wrote", write_atomically(FOLDER / "floors.png", rendered(figure, "png")))


def lowered() -> list[tuple[float, float, float]]:
    """Before and after: the FER at 4 dB, the dB for FER 1e-2, and Xilinx LUTs."""
    start, rows = three_bit(WIFI, 20).design, []
    for design, errors in ((start, 60), (ldpcgen.lower_floor(start, 5e-7).design, 64)):
        area = ldpcgen.synthesize(design, target="xilinx").decoder
        rows.append((plain_simulation(design, 4, errors).fer, needed(design, 1e-2), area["luts"]))
        print(design.label, *rows[-1], flush=True)
    return rows


if __name__ == "__main__":
    {"check": check, "curves": curves, "lowered": lowered}[sys.argv[1]](*sys.argv[2:])
