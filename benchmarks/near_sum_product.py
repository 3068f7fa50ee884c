"""The recommended layered design against sum-product, and against DVB-S2's requirements.

python benchmarks/near_sum_product.py losses [CODE:ITERATIONS...] | targets [BITS | oms]
python benchmarks/near_sum_product.py dvb CSV [family | alone] [RATE...]

The CSV file has the standard's table: the columns rate, esn0_db and bch_errors.
"""

import csv
import math
import sys
import time
from pathlib import Path

from kept import KEPT, candidate

import ldpcgen
from ldpcgen import Design, load_code, load_design, simulate, synthesize
from ldpcgen.sim.montecarlo.loss import loss_db
from ldpcgen.tuning.static_search import LONG_CODE

# The lowest and the highest rate of each standard. DVB-T2 has DVB-S2's matrices at both its ends.
CODES = (
    "802.11n-648-r12 802.11n-1944-r56 wimax-576-r12 wimax-2304-r56 5g-bg2-z32 5g-bg1-z64-rows4 "
    "ccsds-ar4ja-1024-r12 ccsds-c2 dvb-s2-16200-r14 dvb-s2-64800-r56 dvb-s2-64800-r910 "
    "dvb-s2x-32400-r15 dvb-s2x-64800-r154/180 802.11ad-672-r12 802.11ad-672-r13/16 802.3an "
    "ccsds-tc-128"
)
TARGETS = {"5g-bg1-z64-rows24": [1.78, 2.2], "802.11n-1944-r56": [3.95, 4.3]}
DVB_FRAMES = 20_000


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def recommended(name: str, iterations: int, bits: int | None = None) -> Design:
    file = KEPT / name.replace("/", "_") / f"recommended-layered-i{iterations}-{bits}.json"
    if not file.exists():
        began, options = time.monotonic(), {"iterations": iterations, "bits": bits}
        ldpcgen.recommend(load_code(name), schedule="layered", **options).design.save(file)
        print(f"designed {name} in {time.monotonic() - began:.0f} s", file=sys.stderr, flush=True)
    return load_design(file)


def losses(*cases: str) -> list[float]:
    """The dB from sum-product at FER 1e-2."""
    found = []
    for case in cases or [f"{code}:{i}" for code in CODES.split() for i in (10, 25, 50)]:
        name, iterations = case.split(":")
        design = recommended(name, int(iterations))
        # A long code's curve is so steep that fewer errors place it as well.
        found.append(loss_db(design, None, effort=1 if design.code.n > LONG_CODE else 2))
        line(name, iterations, found[-1], design.label)
    return found


def targets(bits: str = "") -> dict[str, list[float]]:
    """The FER in the waterfall and in the floor, and the Xilinx LUTs. `oms` has 5 bits."""
    found = {}
    for name, ebn0s in TARGETS.items():
        if bits == "oms":
            design = candidate(load_code(name), "oms", 5, schedule="layered", tuned=True).design
        else:
            design = recommended(name, 10, int(bits) if bits else None)
        points = [
            simulate(design, ebn0, errors=errors, max_frames=15_000_000)[0]
            for ebn0, errors in zip(ebn0s, (5000, 200), strict=True)
        ]
        area = synthesize(design, target="xilinx")
        found[name] = [*(point.fer for point in points), area.decoder["luts"]]
        counts = (f"{p.fer:.2e} ({p.frame_errors}) in {p.mean_iterations:.1f}" for p in points)
        line(name, design.label, *counts, area.decoder, area.ram_bits)
    return found


def dvb(table: str, family: str = "", *rates: str) -> dict[str, float | None]:
    """For each rate, the least margin in dB at which no frame is lost after the BCH code."""
    core, margins = None, {}
    if family == "family":
        if not (file := KEPT / "dvb-s2-64800.json").exists():
            began = time.monotonic()
            ldpcgen.design_family("dvb-s2-64800", iterations=50).save(file)
            print(f"designed the family in {time.monotonic() - began:.0f} s", file=sys.stderr)
        core = ldpcgen.load_family(file)
    for row in csv.DictReader(Path(table).read_text().splitlines()):
        name, mendable = f"dvb-s2-64800-r{row['rate'].replace('/', '')}", int(row["bch_errors"])
        if rates and row["rate"] not in rates:
            continue
        design = core.member(name) if core else recommended(name, 50)
        # QPSK has two bits in a symbol.
        ebn0 = float(row["esn0_db"]) - 10 * math.log10(2 * design.code.rate)
        margins[row["rate"]] = None
        for margin in (0.15,) if core else (0.0, 0.1):
            options = {"errors": 1, "max_frames": DVB_FRAMES, "outer_errors": mendable}
            (point,) = simulate(design, ebn0 + margin, **options)
            counts = point.frame_errors, point.frames, f"{point.mean_iterations:.1f}"
            line(row["rate"], margin, *counts, design.label)
            if not point.frame_errors:
                margins[row["rate"]] = margin
                break
    return margins


if __name__ == "__main__":
    {"losses": losses, "targets": targets, "dvb": dvb}[sys.argv[1]](*sys.argv[2:])
