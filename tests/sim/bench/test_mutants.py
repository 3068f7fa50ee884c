"""Run with `-s` to see each fault, and the figures of docs/verification.md."""

from collections import Counter

import pytest
from mutants import mutants

from families import mixed_codes, random_family
from ldpcgen import Hardware
from support import designed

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


@pytest.mark.full
@pytest.mark.parametrize("core", CORES)
def test_verify_catches_95_percent_of_the_faults_that_change_behaviour(core, tmp_path):
    make_design, hardware = CORES[core]
    counts = Counter()
    for mutant in mutants(make_design(), hardware, tmp_path, 17, seed=1):
        outcome = "caught" if mutant.finding else "passed", "differs" if mutant.differs else "same"
        counts[outcome] += 1
        print(*outcome, mutant.part, mutant.fault, mutant.finding, sep=" | ", flush=True)
    print(core, dict(counts))
    caught, missed = counts["caught", "differs"], counts["passed", "differs"]
    assert caught >= 34 and caught >= 0.95 * (caught + missed)
