"""Sum-product on hard decisions, and designs from samples against those for the exact channel.

python benchmarks/channels.py bsc CODE | samples
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from near_sum_product import line

from ldpcgen import Code, design_decoder, load_code, simulate
from ldpcgen.design.channels.awgn import Awgn
from ldpcgen.design.channels.model import AWGN
from ldpcgen.design.record.mismatch import on_channel
from ldpcgen.sim import Point
from ldpcgen.sim.montecarlo.error_rates import required_ebn0

CROSSOVERS = 0.08, 0.07, 0.06, 0.05, 0.04


def on_bsc(code: Code, crossover: float) -> Point:
    design = design_decoder(code, "bp", schedule="layered", iterations=100, channel="bsc")
    return simulate(design, design.channel.snr_at(crossover), errors=2000, max_frames=600_000)[0]


def from_samples(sampled_at: float, channel_bits: int) -> list[float]:
    """The Eb/N0 for FER 1e-2 of the design for `awgn`; then of the design from a million samples,
    on `awgn` and on the channel that was fitted to them."""
    code, rng = load_code("802.11n-648-r12"), np.random.default_rng(0)
    bits = rng.integers(0, 2, 10**6, np.uint8)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "samples.npz"
        np.savez(file, y=Awgn(code.rate).received(bits, sampled_at, rng), bits=bits)
        exact, sampled = (
            design_decoder(code, "min-uniform", bits=3, channel_bits=channel_bits, channel=channel)
            for channel in ("awgn", file)
        )
    return [
        required_ebn0(simulate(each, [2.5, 2.7, 2.9, 3.1], errors=4000, max_frames=500_000), 1e-2)
        for each in (exact, on_channel(sampled, AWGN), sampled)
    ]


def bsc(source: str) -> None:
    line(*CROSSOVERS)
    line(*(f"{on_bsc(load_code(source), crossover).fer:.1e}" for crossover in CROSSOVERS))


def samples() -> None:
    for channel_bits in (3, 5):
        at_2_db, at_4_db = (from_samples(ebn0, channel_bits) for ebn0 in (2.0, 4.0))
        line(channel_bits, *(f"{db:.3f}" for db in (at_2_db[0], at_2_db[1], at_4_db[1])))


if __name__ == "__main__":
    {"bsc": bsc, "samples": samples}[sys.argv[1]](*sys.argv[2:])
