"""Bits that are erased at run time, against the same bits punctured in the design.

python benchmarks/erasures.py
"""

import numpy as np
from kept import show

from ldpcgen import Design, design_decoder, load_code, tune
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.record.messages import quantize_llrs
from ldpcgen.sim.sliced.given_frames import GivenFrames

CODE = "802.11n-648-r12"
ERASED = range(594, 648)
EBN0 = 3.2


def frame_error_rates(designs: list[Design], batches: int = 20) -> list[float]:
    """On the same received frames. The first design is the one for the punctured code."""
    code = designs[0].code
    rng = np.random.default_rng(0)
    errors = np.zeros(len(designs))
    decoders = [GivenFrames(design) for design in designs]
    for _ in range(batches):
        words = random_codewords(code, 10_000, rng)
        received = designs[0].channel.received(words, EBN0, rng)
        received[:, ERASED] = 0
        for index, design in enumerate(designs):
            messages = quantize_llrs(received * design.channel_gain, design.channel_thresholds)
            wrong = decoders[index].decode(messages).decisions != words
            errors[index] += wrong[:, code.information_positions].any(axis=1).sum()
    return (errors / batches / 10_000).tolist()


def measure() -> list[float]:
    codes = load_code(CODE, punctured=ERASED), load_code(CODE)
    starts = (design_decoder(code, "min-uniform", bits=3, channel_bits=5) for code in codes)
    return frame_error_rates([tune(start, static_tables=True) for start in starts])


if __name__ == "__main__":
    show([["punctured in the design", "erased at run time"], [f"{fer:.1e}" for fer in measure()]])
