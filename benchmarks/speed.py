"""Frames a second of the whole simulation chain, beside AFF3CT or else the golden model.

    python benchmarks/speed.py [10gbase-t | 5g] [--aff3ct PATH]

Run it on a quiet machine. The programs alternate, and each figure is the median of the rounds.
"""

import argparse
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
from kept import FOLDER, candidate, show

from ldpcgen import Code, Design, decode, load_code, simulate
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.record.messages import quantize_llrs, received_llrs
from ldpcgen.design.support.files import write_atomically

AFF3CT_OPTIONS = (
    "-C LDPC -t 1 --src-type AZCW --chn-implem FAST --mdm-implem FAST --dec-implem OMS "
    "--dec-simd INTER -p 8 --qnt-bits 5 --qnt-dec 1 --qnt-implem FAST -e 100000000 --ter-freq 0"
)


class Case(NamedTuple):
    """`offset` and `iterations` are AFF3CT's, chosen for a FER like that of our layered ones."""

    code: str
    ebn0: float
    offset: int
    iterations: int


CASES = {"10gbase-t": Case("rs-2048-1723", 4.2, 2, 5), "5g": Case("5g-bg1-z96-rows13", 3.0, 1, 6)}


class Run(NamedTuple):
    speed: float
    fer: float
    iterations: float


def ours(design: Design, ebn0: float, jobs: int, frames: int) -> Run:
    began = time.perf_counter()
    (point,) = simulate(design, ebn0, errors=frames, max_frames=frames, jobs=jobs)
    return Run(frames / (time.perf_counter() - began), point.fer, point.mean_iterations)


def golden(design: Design, ebn0: float, frames: int = 200) -> Run:
    rng, began = np.random.default_rng(0), time.perf_counter()
    llrs = received_llrs(design, random_codewords(design.code, frames, rng), ebn0, rng)
    result = decode(design, quantize_llrs(llrs, design.channel_thresholds))
    return Run(frames / (time.perf_counter() - began), np.nan, result.iterations.mean())


def aff3ct(command: str, information_bits: int, iterations: float) -> Run:
    """From the throughput that AFF3CT reports itself, which leaves out its start."""
    output = subprocess.run(command.split(), capture_output=True, text=True, check=True).stdout
    row = [line for line in output.splitlines() if "||" in line and not line.startswith("#")][-1]
    _, counts, speeds = (part.split("|") for part in row.split("||"))
    return Run(float(speeds[0]) * 1e6 / information_bits, float(counts[-1]), iterations)


def write_alist(code: Code) -> Path:
    checks = [[bit + 1 for bit in check] for check in code.checks]
    bits: list[list[int]] = [[] for _ in range(code.n)]
    for number, check in enumerate(code.checks, 1):
        for bit in check:
            bits[bit].append(number)
    degrees = [[len(node) for node in side] for side in (bits, checks)]
    lines = [[code.n, code.m], [*map(max, degrees)], *degrees]
    for side, most in zip((bits, checks), lines[1], strict=True):
        lines += [node + [0] * (most - len(node)) for node in side]
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    return write_atomically(FOLDER / "speed.alist", text)


def aff3ct_runs(args: argparse.Namespace, code: Code) -> Iterator[tuple[str, Callable[[], Run]]]:
    case = CASES[args.case]
    common = f"{args.aff3ct} {AFF3CT_OPTIONS} --dec-off {case.offset} -n {args.frames // 4}"
    common += f" --dec-h-path {write_alist(code)} -K {code.k} -N {code.n}"
    common += f" -m {case.ebn0} -M {case.ebn0}"
    for lanes in args.aff3ct_lanes.split(","):
        for schedule, count in (
            ("FLOODING", 2 * case.iterations),
            ("HORIZONTAL_LAYERED", case.iterations),
        ):
            name = f"AFF3CT, {schedule.split('_')[-1].lower()}, -F {lanes}"
            command = f"{common} -F {lanes} --dec-type BP_{schedule} -i {count}"
            yield name, partial(aff3ct, f"{command} --dec-no-synd", code.k, count)
        # No baseline: its early stop either loses frames, or costs more than it saves.
        yield f"with its early stop, -F {lanes}", partial(aff3ct, command, code.k, np.nan)


def designs(code: Code, case: str) -> list[Design]:
    if case == "5g":
        return [
            candidate(
                code, "min-uniform", 4, channel_bits=5, schedule="layered", iterations=4
            ).design
        ]
    layered = partial(candidate, code, "min-uniform", channel_bits=5, schedule="layered")
    flooding = candidate(code, "min-uniform", 3), candidate(code, "uniform-uniform", 4)
    return [each.design for each in (layered(2, static=True), layered(3, static=True), *flooding)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("case", nargs="?", choices=CASES, default="10gbase-t")
    parser.add_argument("--aff3ct", metavar="PATH", help="an AFF3CT binary")
    parser.add_argument("--aff3ct-lanes", default="32", help="its -F; 64 for an AVX-512 build")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--frames", type=int, default=1_000_000)
    args = parser.parse_args()

    case = CASES[args.case]
    code = load_code(case.code)
    # Both programs send every bit.
    code = Code.from_checks(code.n, code.checks, name=f"{code.name}-sent", lifting=code.lifting)
    all_designs = designs(code, args.case)
    runs = {"golden model": partial(golden, all_designs[0], case.ebn0)}
    runs = dict(aff3ct_runs(args, code)) if args.aff3ct else runs
    baselines = [name for name in runs if "early stop" not in name]
    for design in all_designs:
        simulate(design, case.ebn0, max_frames=1)
        runs[design.label] = partial(ours, design, case.ebn0, 1, args.frames)
    runs["the first, on two cores"] = partial(ours, all_designs[0], case.ebn0, 2, 2 * args.frames)
    rounds = [{name: run() for name, run in runs.items()} for _ in range(args.rounds)]
    found = {name: Run(*map(median, zip(*(r[name] for r in rounds), strict=True))) for name in runs}
    best = max(found[name] for name in baselines)
    table = [["decoder", "FER", "iterations", "frames a second", "ratio", "for one iteration"]]
    for name, (speed, fer, iterations) in found.items():
        ratios = speed / best.speed, speed * iterations / (best.speed * best.iterations)
        cells = f"{fer:.1e}", f"{iterations:.2f}", f"{speed:,.0f}", *(f"{r:.2f}" for r in ratios)
        table.append([name, *cells])
    show(table)


if __name__ == "__main__":
    main()
