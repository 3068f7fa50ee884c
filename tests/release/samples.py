"""The codes and designs that are observed, and the files in which a release saved them."""

import json
from pathlib import Path

import ldpcgen

RECORD = Path(__file__).parent / "record" / "fe99367"
CODES = {
    "regular": ("peg-24-3-6", {}),
    "cyclic": ("5g-bg2-z2-rows4", {}),
    "irregular": ("5g-bg2-z4-rows5", {"shortened": range(34, 40)}),  # Punctured by the standard.
}
# The code, the decoder, bits, internal bits and design Eb/N0.
SAMPLES = [
    "regular nonuniform-nonuniform 4 8 2.5",
    "regular uniform-uniform 3 6 2.5",
    "regular min-uniform 3 8 searched",
    "regular min-lut 2 8 3",
    "regular uniform-nonuniform 5 8 2.5",
    "regular nonuniform-lut 3 8 2.5",
    "regular oms 4 8 2.5",
    "regular bp",
    "regular min-uniform 3 6 2.5 static",
    "irregular nonuniform-uniform 3 7 4",
    "irregular uniform-lut 3 8 4",
    "irregular min-nonuniform 2 5 4",
    "irregular min-uniform 4 8 4",
    "irregular oms 5 8 4",
    "irregular bp",
]
TUNED = [
    "regular oms 3 8 2.5 tuned",
    "regular min-lut 2 8 3 tuned",
    "regular uniform-nonuniform 2 6 3 tuned",
    "regular min-uniform 3 6 2.5 static",
]


def code(name):
    source, options = CODES[name]
    return ldpcgen.load_code(source, **options)


def designed(sample):
    name, decoder, *rest = sample.split()
    if not rest:
        return ldpcgen.design_decoder(code(name), decoder, iterations=4)
    bits, internal_bits, ebn0, *tuning = rest
    made = ldpcgen.design_decoder(
        code(name),
        decoder,
        bits=int(bits),
        internal_bits=int(internal_bits),
        iterations=4,
        design_ebn0=None if ebn0 == "searched" else float(ebn0),
    )
    return ldpcgen.tune(made, static_tables=tuning == ["static"], jobs=1) if tuning else made


def saved(made):
    ldpcgen.save_design(made, "saved.json")
    return json.loads(Path("saved.json").read_text())


def released(sample):
    """The design in the file that the release saved."""
    lines = (RECORD / "designs.jsonl").read_text().splitlines()
    Path("released.json").write_text(json.dumps(dict(map(json.loads, lines))[sample]))
    return ldpcgen.load_design("released.json")


def fingerprints(samples):
    return {sample: designed(sample).fingerprint for sample in samples}
