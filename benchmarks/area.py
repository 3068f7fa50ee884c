"""Area, depth and Eb/N0 of the paper's decoders and of the tuned ones, as parallel decoders.

python benchmarks/area.py [CODE]
"""

import sys

from kept import FOLDER, candidate, show
from operations import operations

from ldpcgen import Code, compare, load_code, simulate, write_comparison
from ldpcgen.evaluation.rows import Comparison
from ldpcgen.paper.published import mutual_information
from ldpcgen.report.text_tables import number
from ldpcgen.sim import Point


def measure(code: Code) -> Comparison:
    candidates = [candidate(code, *variant) for variant in mutual_information()]
    candidates += [
        candidate(code, "oms", 4),
        candidate(code, "oms", 4, tuned=True),
        candidate(code, "min-uniform", 4, 7, static=True),
        candidate(code, "min-uniform", 3, 6, tuned=True),
        candidate(code, "min-uniform", 3, 6, static=True),
    ]
    return compare(candidates, target_fer=1e-3, errors=200)


def tuned_three_bits(code: Code) -> list[Point]:
    """At the Eb/N0 of the paper's curves."""
    each = candidate(code, "min-uniform", 3, 6, tuned=True)
    return [
        simulate(each.design, ebn0, errors=errors, max_frames=10**8, results=each.results)[0]
        for ebn0, errors in {3.8: 2000, 4.0: 1000, 4.2: 400, 4.4: 60}.items()
    ]


def main() -> None:
    code = load_code(sys.argv[1] if sys.argv[1:] else "802.3an")
    comparison = measure(code)
    baseline = next(row.size for row in comparison.rows if row.design.label == "4-bit oms, tuned")
    heading = "decoder", "check node", "variable node", "whole, of `oms`", "depth", "dB"
    table = [list(heading)]
    for row in comparison.rows:
        figures = row.summary()
        sizes = (number(figures[key]) for key in ("one_check_node", "one_variable_node"))
        whole = f"{row.size / baseline:.2f}", str(figures["depth"])
        table.append([row.design.label, *sizes, *whole, f"{row.ebn0:.3f}"])
    show(table)
    show(operations(comparison))
    points = tuned_three_bits(code)
    show([[f"{point.ebn0:g} dB" for point in points], [f"{point.fer:.1e}" for point in points]])
    print("Wrote", *write_comparison(comparison, FOLDER / "area"))


if __name__ == "__main__":
    main()
