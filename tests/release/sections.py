"""The sections of the records. Each is a function that observes, and a file of its name."""

from functools import partial

from . import decoding, exports, hardware, interface, samples
from .commands import answered, printed

TINY = "peg-8-2-4 --bits 2 --internal-bits 4 --iterations 2"
LAYERED = "5g-bg2-z2-rows4 --schedule layered --decoder oms --bits 3 --iterations 2"
FAMILY = "5g-bg2-z2-rows4,5g-bg2-z3-rows4 --decoder oms --bits 3 --iterations 2 --jobs 1"
SEEDED = "--errors 500 --max-frames 500 --seed 5 --jobs 1"
ROUGH = "--target-fer 0.05 --errors 20 --jobs 1"
FILLED = "--code 5g-bg2-z2 --filler 3"

PACKETS = {"transmitted_only": True, "information_only": True, "soft_output": True}
# A sample, and the options of `Hardware`.
CIRCUITS = {
    "parallel": ("regular min-lut 2 8 3", {}),
    "folded": ("irregular nonuniform-uniform 3 7 4", {"arch": "folded", "llr_bits": 7}),
    "unrolled": ("regular oms 4 8 2.5", {"arch": "unrolled", "llr_bits": 6, "llr_scale": 2.0}),
    "bsc": (samples.HARD, {"lanes": 8}),
    "measured": (samples.MEASURED, {}),
    "layered": (samples.PUNCTURED, {}),
    "layered, transmitted": (samples.PUNCTURED, {"lanes": 2, "transmitted_only": True}),
    "layered, information": (samples.NR, {"information_only": True}),
    "layered, soft": (samples.STATIC, {"parallelism": 2, "soft_output": True}),
    "layered, LLRs": (samples.NR, {"llr_bits": 7, "top": "core", **PACKETS}),
    "layered, qam": (samples.QAM, {"llr_bits": 6, "llr_scale": 2.0}),
    "several shifts": ("multiple min-nonuniform 3 6 3 schedule=layered", {"lanes": 1}),
    "interleaved": (samples.INTERLEAVED, {}),
    "interleaved, LLRs": (samples.INTERLEAVED, {"lanes": 3, "llr_bits": 7, **PACKETS}),
    "numbered": ("numbered", {}),
    "numbered, LLRs": ("numbered", {"parallelism": 3, "llr_bits": 7, "top": "radio"}),
    "numbered, packets": ("numbered", {"lanes": 2, "transmitted_only": True, "soft_output": True}),
    "dvb": ("dvb", {}),
    "dvb, LLRs": ("dvb", {"lanes": 3, "llr_bits": 6, "llr_scale": 2.0, "information_only": True}),
}
NR_CIRCUITS = {
    "5g": ("5g-bg2", {"parallelism": 16, "lanes": 8}),
    "5g, LLRs": ("5g-bg2", {"parallelism": 24, "llr_bits": 7, **PACKETS}),
}


def family_tuning():
    return decoding.family_facts(samples.designed_family())


