"""Makes the ready design of each built-in family, and measures the figures of its core.

python benchmarks/ready_designs.py make [FAMILY...] | figures [FAMILY...]
python benchmarks/ready_designs.py sizes NEXTPNR [FAMILY...]

NEXTPNR is the path of a native nextpnr-ecp5.
"""

import sys
import time
from pathlib import Path

from family_cores import NR_CORE, fits_85k, statically_placed
from near_sum_product import line

import ldpcgen
from ldpcgen.design.standards.catalog import families
from ldpcgen.sim.montecarlo.loss import loss_db

READY = Path(__file__).resolve().parents[1] / "design" / "families" / "data"
# The nodes of the cores that `sizes` places, by standard. 5G has `NR_CORE`.
PARALLELISM = {"802.11n": 27, "802.11ad": 42, "wimax": 24, "dvb": 45, "ccsds": 64}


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
    """Of the default core, with only the information bits at its output."""
    for name in names or families():
        family = ldpcgen.load_family(name)
        core = ldpcgen.Hardware(information_only=True).decoder(family)
        speed, decibels = f"{core.bits_per_clock:.2f}", (f"{db:.2f}" for db in losses(name))
        line(f"`{name}`", family.iterations, core.parallelism, speed, *decibels)


def fpga_core(name: str) -> ldpcgen.Hardware:
    standard = name.partition("-")[0]
    if standard == "5g":
        return NR_CORE
    return ldpcgen.Hardware(parallelism=PARALLELISM[standard], information_only=True)


def sizes(nextpnr: str, *names: str) -> None:
    """Xilinx LUTs and block RAMs; then LUTs, block RAMs, MHz and Mb/s on an ECP5-85F."""
    for name in names or families():
        family, core = ldpcgen.load_family(name), fpga_core(name)
        xilinx, ecp5 = (
            ldpcgen.synthesize(family, core, target=target).decoder for target in ("xilinx", "ecp5")
        )
        speed = ["no room", ""]
        if fits_85k(ecp5):
            ecp5 = statically_placed(family, core, nextpnr)
            mbps = ecp5["fmax"] * core.decoder(family).bits_per_clock
            speed = [f"{ecp5['fmax']:.0f}", f"{mbps:.3g}"]
        cells = (f"{used[key]:,g}" for used in (xilinx, ecp5) for key in ("luts", "block_rams"))
        line(f"`{name}`", core.parallelism, *cells, *speed)


if __name__ == "__main__":
    {"make": make, "figures": figures, "sizes": sizes}[sys.argv[1]](*sys.argv[2:])
