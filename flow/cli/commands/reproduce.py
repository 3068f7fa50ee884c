from dataclasses import asdict
from pathlib import Path

import ldpcgen
from ldpcgen.design.support.progress import Progress

from .. import options as o
from ..command import Output, flag, option


def reproduce(
    progress: Progress,
    output: o.Folder = Path("build/reproduce"),
    full: bool = flag("--full/--quick", "Down to 1e-5, or a few minutes' worth."),
    scenario1: str = option("The (2048, 1723) code.", "rs-2048-1723", metavar="CODE"),
    scenario2: str = option("The (3, 6) code of 8000 bits.", "peg-8000-3-6", metavar="CODE"),
    jobs: o.Jobs = None,
    cluster: o.Cluster = None,
) -> Output:
    """Recompute the figures of Mohr and Bauch's paper, over its published points."""
    from ldpcgen.paper.figures import distance_table

    codes = ldpcgen.load_code(scenario1), ldpcgen.load_code(scenario2)
    result = ldpcgen.reproduce(
        output, *codes, full=full, jobs=jobs, cluster=cluster, progress=progress
    )
    tables = [distance_table(result.distances, rate) for rate in ("fer", "ber")]
    note = "Distances from the paper's curves in dB; negative is better than the paper."
    return Output(asdict(result), note, *tables, f"Wrote plots and tables to {output}")
