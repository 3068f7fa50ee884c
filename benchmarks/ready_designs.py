"""Makes the ready design of each built-in family, and measures the figures of its core.

python benchmarks/ready_designs.py make [FAMILY...] | figures [FAMILY...]
"""

import sys
import time
from pathlib import Path

from near_sum_product import line

import ldpcgen
from ldpcgen.design.standards.catalog import families
from ldpcgen.sim.montecarlo.loss import loss_db

READY = Path(__file__).resolve().parents[1] / "design" / "families" / "data"


def iterations_of(name: str) -> int:
    """DVB states its requirements for 50. Its and CCSDS's long codes lose much with 10."""
    return {"dvb": 50, "ccsds": 25}.get(name.partition("-")[0], 10)


def make(*names: str) -> None:
    for name in names or families():
        began = time.monotonic()
        ldpcgen.design_family(name, iterations=iterations_of(name)).save(READY / f"{name}.json")
        print(f"designed {name} in {time.monotonic() - began:.0f} s", flush=True)


def losses(name: str) -> list[float]:
    """The dB from sum-product at FER 1e-2, at the lowest rate and at the highest."""
    return [loss_db(member, None) for member in ldpcgen.load_family(name).extreme_members()]


def figures(*names: str) -> None:
    for name in names or families():
        family = ldpcgen.load_family(name)
        area = ldpcgen.synthesize(family, target="xilinx")
        sizes = (f"{area.decoder[key]:,g}" for key in ("luts", "block_rams"))
        decibels = ", ".join(f"{each:.2f}" for each in losses(name))
        line(f"`{name}`", family.iterations, *sizes, f"{area.bits_per_clock:.2f}", decibels)


if __name__ == "__main__":
    {"make": make, "figures": figures}[sys.argv[1]](*sys.argv[2:])
