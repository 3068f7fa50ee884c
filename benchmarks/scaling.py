"""Seconds and peak memory of each step, as a (3, 6) code grows, and for a long DVB-S2 code.

python benchmarks/scaling.py
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import scipy.io
import scipy.sparse
from kept import show

from ldpcgen import design_decoder, export, load_code, simulate

CODES = "peg-2000-3-6", "peg-6000-3-6", "peg-20000-3-6", "dvb-s2-64800-r12"


def measure(name: str, folder: Path) -> dict[str, str]:
    graph, file = load_code(name).graph, folder / "code.mtx"
    ones = [1] * len(graph.edge_check), (graph.edge_check, graph.edge_variable)
    scipy.io.mmwrite(file, scipy.sparse.coo_array(ones))
    code = load_code(file)
    design = design_decoder(code, "min-uniform", bits=3)
    steps = {
        "read, with rank": lambda: load_code(file).k,
        "design": lambda: design_decoder(code, "min-uniform", bits=3),
        "simulate 8,192 frames": lambda: simulate(design, 1, errors=10**6, max_frames=8192, jobs=1),
        "export": lambda: export(design, folder / "rtl"),
    }
    costs = {}
    for name, step in steps.items():
        # Tracing slows a step, so it runs twice; the first run also warms it up.
        tracemalloc.start()
        step()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        began = time.perf_counter()
        step()
        costs[name] = f"{time.perf_counter() - began:.2f} s, {peak / 1e6:.0f} MB"
    return costs


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _, *columns = (measure(name, Path(folder)) for name in (CODES[0], *CODES))
    rows = ([step, *(column[step] for column in columns)] for step in columns[0])
    show([["step", *CODES], *rows])


if __name__ == "__main__":
    main()