SECTIONS = {
    "names": interface.names,
    "flags": interface.flags,
    "json": partial(
        printed,
        "codes",
        "info 5g-bg2-z4-rows5 --shorten 34-39",
        "info missing.alist",
        f"design {TINY} --decoder oms --design-ebn0 3",
        "simulate d.json --ebn0 3 --max-frames 100",
        "verilog d.json",
        "encode peg-8-2-4 bits.txt",
        "decode d.json llrs.txt",
    ),
    "json_verify": partial(printed, "verify d.json --frames 2"),
    "json_synth": partial(printed, "synth d.json"),
    "json_reports": partial(
        printed,
        f"run {TINY} --decoder min-uniform --design-ebn0 4 --frames 2 --max-frames 1000",
        "compare d.json --target-fer 0.05 --errors 20",
        f"explore {TINY} --decoders min-uniform --target-fer 0.05 --errors 20",
    ),
    "json_targets": partial(
        printed,
        "synth d.json --nodes-only --target ice40",
        "synth d.json --target ecp5 --place --device 12k",
    ),
    "json_layered": partial(
        printed,
        f"design {LAYERED} --design-ebn0 5",
        "verilog layered.json --llr-bits 7",
        "verilog family.json -o family",
        "verilog family.json --llr-bits 7 -o family",
        "info layered.json",
        "info family.json --code multiple",
        "simulate family.json --ebn0 3",
        f"design {TINY} --decoder min-uniform --channel qam16 --design-ebn0 7",
        f"design {TINY} --decoder min-uniform --channel bsc --design-ebn0 5",
        f"design {TINY} --decoder min-uniform --channel levels.npy --design-ebn0 4",
    ),
    "json_floor": partial(
        printed,
        "floor layered.json --ebn0 9 --max-frames 20000 --jobs 1",
        "floor bsc.json --crossover 0.002 --max-frames 20000 --jobs 1",
        "floor family.json --code single4 --ebn0 9 --max-frames 20000 --jobs 1",
    ),
    "json_layered_tools": partial(
        printed,
        "verify layered.json --frames 2 --simulator icarus",
        "synth layered.json",
        f"compare layered.json {ROUGH}",
        f"run {LAYERED} --design-ebn0 5 --frames 2 --simulator icarus --max-frames 1000 --jobs 1",
    ),
    "json_family_tools": partial(
        printed,
        f"design {FAMILY}",
        "verify family.json --frames 4 --simulator icarus",
        "synth family.json",
        f"compare family.json {ROUGH}",
        f"run {FAMILY} --frames 2 --simulator icarus --max-frames 1000",
    ),
    "json_recommended": partial(
        printed,
        f"run {TINY} --frames 2 --simulator icarus --errors 50 --max-frames 100000 --jobs 1",
    ),
    "answers": partial(
        answered,
        "encode layered.json bits12.txt",
        "decode layered.json llrs24.txt --llr-scale auto",
        f"simulate layered.json --ebn0 3 {SEEDED}",
        "encode family.json bits12.txt --code single4",
        "decode family.json llrs24.txt --code 0 --iterations 2 --information",
        f"simulate family.json --code multiple --iterations 2 --ebn0 3 {SEEDED}",
        "decode bsc.json hard24.txt --input-format hard",
        "decode measured.json levels24.txt",
        f"simulate bsc.json --crossover 0.05 {SEEDED}",
        f"simulate qam.json --ebn0 6 {SEEDED}",
        f"simulate measured.json {SEEDED}",
        f"simulate measured.json --channel bsc --ebn0 4 {SEEDED}",
        f"simulate layered.json --channel bsc --ebn0 4 {SEEDED}",
        f"simulate layered.json --channel qam64 --ebn0 9 {SEEDED}",
        f"encode 5g.json bits17.txt {FILLED} --rate-match 30 --rv 2 --modulation-order 2",
        f"decode 5g.json llrs24.txt {FILLED} --rate-match 24 --harq soft.npz",
        f"decode 5g.json llrs30.txt {FILLED} --rate-match 30 --rv 2 --harq soft.npz --information",
        f"simulate 5g.json {FILLED} --rate-match 30 --rv 0,2 --ebn0 3 {SEEDED}",
        f"simulate nr.json --filler 3 --rate-match 30 --buffer 24 --ebn0 5 {SEEDED}",
    ),
    "ports": exports.ports,
    "exports": partial(exports.folders, CIRCUITS),
    "exports_5g": partial(exports.folders, NR_CIRCUITS),
    "components": hardware.components,
    "layered_methods": hardware.layered_methods,
    "cores": partial(hardware.cores, CIRCUITS),
    "cores_5g": partial(hardware.cores, NR_CIRCUITS),
    "behaviour": partial(decoding.designs, samples.FLOODING),
    "layered": partial(decoding.designs, samples.LAYERED + samples.TUNED_LAYERED),
    "channels": partial(decoding.designs, samples.CHANNELS, 5.0),
    "members": decoding.family_members,
    "rate_matching": decoding.rate_matching,
    "floors": decoding.floors,
    "designing": partial(
        samples.fingerprints, [each for each in samples.FLOODING if each not in samples.TUNED]
    ),
    "layered_designing": partial(samples.fingerprints, samples.LAYERED),
    "channel_designing": partial(samples.fingerprints, samples.CHANNELS),
    "tuning": partial(samples.fingerprints, samples.TUNED),
    "layered_tuning": partial(samples.fingerprints, samples.TUNED_LAYERED),
    "family_tuning": family_tuning,
    "recommending": samples.recommended,
}
# Of the first record's sections, these have nothing to gain from being written again.
_SETTLED = ["ports", "components", "behaviour", "designing", "tuning"]
_GROWN = ["names", "flags", "json", "json_verify", "json_synth", "json_reports", "json_targets"]
# The sections that each commit's record has.
RELEASES = {
    "fe99367": _SETTLED + _GROWN,
    "4bb2bc7": [name for name in SECTIONS if name not in _SETTLED],
}
