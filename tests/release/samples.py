"""The codes, designs and families that are observed, and the files in which a release saved them.

A sample is designed only to write a record, or to test the designing. All else reads its file.
"""

import json
from functools import cache, partial
from hashlib import sha256
from pathlib import Path

import numpy as np

import ldpcgen

RECORDS = Path(__file__).parent / "record"


def quasi_cyclic(name, lifting, rows):
    """A block row is a list of (block column, shift)."""
    checks = [
        [column * lifting + (i + shift) % lifting for column, shift in row]
        for row in rows
        for i in range(lifting)
    ]
    n = max(map(max, checks)) + 1
    return ldpcgen.Code.from_checks(n, checks, name=name, lifting=lifting)


def staircase(name, lifting, rows):
    """Built as DVB's codes are. `rows` has the circulants of the information bits alone."""
    checks = [
        [column * lifting + (i + shift) % lifting for column, shift in row]
        for i in range(lifting)
        for row in rows
    ]
    k = max(map(max, checks)) + 1
    for index, check in enumerate(checks):
        check += range(k + max(index - 1, 0), k + index + 1)
    return ldpcgen.Code.from_checks(k + len(checks), checks, name=name)


_SINGLE = [
    [(0, 0), (1, 1), (2, 3), (3, 0)],
    [(0, 2), (1, 0), (3, 1), (4, 0)],
    [(0, 1), (1, 3), (2, 0), (4, 2), (5, 0)],
]
_MULTIPLE = [[(0, 0), (0, 1), (1, 2), (2, 0), (3, 4)], [(0, 3), (1, 0), (1, 2), (2, 1), (3, 0)]]
_STAIRS = [[(0, 1), (0, 4), (1, 2)], [(0, 3), (2, 0)], [(1, 0), (2, 1), (2, 3)]]
CODES = {
    "regular": partial(ldpcgen.load_code, "peg-24-3-6"),
    # The standard punctures these two.
    "cyclic": partial(ldpcgen.load_code, "5g-bg2-z2-rows4"),
    "irregular": partial(ldpcgen.load_code, "5g-bg2-z4-rows5", shortened=range(34, 40)),
    "single4": partial(quasi_cyclic, "single4", 4, _SINGLE),
    "single6": partial(quasi_cyclic, "single6", 6, _SINGLE),
    "multiple": partial(quasi_cyclic, "multiple", 5, _MULTIPLE),
    "stairs": partial(staircase, "stairs", 6, _STAIRS),
    "short-stairs": partial(staircase, "short-stairs", 6, [[(0, 0), (1, 2)], [(0, 1), (1, 5)]]),
}
# The code, the decoder, bits, internal bits and design Eb/N0; then how it is tuned, and options.
FLOODING = [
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
PUNCTURED = "irregular min-uniform 3 8 4 schedule=layered channel_bits=5"
INTERLEAVED = "stairs min-uniform 3 8 3 schedule=layered channel_bits=4"
NR = "cyclic oms 4 8 5 schedule=layered"
STATIC = "single4 min-uniform 3 8 3 static schedule=layered channel_bits=5"
LAYERED = [
    PUNCTURED,
    INTERLEAVED,
    NR,
    "regular min-uniform 2 6 searched schedule=layered",
    "single6 min-nonuniform 3 8 3 schedule=layered posterior_bits=9",
    "multiple min-nonuniform 3 6 3 schedule=layered",
    "multiple oms 6 8 3 schedule=layered",
    "irregular bp schedule=layered",
    "stairs bp schedule=layered",
]
TUNED_LAYERED = [STATIC, "single4 oms 3 8 3 tuned schedule=layered"]
HARD = "single4 min-uniform 3 8 4 channel=bsc"
QAM = "single4 min-uniform 3 8 6 schedule=layered channel=qam16"
MEASURED = "single4 min-uniform 3 8 3 channel_bits=4 channel=levels.npy"
CHANNELS = [
    HARD,
    QAM,
    MEASURED,
    "single4 oms 4 8 4 schedule=layered channel=bsc",
    "single4 oms 4 8 9 channel=qam64",
    "single4 min-nonuniform 2 8 12 channel=qam256",
    "single4 oms 4 8 3 schedule=layered channel=levels.npy",
    "single4 bp channel=bsc",
    "single4 bp channel=qam16",
    "single4 bp channel=levels.npy",
    "regular min-uniform 2 6 3 channel_bits=5",
]
# Each family, and those of its members that are observed.
FAMILIES = {
    "numbered": ["single4", "single6", "multiple", "5g-bg2-z2-rows4"],
    "dvb": ["stairs", "short-stairs"],
    "5g-bg2": ["5g-bg2-z2", "5g-bg2-z3-rows4", "5g-bg2-z5-rows11"],
}


def write_levels():
    """A memory's whole-numbered levels, and the bits that were written. Ones spread more."""
    # numpy promises that this generator's stream never changes.
    random = np.random.RandomState(2)
    bits = random.randint(0, 2, 50_000)
    levels = random.normal(np.where(bits, 6, 12), np.where(bits, 2.5, 1.5)).round()
    np.save("levels.npy", [levels, bits])


def designed(sample):
    name, decoder, *rest = (word for word in sample.split() if "=" not in word)
    pairs = (word.split("=") for word in sample.split() if "=" in word)
    options = {key: int(value) if value.isdigit() else value for key, value in pairs}
    if options.get("channel") == "levels.npy":
        write_levels()
    if not rest:
        return ldpcgen.design_decoder(CODES[name](), decoder, iterations=4, **options)
    bits, internal_bits, ebn0, *tuning = rest
    made = ldpcgen.design_decoder(
        CODES[name](),
        decoder,
        bits=int(bits),
        internal_bits=int(internal_bits),
        iterations=4,
        design_ebn0=None if ebn0 == "searched" else float(ebn0),
        **options,
    )
    return ldpcgen.tune(made, static_tables=tuning == ["static"], jobs=1) if tuning else made


def _digest(design):
    """The fit to a measured channel's samples has other last digits on another processor."""
    if design.channel_model.name != "measured":
        return design.fingerprint
    numbers = *design.channel_thresholds, *design.channel_model.llrs[::4]
    tables = design.model_dump(include={"stages"}, exclude_defaults=True)
    return f"{sha256(repr(tables).encode()).hexdigest()[:32]} {np.round(numbers, 1).tolist()}"


def fingerprints(samples):
    return {sample: _digest(designed(sample)) for sample in samples}


def recommended():
    """A recommended design may improve, but keeps its schedule and its input."""
    code = CODES["single4"]()
    found = {"flooding": ldpcgen.recommend(code, iterations=2, jobs=1).design.fingerprint}
    layered = ldpcgen.recommend(code, schedule="layered", iterations=2, jobs=1).design
    found["layered"] = f"{layered.schedule}, {layered.channel_bits}-bit channel"
    lowered = ldpcgen.lower_floor(released(TUNED_LAYERED[1]), 1e-7, jobs=1).design
    return found | {"lowered floor": lowered.fingerprint}


def designed_family():
    codes = [CODES[name]() for name in ("single4", "single6", "multiple")]
    return ldpcgen.design_family(codes, "min-uniform", bits=3, channel_bits=5, iterations=2, jobs=1)


def _profile(rows):
    return {
        "design_ebn0": round(1 + 9 / rows, 3),
        "step": round(0.4 + 0.5 / rows, 3),
        "layer_order": [*range(1, rows), 0],
        "row_tables": [min(row // 2, 2) for row in range(rows)],
    }


def written_family(name):
    """From a file with made-up tables, since designing 5G's would take many minutes."""
    if name == "5g-bg2":
        codes = [each.name for each in ldpcgen.built_in_codes() if each.name.startswith(name)]
        own, groups = [], [(codes, range(4, 43))]
    elif name == "dvb":
        codes = own = FAMILIES[name]
        groups = [(["stairs"], [3]), (["short-stairs"], [2])]
    else:
        codes, own = FAMILIES[name], FAMILIES[name][:3]
        groups = [(codes[:2], [3]), (["multiple"], [2]), (["5g-bg2-z2-rows4"], [4])]
    widths = {"bits": 3, "channel_bits": 4, "internal_bits": 8, "posterior_bits": 7}
    tables = {
        "channel_thresholds": [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5],
        "channel": [0, 2, 4, 6, 8, 10, 12, 14],
        "lone_channel": [0, 2, 4, 6, 8, 10, 11, 11],
        "quantizer": {"shift": 2, "offset": 1},
        "tables": [[1, 4, 8, 13], [2, 5, 9, 12], [0, 3, 7, 12]],
    }
    content = {
        "format": "ldpcgen-family",
        "version": 1,
        "name": name,
        "iterations": 4,
        "arithmetic": {"decoder": "min-uniform"} | widths | tables,
        "codes": codes,
        "prototypes": [
            {"codes": names, "profiles": [_profile(rows) for rows in counts]}
            for names, counts in groups
        ],
        "own_codes": [CODES[each]().model_dump() for each in own],
    }
    Path("written.json").write_text(json.dumps(content))
    return ldpcgen.load_family("written.json")


def saved(made):
    save = ldpcgen.save_family if isinstance(made, ldpcgen.Family) else ldpcgen.save_design
    save(made, "saved.json")
    return json.loads(Path("saved.json").read_text())


@cache
def released_files():
    """What each release saved, by sample."""
    paths = sorted(RECORDS.glob("*/designs.jsonl"))
    return dict(json.loads(line) for path in paths for line in path.read_text().splitlines())


def released(sample, path="released.json"):
    """The design or family in the file that a release saved, which is left at `path`."""
    Path(path).write_text(json.dumps(released_files()[sample]))
    return ldpcgen.load_family(path) if sample in FAMILIES else ldpcgen.load_design(path)
