# amaranth: UnusedElaboratable=no
"""The Amaranth components, and the exported folder."""

import re
from pathlib import Path

import ldpcgen
from ldpcgen import Hardware, rtl

from .interface import members, signature
from .samples import SAMPLES, designed, released

BLOCK_MEMBERS = """architecture beats design input_bits label lanes latency message_wires
    parallelism timing"""


def verilog_ports(text):
    """From declarations in the header or in the body."""
    text = re.sub(
        r"//[^\n]*|/\*.*?\*/|\(\*.*?\*\)|\bfunction\b.*?\bendfunction\b", "", text, flags=re.S
    )
    declaration = (
        r"\b(input|output|inout)\b(?:\s+(?:wire|reg|logic|signed)\b)*"
        r"\s*(?:\[ *(\d+) *: *(\d+) *\])?\s*(\w+(?:\s*,\s*(?!(?:input|output|inout)\b)\w+)*)"
    )
    return {
        name: f"{direction} {abs(int(high or 0) - int(low or 0)) + 1}"
        for direction, high, low, listed in re.findall(declaration, text)
        for name in re.findall(r"\w+", listed)
    }


def ports():
    made, found = designed("cyclic min-uniform 2 4 5"), {}
    for arch in ("parallel", "folded", "unrolled"):
        for label, options in {"messages": {}, "llrs": {"llr_bits": 6, "llr_scale": 2.0}}.items():
            folder = Path(f"{arch} with {label}")
            export = ldpcgen.export(made, folder, Hardware(arch=arch, **options))
            declared = verilog_ports((folder / f"{export.top}.v").read_text())
            files = {path.relative_to(folder).as_posix() for path in folder.rglob("*")}
            found[folder.name] = {
                "ports": declared,
                "must be given": " ".join(n for n in declared if declared[n].startswith("input")),
                "side files": dict.fromkeys(sorted(files - set(export.files)), True),
            }
    return found


def components():
    made = designed("cyclic min-uniform 3 6 5")
    blocks = {
        "ParallelDecoder": rtl.ParallelDecoder(made),
        "FoldedDecoder": rtl.FoldedDecoder(made),
        "UnrolledDecoder": rtl.UnrolledDecoder(made),
        "Hardware.decoder": Hardware(lanes=4, llr_bits=6, llr_scale=2.0).decoder(made),
        "LlrQuantizer": rtl.LlrQuantizer(made, width=6, scale=2.0),
        "ThresholdQuantizer": rtl.ThresholdQuantizer(width=7, threshold_width=6, bits=3),
        "UniformQuantizer": rtl.UniformQuantizer(width=7, bits=3, shift=2),
        "ToSignMagnitude": rtl.ToSignMagnitude(width=5),
        "ToTwosComplement": rtl.ToTwosComplement(width=5),
    }
    for sample in (*SAMPLES[:4], "regular oms 4 8 2.5"):
        made = released(sample)
        blocks |= {
            f"check_node, {sample}": rtl.check_node(made, registered=True, clearing=True),
            f"check_node of one iteration, {sample}": rtl.check_node(made, iteration=1),
            f"variable_node, {sample}": rtl.variable_node(made),
            f"variable_node of one iteration, {sample}": rtl.variable_node(
                made, iteration=1, forwarding=False
            ),
        }
    found = {}
    for name, block in blocks.items():
        found[name] = {
            "signature": {
                ".".join(map(str, path)): f"{member.flow.name} {signal.shape()!r}"
                for path, member, signal in block.signature.flatten(block)
            },
            "members": {key: True for key in BLOCK_MEMBERS.split() if hasattr(block, key)},
        }
        if hasattr(block, "timing"):
            found[name]["timing"] = signature(block.timing) | {
                "members": members(type(block.timing()))
            }
    return found
