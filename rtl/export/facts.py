"""All that a model of an exported decoder needs: the content of `TOP.json` and of the sheet."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.channels.measured import Measured
from ldpcgen.design.record.kinds import NodeKind
from ldpcgen.design.record.messages import quantize_llrs, unsent_messages
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.seams import implementation

from ..core import Core
from ..decoders.decoder import Decoder
from ..decoders.parallel import nodes
from ..decoders.status import ITERATION_BITS
from . import schedules

FACTS_FORMAT_VERSION = 1

STOPPING = (
    "After each iteration the decisions of all bits, sent or not, are tested against every check. "
    "The frame ends when all hold, or else after the last iteration. The output is that "
    "iteration's decisions, whether they hold, and the number of iterations run, which is at least "
    "1: the channel's own signs are never tested."
)
TIES = (
    "A sum is negative if it is below zero, or if it is zero at a bit whose tie is negative. The "
    "message of a sum has that sign, and as its level the number of thresholds that the sum's "
    "magnitude reaches (>=)."
)


def plain_text(text: str) -> str:
    """A user's label, safe in a Verilog comment and in Markdown."""
    return re.sub(r"[^A-Za-z0-9_.,()+ -]", "_", text)[:80]


def decoder_facts(top: Decoder, name: str) -> dict[str, Any]:
    design, code, timing = top.design, top.design.code, top.timing()
    schedule = implementation(schedules.__name__, design.schedule)()
    unsent, quantizer = unsent_messages(design), top.llr_quantizer
    return {
        "top": name,
        "design": design.label,
        "fingerprint": design.fingerprint,
        "architecture": top.label,
        "ports": port_facts(top),
        "stream": {
            "lanes": top.lanes,
            "beats": top.beats,
            "input_bits": top.input_bits,
            "output_beats": top.output_beats,
            "output_bits": top.contents.bits,
            "input_positions": top.contents.inputs.tolist(),
            "output_positions": top.contents.outputs.tolist(),
            # The lowest bit of each field, and its width.
            "tuser": {
                "parity_ok": [0, 1],
                "iterations": [1, ITERATION_BITS],
                "wrong_length": [ITERATION_BITS + 1, 1],
            },
        },
        "timing": vars(timing)
        | {key: top.description()[key] for key in ("latency", "period", "period_is_bound")},
        "llr_input": None
        if quantizer is None
        else {
            "scale": quantizer.scale,
            "scale_chosen": quantizer.scale_chosen,
            "thresholds": quantizer.thresholds,
        },
        "channel": {
            "measure": design.channel.measure,
            "quality_db": design.snr_db,
            "gain": design.channel_gain,
            "name": design.channel_model.name,
            "amplitude": design.channel.amplitude,
            **design.channel.figures(design.snr_db),
            "raw_input": _raw_input(design),
        },
        "channel_message": {
            "bits": design.channel_bits,
            "levels": design.channel_levels,
            "zero_is_erasure": design.kind.has_zero,
            "forwarded": not design.kind.own_channel,
            "llr_thresholds": design.channel_thresholds,
            "punctured": [unsent[bit] for bit in code.punctured],
            "shortened": [unsent[bit] for bit in code.shortened],
        },
        "message": {"bits": design.bits, "levels": design.levels},
        "schedule": {"name": design.schedule, **schedule.facts(design)},
        "stopping": {"most_iterations": design.iterations, "rule": STOPPING},
        "ties": {"rule": TIES, "negative": design.ties.nonzero()[0].tolist()},
        "check_node": _node(design, design.kind.check, design.tables.checks, design.check_classes),
        "variable_node": _node(
            design, design.kind.variable, design.tables.variables, design.variable_classes
        )
        | schedule.variable_facts,
        "code": {
            "name": plain_text(code.name),
            "n": code.n,
            "k": code.k,
            "lifting": design.blocks.lifting if design.interleaving > 1 else code.lifting,
            "information": code.information_positions.tolist(),
            "punctured": code.punctured,
            "shortened": code.shortened,
            "checks": code.checks,
        },
    }


def _raw_input(design: Design) -> dict[str, Any] | None:
    """A raw value's message is the one whose index is the number of `edges` that it reaches."""
    if not isinstance(channel := design.channel, Measured):
        return None
    llrs = channel.llrs_of(np.array(channel.model.values), design.snr_db)
    messages = quantize_llrs(llrs, design.channel_thresholds)
    changes = np.r_[True, messages[1:] != messages[:-1]]
    return {
        "edges": channel.raw_edges[changes[1:]].tolist(),
        "messages": messages[changes].tolist(),
    }


def port_facts(top: Core) -> dict[str, Any]:
    ports = dict.fromkeys(("clk", "rst"), (True, 1))
    ports |= {port.name: (port.is_input, len(port.signal)) for port in top.ports}
    return {
        name: {"direction": "in" if is_input else "out", "bits": bits}
        for name, (is_input, bits) in ports.items()
    }


def _node(
    design: Design, kind: NodeKind, tables: NodeTables, classes: Sequence[int]
) -> dict[str, Any]:
    node = implementation(nodes.__name__, kind.rule)
    return {
        "kind": kind.name,
        "rule": kind.rule,
        "arithmetic": " ".join(node.arithmetic.split()),
        "classes": classes,
        "tables": [node.stated_tables(tables.at(each)) for each in range(design.iterations)],
    }
