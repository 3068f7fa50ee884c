"""Makes the ready design of each built-in family, and measures the figures of its core.

python benchmarks/ready_designs.py make [FAMILY...] | figures [FAMILY...] | placed [FAMILY...]
"""

import sys
import time
from pathlib import Path

from near_sum_product import line

import ldpcgen
from ldpcgen.design.standards.catalog import families
from ldpcgen.sim.montecarlo.loss import loss_db
from ldpcgen.synth.area import Synthesis

READY = Path(__file__).resolve().parents[1] / "design" / "families" / "data"
# Of the measured cores, by standard: small enough for an ECP5.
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


def size(name: str) -> Synthesis:
    return ldpcgen.synthesize(ldpcgen.load_family(name), core_of(name), target="xilinx")


def figures(*names: str) -> None:
    for name in names or families():
        family, area = ldpcgen.load_family(name), size(name)
        sizes = (f"{area.decoder[key]:,g}" for key in ("luts", "block_rams"))
        decibels = ", ".join(f"{each:.2f}" for each in losses(name))
        nodes, speed = core_of(name).parallelism, f"{area.bits_per_clock:.2f}"
        line(f"`{name}`", family.iterations, nodes, *sizes, speed, decibels)


def placed(*names: str) -> None:
    for name in names or families():
        result = ldpcgen.place_and_route(ldpcgen.load_family(name), core_of(name))
        sizes = (f"{result.utilization[key]['used']:,g}" for key in ("luts", "block_rams"))
        line(f"`{name}`", *sizes, result.fmax_mhz, result.throughput_mbps)


if __name__ == "__main__":
    {"make": make, "figures": figures, "placed": placed}[sys.argv[1]](*sys.argv[2:])
