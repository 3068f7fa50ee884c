"""Decisions and counts."""

import numpy as np

import ldpcgen

from .samples import FAMILIES, HARD, NR, STATIC, released
from .values import digest, values

_COUNTS = "frames frame_errors bit_errors squared_bit_errors undetected_errors iterations"


def counts(made, ebn0, **options):
    budget = {"errors": 2000, "max_frames": 2000, "seed": 5, "jobs": 1}
    (point,) = ldpcgen.simulate(made, ebn0, **budget, **options)
    return {key: getattr(point, key) for key in _COUNTS.split()}


def outcome(decoded):
    found = {
        "decisions": digest(decoded.decisions),
        "parity_ok": "".join(str(int(flag)) for flag in decoded.parity_ok),
        "iterations": "".join(map(str, decoded.iterations)),
    }
    if decoded.posteriors is not None:
        found["posteriors"] = digest(decoded.posteriors, "<i2")
    return found


def behaviour(made, ebn0=3.0):
    # numpy promises that this generator's stream never changes.
    random, sent = np.random.RandomState(1), made.code.transmitted_positions
    words = made.code.encode(random.randint(0, 2, (64, made.code.k)))
    llrs = 3.5 * (1 - 2.0 * words[:, sent]) + 7**0.5 * random.standard_normal((64, len(sent)))
    found = {"fingerprint": made.fingerprint, "label": made.label, "codewords": digest(words)}
    if made.decoder == "bp":
        # Rounding differs between processors, and may turn a frame.
        return found | {"about": counts(made, ebn0)}
    messages = random.randint(0, 1 << made.channel_bits, (16, made.code.n))
    traced = ldpcgen.decode(made, messages, trace=True)
    return found | {
        **outcome(ldpcgen.decode_llrs(made, llrs)),
        "trace": [digest(a) for a in (traced.decisions, traced.to_checks, traced.to_variables)],
        "simulate": counts(made, ebn0),
    }


def designs(samples, ebn0=3.0):
    return {sample: behaviour(released(sample), ebn0) for sample in samples}


def family_facts(family):
    names = "name", "iterations", "label", "fingerprint"
    return {name: getattr(family, name) for name in names} | {"codes": values(list(family.codes))}


def family_members():
    found = {}
    for sample, members in FAMILIES.items():
        family = released(sample)
        found[sample] = family_facts(family)
        found[sample] |= {name: behaviour(family.member(name)) for name in members}
        found[sample]["0, with 2 iterations"] = behaviour(family.member("0", iterations=2))
    return found


def rate_matching():
    whole = ldpcgen.with_filler(released("5g-bg2").member("5g-bg2-z2"), 3)
    random, found = np.random.RandomState(3), {}
    words = whole.code.encode(random.randint(0, 2, (64, whole.code.k)))
    transmissions = [
        ldpcgen.RateMatching.for_code(whole.code, 24, modulation_order=2),
        ldpcgen.RateMatching.for_code(whole.code, 30, rv=2, modulation_order=6),
        ldpcgen.RateMatching.for_code(whole.code, 50, rv=3, buffer=40),
        ldpcgen.RateMatching.for_code(whole.code, 16, rv=1, modulation_order=4),
    ]
    sums = None
    for count, each in enumerate(transmissions, 1):
        sent = each.match(words)
        # Quarters add up exactly.
        llrs = 2 * (1 - 2.0 * sent) + random.randint(-14, 15, sent.shape) / 4
        sums = each.recover(llrs, sums)
        found[each.label] = {
            "rows": each.rows,
            "positions": values(each.positions.tolist()),
            "sent": digest(sent),
            "sums": digest(4 * sums, "<i2"),
            **outcome(ldpcgen.decode_llrs(whole, sums)),
            "simulate": counts(whole, 3.0, rate_matching=transmissions[:count]),
        }
    first = ldpcgen.load_code("5g-bg1-z3-rows4")
    for rv in range(4):
        each = ldpcgen.RateMatching.for_code(first, 90, rv=rv, buffer=150)
        found[f"graph 1, {each.label}"] = values(each.positions.tolist())
    return found | {"filler": behaviour(ldpcgen.with_filler(released(NR), 3))}


def floors():
    found = {}
    for sample in (STATIC, HARD):
        (point,) = ldpcgen.estimate_floor(released(sample), 9.0, max_frames=20_000, seed=5, jobs=1)
        names = "frames", "iterations", "fer", "effective_errors"
        found[sample] = values({name: getattr(point, name) for name in names})
    return found
