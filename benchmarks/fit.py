"""The time that `fit` takes, and the area of its choice against that of a full sweep.

python benchmarks/fit.py fit [CASE...] | sweep [CASE...] | refusals

Run `fit` and `refusals` on a quiet machine. `sweep` follows `fit`, whose Eb/N0 it takes.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from bisect import bisect_left
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import kept
import numpy as np
from near_sum_product import line

import ldpcgen
from ldpcgen import Design, Hardware
from ldpcgen.flows.sizing import Circuit, circuits_by_size

FOLDER = kept.FOLDER / "fit"
CASES = {
    "wifi": "802.11n-1944-r56 --throughput 100 --device 25k",
    "5g": "5g-bg1-z64-rows24 --throughput 150 --clock-mhz 250 --target xilinx --max-loss 0.7",
    "own": "mine.txt --channel bsc --throughput 500 --clock-mhz 200 --target-fer 1e-4 --ebn0 6",
    "asic": "802.11ad-672-r12 --throughput 10000 --clock-mhz 500 --arch parallel",
}
IMPOSSIBLE = (
    "802.11n-1944-r56 --throughput 100 --device 25k --ebn0 2.5",
    "802.11n-1944-r56 --throughput 5000 --device 25k",
    "5g-bg1-z64-rows24 --throughput 10000000 --clock-mhz 250 --target xilinx",
)
TARGETS = {"wifi": "ecp5", "5g": "xilinx"}
ITERATIONS = range(1, 51)


def write_own_matrix(file: Path) -> None:
    """A (3, 6) code of 504 bits that is not quasi-cyclic, as rows of zeros and ones."""
    code = ldpcgen.load_code("peg-504-3-6")
    np.savetxt(file, code.syndrome(np.eye(code.n, dtype=np.uint8)).T, fmt="%d")


def timed(arguments: str, name: str) -> dict[str, Any]:
    """The command's JSON, exit status and seconds, with no synthesis result in the cache."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    write_own_matrix(FOLDER / "mine.txt")
    command = [Path(sys.executable).with_name("ldpcgen"), "fit", *arguments.split()]
    with tempfile.TemporaryDirectory() as cache:
        began, environment = time.monotonic(), os.environ | {"LDPCGEN_CACHE": cache}
        done = subprocess.run(
            [*command, "--json", "-o", name], cwd=FOLDER, env=environment, stdout=subprocess.PIPE
        )
    seconds = round(time.monotonic() - began)
    return json.loads(done.stdout) | {"status": done.returncode, "seconds": seconds}


def fit(*names: str) -> None:
    for name in names or CASES:
        found = timed(CASES[name], name)
        (FOLDER / f"{name}.json").write_text(json.dumps(found))
        circuit = chosen(name)
        line(name, found["status"], f"{found['seconds']} s", *described(circuit, name))


def refusals() -> None:
    for arguments in IMPOSSIBLE:
        found = timed(arguments, "refused")
        missed = sorted({each["requirement"] for each in found["requirements"]})
        line(arguments, found["status"], f"{found['seconds']} s", ", ".join(missed))


def chosen(name: str) -> Circuit:
    found = json.loads((FOLDER / f"{name}.json").read_text())
    hardware = Hardware(**{key: found[key] for key in ("arch", "parallelism", "lanes")})
    return Circuit(ldpcgen.load_design(FOLDER / name / "design.json"), hardware)


def size(circuit: Circuit, name: str) -> float:
    area = ldpcgen.synthesize(*circuit, target=TARGETS.get(name))
    return area.decoder[area.size]


def described(circuit: Circuit, name: str) -> tuple[str, ...]:
    design, hardware = circuit
    return design.label, f"{design.iterations}", hardware.label, f"{size(circuit, name):,.0f}"


def designs(like: Design, schedule: str) -> Iterator[Design]:
    """The recommended designs, tuned offset min-sum, and the small static `min-uniform`."""
    code = like.code
    common = {"schedule": schedule, "iterations": like.iterations, "channel": like.channel_model}

    def tuned(decoder: str, bits: int, channel_bits: int) -> Design:
        start = ldpcgen.design_decoder(
            code, decoder, bits=bits, channel_bits=None if is_hard else channel_bits, **common
        )
        return ldpcgen.tune(start, static_tables=decoder != "oms")

    is_hard = like.channel_bits == 1
    for bits in (2, 3, 4):
        yield ldpcgen.recommend(code, bits=bits, **common).design
        yield tuned("oms", bits, bits)
        if bits < 4:
            yield tuned("min-uniform", bits, bits + 2)
        if not is_hard:
            yield tuned("oms", bits, bits + 1)
    yield tuned("oms", 5, 5)


def sweep(*names: str) -> None:
    """Each design gets the fewest iterations that meet the FER, with no margin for chance, and is
    synthesized in the smallest circuit that then has the throughput."""
    for name in names or CASES:
        choice, sizes = chosen(name), []
        found = json.loads((FOLDER / f"{name}.json").read_text())
        speed, *_, errors = found["requirements"]
        ebn0, fer = float(errors["requirement"].split()[2]), errors["required"]
        clocks_per_us = speed["measured"] / choice.bits_per_clock(
            code := choice.design.code.name, choice.design.iterations
        )
        given = Hardware(arch="parallel") if "--arch" in CASES[name] else Hardware()

        def meets(design: Design, ebn0: float = ebn0, fer: float = fer) -> bool:
            (point,) = ldpcgen.simulate(design, ebn0, errors=200, max_frames=round(200 / fer))
            return point.frame_errors <= fer * point.frames

        for schedule in ("layered", "flooding"):
            if not any(circuits_by_size(draft(choice.design, schedule), code, given)):
                continue
            for design in designs(choice.design, schedule):
                if not meets(design.with_iterations(ITERATIONS[-1])):
                    line(name, design.label, "misses the FER")
                    continue
                place = bisect_left(
                    ITERATIONS, True, key=lambda n, design=design: meets(design.with_iterations(n))
                )
                least = design.with_iterations(ITERATIONS[place])
                quick = (
                    each
                    for each in circuits_by_size(least, code, given)
                    if clocks_per_us * each.bits_per_clock(code, least.iterations)
                    >= speed["required"]
                )
                for circuit in islice(quick, 1):
                    sizes.append(size(circuit, name))
                    line(name, *described(circuit, name))
        line(name, f"fit's area is {size(choice, name) / min(sizes):.2f} of the least")


def draft(like: Design, schedule: str) -> Design:
    return ldpcgen.design_decoder(like.code, "oms", bits=4, schedule=schedule, design_ebn0=4.0)


if __name__ == "__main__":
    {"fit": fit, "sweep": sweep, "refusals": refusals}[sys.argv[1]](*sys.argv[2:])
