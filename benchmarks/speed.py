"""Frames a second of the whole simulation chain, beside AFF3CT or else the golden model.

    python benchmarks/speed.py [CODE.alist] [--aff3ct PATH]

Run it on a quiet machine. The programs alternate, and each figure is the median of the rounds.
"""

import argparse
import subprocess
import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
from kept import candidate

from ldpcgen import Code, Design, decode, design_decoder, load_code, simulate
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.record.messages import quantize_llrs, received_llrs

EBN0 = 4.2
ITERATIONS = 10
# Without its syndrome check, which in this decoder stops too early and loses frames.
AFF3CT_OPTIONS = (
    "-C LDPC -t 1 --src-type AZCW --chn-implem FAST --mdm-implem FAST "
    "--dec-implem OMS --dec-off 2 --dec-simd INTER -p 8 --qnt-bits 5 --qnt-dec 1 "
    "--qnt-implem FAST --dec-no-synd -e 100000000 --ter-freq 0"
)
# The layered one has the FER of the flooding one in half the iterations.
AFF3CT_DECODERS = {
    "flooding": f"--dec-type BP_FLOODING -i {ITERATIONS}",
    "layered": f"--dec-type BP_HORIZONTAL_LAYERED -i {ITERATIONS // 2}",
}


def simulation_speed(design: Design, jobs: int, frames: int) -> float:
    began = time.perf_counter()
    simulate(design, EBN0, errors=frames, max_frames=frames, jobs=jobs)
    return frames / (time.perf_counter() - began)


def golden(design: Design, frames: int = 200) -> float:
    rng, began = np.random.default_rng(0), time.perf_counter()
    llrs = received_llrs(design, random_codewords(design.code, frames, rng), EBN0, rng)
    decode(design, quantize_llrs(llrs, design.channel_thresholds))
    return frames / (time.perf_counter() - began)


def aff3ct(binary: str, matrix: str, code: Code, options: str, frames: int) -> float:
    """From the throughput that AFF3CT reports itself, which leaves out its start."""
    command = [binary, *AFF3CT_OPTIONS.split(), *options.split(), "--dec-h-path", matrix]
    command += f"-K {code.k} -N {code.n} -m {EBN0} -M {EBN0} -n {frames}".split()
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    row = [line for line in output.splitlines() if "||" in line and not line.startswith("#")][-1]
    return float(row.split("||")[-1].split("|")[0]) * 1e6 / code.k


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("code", nargs="?", default="rs-2048-1723")
    parser.add_argument("--aff3ct", metavar="PATH", help="an AFF3CT binary; CODE must be an alist")
    parser.add_argument("--aff3ct-lanes", default="32", help="its -F; 32,64 for an AVX-512 build")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--frames", type=int, default=1_000_000)
    args = parser.parse_args()

    code = load_code(args.code)
    small = design_decoder(code, "min-uniform", bits=3, iterations=ITERATIONS)
    large = design_decoder(code, "uniform-uniform", bits=4, iterations=ITERATIONS)
    layered, three_bit = (
        candidate(code, "min-uniform", bits, channel_bits=5, schedule="layered", static=True).design
        for bits in (2, 3)
    )
    for design in (small, large, layered, three_bit):
        (point,) = simulate(design, EBN0)
        print(f"{design.label}: FER {point.fer:.1e} in {point.mean_iterations:.2f} iterations")
    golden(small, 1)
    baselines: dict[str, Callable[[], float]] = {"golden model": partial(golden, small)}
    if args.aff3ct:
        run = partial(aff3ct, args.aff3ct, args.code, code)
        baselines = {
            f"AFF3CT, {name}, -F {lanes}": partial(run, f"{options} -F {lanes}", args.frames // 4)
            for name, options in AFF3CT_DECODERS.items()
            for lanes in args.aff3ct_lanes.split(",")
        }
    runs = baselines | {
        f"{small.label}, one core": partial(simulation_speed, small, 1, args.frames),
        f"{small.label}, two cores": partial(simulation_speed, small, 2, 2 * args.frames),
        f"{large.label}, one core": partial(simulation_speed, large, 1, args.frames),
        f"{layered.label}, one core": partial(simulation_speed, layered, 1, args.frames),
        f"{three_bit.label}, one core": partial(simulation_speed, three_bit, 1, args.frames),
    }
    rounds = [{name: run() for name, run in runs.items()} for _ in range(args.rounds)]
    speeds = {name: median(each[name] for each in rounds) for name in runs}
    fastest = max(speeds[name] for name in baselines)
    for name, speed in speeds.items():
        print(f"{name:70} {speed:10,.0f} frames/s {speed / fastest:8.2f} times the baseline")


if __name__ == "__main__":
    main()
