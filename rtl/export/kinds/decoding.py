"""The facts and the paragraphs that all decoders have, for one code or for a family."""

import json
from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import Any

from ldpcgen.design import Code
from ldpcgen.design.codes.blocks import Blocks
from ldpcgen.design.record.kinds import NodeKind
from ldpcgen.design.standards.wifi.shape import wifi_shape
from ldpcgen.design.support.seams import implementation
from ldpcgen.rtl.decoders.parallel import nodes

from ..facts import Facts
from ..markdown import table

TIES = (
    "A sum is negative if it is below zero, or if it is zero at a bit whose tie is negative. "
    "Quantizing a sum gives a message with that sign, whose level is the number of thresholds that "
    "the sum's magnitude reaches (>=)."
)
DESIGN_POINT = (
    "The tables were made there, by default in the waterfall, so operate above it. The C model or "
    "`ldpcgen simulate` gives error rates."
)
_WIFI = (
    "802.11n sends a codeword without its F shortening bits, and then without its last parity bits "
    "or with its first bits again. The core has no input for F or E, and takes all n values. For "
    "the shortening bits, k - F to k - 1, give the largest positive input, and drop them at the "
    "output. For punctured bits give 0. Add the LLRs of a repeated bit before you quantize or "
    "saturate them; the copies begin at bit 0, and pass over the shortening bits. The gain above "
    "is for whole codewords. Punctured ones need a larger one, and shortened or repeated ones a "
    "smaller: scale their LLRs, at the noise at which such frames begin to decode. `ldpcgen decode "
    "--filler F --rate-match E` takes frames of E values."
)
_WIDEST_TABLE = 16


def rate_matching_rule(codes: Iterable[Code]) -> str | None:
    """What to feed the core, where the standard does not send a codeword as it is."""
    return _WIFI if any(map(wifi_shape, codes)) else None


def rate_matching_section(facts: Facts) -> list[str]:
    rule = facts["rate_matching"]
    if rule and not facts["channel_message"]["zero_is_erasure"]:
        rule += " Here 0 is only a weak bit 0; a design with a wider channel has a true erasure."
    return ["## Shortening, puncturing and repetition", rule] if rule else []


def circulants(blocks: Blocks) -> list[list[int]]:
    return [[number for each in row for number in each] for row in blocks.rows]


def table_lines(name: str, values: Any, *, by_class: bool = True) -> list[str]:
    """A table that all classes share stands once."""
    if by_class and isinstance(values, list) and values[1:] and values[1:] == values[:-1]:
        name, values = f"{name}[every class]", values[0]
    return wrap(f"  {name} = {json.dumps(values)}", 100, subsequent_indent="      ")


def node_class(kind: NodeKind) -> Any:
    return implementation(nodes.__name__, kind.rule)


def node_rule(kind: NodeKind) -> str:
    return " ".join(node_class(kind).arithmetic.split())


def message_format(message: Facts) -> str:
    text = (
        f"has {message['bits']} bits: bit {message['bits'] - 1} is set if it is negative, and the "
        f"bits below hold its level, from 0 for the least reliable to {message['levels'] - 1}."
    )
    if message.get("zero_is_erasure"):
        text += " Level 0 is an erasure, whatever its sign."
    return text


def input_format(facts: Facts, llr_lane: str, unit: str, starts: Sequence[object]) -> list[str]:
    """`llr_lane` says what a lane is with an LLR input. `starts` has where each level begins."""
    message, llr = facts["channel_message"], facts["llr_input"]
    rows = [["level", *range(message["levels"])], [f"{unit} from", 0, *starts]]
    lane = "A lane is a channel message."
    if llr:
        rows.append(["input magnitude from", 0, *llr["thresholds"]])
        lane = f"{llr_lane}. Round and saturate it. The decoder quantizes it to a channel message"
        lane += "." if message["zero_is_erasure"] else ", in which zero counts as positive."
    return [
        "## Input",
        f"{lane} A positive LLR means bit 0. A channel message {message_format(message)}",
        table(*(rows if message["levels"] <= _WIDEST_TABLE else zip(*rows, strict=True))),
    ]


def output_format(facts: Facts) -> str:
    bits = facts["stream"]["output_bits"]
    if bits == 1:
        return "An output lane is a hard decision."
    return (
        f"An output lane has the hard decision in bit {bits - 1}. The bits below hold the "
        f"magnitude of the bit's posterior LLR, which is clipped to {(1 << bits - 1) - 1}. "
        "Posteriors saturate as a frame decodes, so a large one says only that the bit is reliable."
    )
