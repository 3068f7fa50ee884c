"""The schedules, the kinds of node, and the decoders that are made of them."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from ..support.errors import InputError

# A schedule's name is that of its file in `schedules`, `evolution`, `golden`, `sliced`, `belief`.
Schedule = Literal["flooding", "layered"]


@dataclass(frozen=True)
class NodeKind:
    """Members
    -------
    name
        Its half of a decoder's name.
    rule
        The file that implements it, in each `nodes` folder.
    translates
        It has translation tables and a quantizer. Otherwise it works on the levels themselves.
    uniform
        That quantizer is a shift, and not a list of thresholds.
    has_offset, has_trees
        It has those entries in its stages.
    """

    name: str
    rule: str
    translates: bool = True
    uniform: bool = False
    has_offset: bool = False
    has_trees: bool = False


@dataclass(frozen=True)
class DecoderKind:
    """Members
    -------
    min_sum, quantized
        A min-sum decoder's tables only count, and one that is not quantized has none.
    own_channel
        The channel message has a width of its own, so the first checks hear it through the
        variable's quantizer.
    has_zero
        It is wider than a message. Its levels are evenly spaced, and level 0 is an erasure.
    """

    check: NodeKind
    variable: NodeKind
    min_sum: bool = False
    quantized: bool = True
    own_channel: bool = False
    has_zero: bool = False


CHECK_KINDS = (
    NodeKind("nonuniform", "sum_check"),
    NodeKind("uniform", "sum_check", uniform=True),
    NodeKind("min", "minimum_check", translates=False),
)
VARIABLE_KINDS = (
    NodeKind("nonuniform", "sum_variable"),
    NodeKind("uniform", "sum_variable", uniform=True),
    NodeKind("lut", "tree_variable", has_trees=True),
)
_OFFSET_MINIMUM = NodeKind("min", "minimum_check", translates=False, has_offset=True)
_FLOATING = NodeKind("bp", "belief", translates=False)
DECODERS = {f"{c.name}-{v.name}": DecoderKind(c, v) for c in CHECK_KINDS for v in VARIABLE_KINDS}
DECODERS["oms"] = DecoderKind(_OFFSET_MINIMUM, VARIABLE_KINDS[1], min_sum=True)
DECODERS["bp"] = DecoderKind(_FLOATING, _FLOATING, quantized=False)


@cache
def decoder_kind(name: str, bits: int = 0, channel_bits: int = 0) -> DecoderKind:
    if name not in DECODERS:
        raise InputError(f"there is no decoder {name!r}; choose from {', '.join(DECODERS)}")
    kind = replace(DECODERS[name], own_channel=channel_bits != bits, has_zero=channel_bits > bits)
    if kind.has_zero and bits == 2 and not kind.min_sum:
        # A lone threshold is uniform wherever it lies, and costs no more than a shift.
        return replace(kind, variable=replace(kind.variable, uniform=False))
    return kind
