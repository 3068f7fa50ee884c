"""Makes the ready design of each built-in family, and measures the figures of its core.

python benchmarks/ready_designs.py make [FAMILY...] | figures [FAMILY...] | sizes [FAMILY...]
"""

import sys
import time
from pathlib import Path

from near_sum_product import line

import ldpcgen
from ldpcgen.design.standards.catalog import families
from ldpcgen.sim.montecarlo.loss import loss_db

READY = Path(__file__).resolve().parents[1] / "design" / "families" / "data"
# The nodes of the cores that `sizes` places, by standard.
PARALLELISM = {"802.11n": 27, "802.11ad": 42, "wimax": 24, "5g": 32, "dvb": 45, "ccsds": 64}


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


def core_of(name: str) -> ldpcgen.Hardware:
    nodes = PARALLELISM[name.partition("-")[0]]
    return ldpcgen.Hardware(parallelism=nodes, information_only=True)


def figures(*names: str) -> None:
    """Of the default core, with only the information bits at its output."""
    for name in names or families():
        family = ldpcgen.load_family(name)
        core = ldpcgen.Hardware(information_only=True).decoder(family)
        speed, decibels = f"{core.bits_per_clock:.2f}", (f"{db:.2f}" for db in losses(name))
        line(f"`{name}`", family.iterations, core.parallelism, speed, *decibels)


def sizes(*names: str) -> None:
    """Xilinx LUTs; then LUTs, block RAMs, MHz and Mb/s on an ECP5-85F."""
    for name in names or families():
        family, core = ldpcgen.load_family(name), core_of(name)
        luts = ldpcgen.synthesize(family, core, target="xilinx").decoder["luts"]
        placed = ldpcgen.place_and_route(family, core)
        used = (f"{placed.utilization[key]['used']:,g}" for key in ("luts", "block_rams"))
        speed = placed.fmax_mhz, placed.throughput_mbps
        line(f"`{name}`", core.parallelism, f"{luts:,g}", *used, *speed)


if __name__ == "__main__":
    {"make": make, "figures": figures, "sizes": sizes}[sys.argv[1]](*sys.argv[2:])
