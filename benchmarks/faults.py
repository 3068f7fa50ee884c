"""The seeded faults that `verify` catches. Its small codes and its mutants are the test suite's.

PYTHONPATH=tests python benchmarks/faults.py [CORE...]
"""

import sys
import tempfile
from pathlib import Path

from kept import show
from mutants import Mutant, mutants

from families import mixed_codes, random_family
from ldpcgen import Hardware
from support import designed

FAULTS_IN_A_PART = 17
# What makes the design, and its hardware.
CORES = {
    "parallel": (lambda: designed("min-uniform", 3, "peg-16-3-6", 3), Hardware(lanes=6)),
    "folded": (
        lambda: designed("uniform-nonuniform", 3, "shortened", 3),
        Hardware(arch="folded", parallelism=2),
    ),
    "layered": (
        lambda: designed("min-uniform", 3, "shortened", 3, schedule="layered"),
        Hardware(parallelism=2),
    ),
    "switching": (lambda: random_family(mixed_codes()), Hardware(parallelism=4, lanes=3)),
    "unrolled": (lambda: designed("oms", 3, "peg-16-3-6", 3), Hardware(arch="unrolled", lanes=8)),
}


def measure(core: str) -> list[Mutant]:
    make_design, hardware = CORES[core]
    with tempfile.TemporaryDirectory() as work:
        return list(mutants(make_design(), hardware, Path(work), FAULTS_IN_A_PART, seed=1))


def main() -> None:
    table = [["core", "faults", "change behaviour", "of those, caught", "others, caught"]]
    for core in sys.argv[1:] or CORES:
        found = measure(core)
        changing = [each for each in found if each.differs]
        missed = [each for each in changing if not each.finding]
        others = [each for each in found if each.finding and not each.differs]
        counts = len(found), len(changing), len(changing) - len(missed), len(others)
        table.append([core, *map(str, counts)])
        for each in missed:
            print("Missed:", core, each.part, each.fault, flush=True)
    show(table)


if __name__ == "__main__":
    main()
