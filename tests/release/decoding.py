"""Decisions and counts."""

import hashlib

import numpy as np

import ldpcgen

from .samples import released


def digest(array):
    return hashlib.sha256(np.asarray(array, np.uint8).tobytes()).hexdigest()[:16]


def behaviour(sample):
    made = released(sample)
    # numpy promises that this generator's stream never changes.
    random, sent = np.random.RandomState(1), made.code.transmitted_positions
    words = made.code.encode(random.randint(0, 2, (64, made.code.k)))
    llrs = 3.5 * (1 - 2.0 * words[:, sent]) + 7**0.5 * random.standard_normal((64, len(sent)))
    point = ldpcgen.simulate(made, 3.0, errors=2000, max_frames=2000, seed=5, jobs=1)[0]
    counted = "frames frame_errors bit_errors squared_bit_errors undetected_errors iterations"
    counts = {key: getattr(point, key) for key in counted.split()}
    found = {"fingerprint": made.fingerprint, "label": made.label, "codewords": digest(words)}
    if made.decoder == "bp":
        # Rounding differs between processors, and may turn a frame.
        return found | {"about": counts}
    decoded = ldpcgen.decode_llrs(made, llrs)
    messages = random.randint(0, 1 << made.bits, (16, made.code.n))
    traced = ldpcgen.decode(made, messages, trace=True)
    return found | {
        "decisions": digest(decoded.decisions),
        "parity_ok": "".join(str(int(flag)) for flag in decoded.parity_ok),
        "iterations": "".join(map(str, decoded.iterations)),
        "trace": [digest(a) for a in (traced.decisions, traced.to_checks, traced.to_variables)],
        "simulate": counts,
    }
