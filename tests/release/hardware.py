# amaranth: UnusedElaboratable=no
"""The Amaranth components."""

from ldpcgen import Hardware, rtl

from .interface import members, signature
from .samples import FAMILIES, FLOODING, STATIC, designed, released
from .values import values

BLOCK_MEMBERS = """architecture beats design input_bits label lanes latency message_wires
    parallelism timing"""
_FIGURES = "architecture beats bits_per_clock input_bits label lanes message_wires parallelism"


def ports(block):
    return {
        ".".join(map(str, path)): f"{member.flow.name} {signal.shape()!r}"
        for path, member, signal in block.signature.flatten(block)
    }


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
    for sample in (*FLOODING[:4], "regular oms 4 8 2.5"):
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
            "signature": ports(block),
            "members": {key: True for key in BLOCK_MEMBERS.split() if hasattr(block, key)},
        }
        if hasattr(block, "timing"):
            found[name]["timing"] = signature(block.timing) | {
                "members": members(type(block.timing()))
            }
    return found


def clocks(timing, iterations):
    """The value of each member, and that of each method for every number of iterations."""
    found = {}
    for name, kind in members(type(timing)).items():
        member = getattr(timing, name)
        if kind == "attribute":
            found[name] = member
        elif kind["must be given"] == "iterations":
            found[name] = [member(count) for count in range(1, iterations + 1)]
    return values(found)


def core(sample, options):
    made = released(sample)
    block = Hardware(**options).decoder(made)
    names = [name for name in _FIGURES.split() if hasattr(block, name)]
    found = {
        "is a": {name: True for name in rtl.__all__ if type(block) is getattr(rtl, name)},
        "signature": ports(block),
        "figures": values({name: getattr(block, name) for name in names}),
    }
    if sample not in FAMILIES:
        return found | {"timing": clocks(block.timing(), made.iterations)}
    found["family"] = block.family.fingerprint
    for name in FAMILIES[sample]:
        figures = {"throughput": block.throughput(name)}
        figures["information_bits"] = block.information_bits(name)
        found[name] = values(figures) | {"timing": clocks(block.timing(name), made.iterations)}
    return found


def cores(circuits):
    """Of each sample, with those options of `Hardware`."""
    return {name: core(sample, options) for name, (sample, options) in circuits.items()}


def layered_methods():
    layered = rtl.LayeredDecoder(released(STATIC))
    switching = rtl.SwitchingDecoder(released("numbered"))
    methods = "timing", "throughput", "information_bits"
    return {
        "LayeredDecoder": {
            "timing": signature(layered.timing),
            "members of a timing": members(type(layered.timing())),
        },
        "SwitchingDecoder": {
            **{name: signature(getattr(switching, name)) for name in methods},
            "members of a timing": members(type(switching.timing("single4"))),
        },
    }
