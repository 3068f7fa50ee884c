"""The schedules, the kinds of node, and the decoders that are made of them."""

from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Literal

from ..support.errors import InputError

# A schedule's name is that of its file in `schedules`, `evolution`, `golden`, `sliced`, `belief`.
Schedule = Literal["flooding", "layered"]
# A layered decoder clips its posteriors. With `keep-old`, it also subtracts no old
# check-to-variable message from one that is saturated, which would lose what was clipped.
Saturation = Literal["clip", "keep-old"]


@dataclass(frozen=True)
class NodeKind:
    name: str  # Its half of a decoder's name.
    rule: str  # The file that implements it, in each `nodes` folder.
    translates: bool = True  # It has translation tables and a quantizer, or else works on levels.
    uniform: bool = False  # That quantizer is a shift, and not a list of thresholds.
    has_offset: bool = False  # It subtracts the offset of offset min-sum.
    has_trees: bool = False  # It is a tree of two-input look-up tables.


@dataclass(frozen=True)
class DecoderKind:
    check: NodeKind
    variable: NodeKind
    min_sum: bool = False  # Plain offset min-sum, whose translation tables are the identity.
    quantized: bool = True  # False for floating-point belief propagation, which has no tables.
    # The channel message has another width than the other messages, so the initial
    # variable-to-check messages pass through the variable node's quantizer.
    own_channel: bool = False
    # The channel message is the wider one. Its levels are evenly spaced, and 0 is an erasure.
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
        # A single threshold is uniform wherever it lies, and costs no more than a shift.
        return replace(kind, variable=replace(kind.variable, uniform=False))
    return kind


class MessageWidths:
    """What follows from a decoder's name and widths, for the records that have those fields."""

    if TYPE_CHECKING:  # pydantic would take these for fields, and change their order.
        decoder: str
        bits: int
        channel_bits: int

    @property
    def kind(self) -> DecoderKind:
        return decoder_kind(self.decoder, self.bits, self.channel_bits)

    @property
    def levels(self) -> int:
        """How many magnitudes a message can have."""
        return (1 << self.bits) >> 1

    @property
    def channel_levels(self) -> int:
        """How many magnitudes a channel message can have."""
        return (1 << self.channel_bits) >> 1
