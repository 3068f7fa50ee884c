"""Run with `-s` to see each fault, and the figures of docs/verification.md."""

from collections import Counter

import pytest
from mutants import mutants

from ldpcgen import Hardware
from support import designed

DECODERS = {
    "parallel": (("min-uniform", 3, "peg-16-3-6", 3), {"lanes": 6}),
    "folded": (("uniform-nonuniform", 3, "shortened", 3), {"parallelism": 2}),
    "layered": (("min-uniform", 3, "shortened", 3), {"parallelism": 2}),
    "unrolled": (("oms", 3, "peg-16-3-6", 3), {"lanes": 8}),
}


@pytest.mark.full
@pytest.mark.parametrize("arch", DECODERS)
def test_verify_catches_95_percent_of_the_faults_that_change_behaviour(arch, tmp_path):
    design, options = DECODERS[arch]
    counts, schedule = Counter(), "layered" if arch == "layered" else "flooding"
    hardware = Hardware(arch=arch.replace("layered", "folded"), **options)
    for mutant in mutants(designed(*design, schedule=schedule), hardware, tmp_path, 17, seed=1):
        outcome = "caught" if mutant.finding else "passed", "differs" if mutant.differs else "same"
        counts[outcome] += 1
        print(*outcome, mutant.part, mutant.fault, mutant.finding, sep=" | ", flush=True)
    print(arch, dict(counts))
    caught, missed = counts["caught", "differs"], counts["passed", "differs"]
    assert caught >= 34 and caught >= 0.95 * (caught + missed)
