from itertools import groupby

import ldpcgen

from .. import options as o
from ..families import MemberName, read_member
from ..terminal import Answer

_MOST_RUNS = 12


def _runs(positions: list[int]) -> str:
    groups = (
        [p for _, p in run]
        for _, run in groupby(enumerate(positions), lambda each: each[1] - each[0])
    )
    runs = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in groups]
    more = f" and {len(runs) - _MOST_RUNS} more runs (see --json)" * (len(runs) > _MOST_RUNS)
    return f"{len(positions)}: {', '.join(runs[:_MOST_RUNS])}{more}" if positions else "none"


def info(code: o.CodeSource, reading: o.CodeOptions, member: MemberName = None) -> Answer:
    """Describe a code."""
    read = read_member(code, member, reading)
    facts = ldpcgen.describe(read.code)
    facts.update(transposed=read.transposed, notes=read.notes)
    step = facts["interleaving"]
    permuted = f", once checks and parity bits are taken in steps of q = {step}" * (step > 1)
    rows = {key: str(facts[key]) for key in ("name", "n", "m", "k", "edges")} | {
        "rate": f"{facts['rate']:.4f}",
        "lifting size": str(facts["lifting"] or "not quasi-cyclic") + permuted,
        "redundant rows": str(facts["redundant_rows"]),
        "4-cycles": str(facts["four_cycles"]),
    }
    for side in ("variable", "check"):
        degrees = facts[f"{side}_degrees"].items()
        rows[f"{side} degrees"] = ", ".join(f"{degree} ({n} nodes)" for degree, n in degrees)
    for key in ("punctured", "shortened", "information_positions"):
        rows[key.replace("_", " ")] = _runs(facts[key])
    return Answer(facts, [*rows.items(), *(("note", note) for note in read.notes)])
