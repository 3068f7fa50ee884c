"""The recommended design against tuned 4-bit offset min-sum, as parallel decoders.

python benchmarks/recommended.py [CODE...]
"""

import sys

from kept import candidate, show

from ldpcgen import Candidate, Code, compare, load_code, recommend
from ldpcgen.evaluation.rows import Row

CODES = ("peg-1008-3-6", "802.11n-648-r12", "802.11n-1944-r56", "5g-bg2-z32-rows12")


def measure(code: Code) -> tuple[Row, ...]:
    """The recommended design's row, then the baseline's."""
    ours = Candidate("recommended", recommend(code).design)
    return compare([ours, candidate(code, "oms", 4, tuned=True)], errors=300).rows


def main() -> None:
    table = [["code", "sets of tables", "dB", "dB of `oms`", "gates, of `oms`"]]
    for name in sys.argv[1:] or CODES:
        ours, baseline = measure(load_code(name))
        figures = f"{ours.ebn0:.2f}", f"{baseline.ebn0:.2f}", f"{ours.size / baseline.size:.2f}"
        table.append([name, str(len(set(ours.design.stages))), *figures])
    show(table)


if __name__ == "__main__":
    main()
