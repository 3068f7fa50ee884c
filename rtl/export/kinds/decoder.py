"""The facts and the interface sheet of a decoder for one code."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.channels.measured import Measured
from ldpcgen.design.channels.reads import weighted_sum
from ldpcgen.design.record.kinds import NodeKind
from ldpcgen.design.record.messages import quantize_llrs, unsent_messages
from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.seams import implementation
from ldpcgen.rtl.decoders.decoder import Decoder

from .. import schedules
from ..c_model import ModelProfile, c_model
from ..facts import Facts, plain_text
from ..markdown import ranges, table
from ..schedules.layered import both_minima_rule
from . import decoding

# Anything longer, in characters, is left to the JSON file.
_LONGEST_LIST, _LONGEST_TABLES = 300, 6000
_MEMORY = (
    " Memory: in an iteration that lists a `memory_value`, that is one more term of these sums, "
    "if the magnitude of the bit's whole sum in the iteration before reached `memory_threshold` "
    "(>=). It is negated if that sum was negative."
)
_LATE_PHASE = (
    " Late phase: in an iteration that lists a `satisfied_limit`, a check is satisfied if an even "
    "number of the variable-to-check messages on all its edges are negative. Any level above that "
    "limit, after all other rules, is then sent as the limit, with the same sign."
)


def facts(core: Decoder) -> Facts:
    design, code, llr = core.design, core.design.code, core.llr_quantizer
    schedule = implementation(schedules.__name__, design.schedule)()
    unsent, kind, tables = unsent_messages(design), design.kind, design.tables
    variable_node = _node(kind.variable, tables.variables, design.variable_classes)
    check_node = _node(kind.check, tables.checks, design.check_classes)
    check_node["arithmetic"] += both_minima_rule(design)
    if design.has_late_phase:
        check_node["arithmetic"] += _LATE_PHASE
    if tables.variables.memory_value.any():
        variable_node["arithmetic"] += _MEMORY
    own = {
        "stream": {
            "beats": core.beats,
            "output_beats": core.output_beats,
            "input_positions": core.contents.inputs.tolist(),
            "output_positions": core.contents.outputs.tolist(),
        },
        "timing": vars(core.timing()) | core.clocks(code.name),
        "llr_input": None,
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
            "zero_is_erasure": schedule.zero_is_erasure(design),
            "forwarded": not kind.own_channel,
            "llr_thresholds": design.channel_thresholds,
            "punctured": [unsent[bit] for bit in code.punctured],
            "shortened": [unsent[bit] for bit in code.shortened],
        },
        "rate_matching": decoding.rate_matching_rule([code]),
        "schedule": {"name": design.schedule, **schedule.facts(design)},
        "ties": {"rule": decoding.TIES, "negative": design.ties.nonzero()[0].tolist()},
        "check_node": check_node,
        "variable_node": variable_node | schedule.variable_facts,
        "code": {
            "name": plain_text(code.name),
            "n": code.n,
            "k": code.k,
            "lifting": design.blocks.lifting if design.interleaving > 1 else code.lifting,
            "information": code.information_positions.tolist(),
            "punctured": code.punctured,
            "shortened": code.shortened,
            "checks": code.checks,
            "circulants": decoding.circulants(design.blocks) if design.blocks.lifting > 1 else None,
            "appended_zeros": code.appended_zeros,
        },
    }
    if llr:
        own["llr_input"] = {k: getattr(llr, k) for k in ("scale", "scale_chosen", "thresholds")}
    return own


def _raw_input(design: Design) -> Facts | None:
    """A raw value's message is the one whose index is the number of `edges` that it reaches."""
    if not isinstance(channel := design.channel, Measured):
        return None
    llrs = channel.llrs_of(np.array(channel.model.values), design.snr_db)
    messages = quantize_llrs(llrs, design.channel_thresholds)
    changes = np.r_[True, messages[1:] != messages[:-1]]
    edges = channel.raw_edges[changes[1:]]
    weights = list(channel.model.weights)
    return {"edges": edges.tolist(), "messages": messages[changes].tolist(), "weights": weights}


def _node(kind: NodeKind, tables: NodeTables, classes: Sequence[int]) -> Facts:
    stated = decoding.node_class(kind).stated_tables
    return {
        "kind": kind.name,
        "rule": kind.rule,
        "arithmetic": decoding.node_rule(kind),
        "classes": classes,
        "tables": [stated(tables.at(iteration)) for iteration in range(len(tables.offset))],
    }


def files(core: Decoder, facts: Facts) -> dict[str, str]:
    design, profile = core.design, ModelProfile(core.model_name, core.design.code.m)
    if design.rules.has_posteriors:
        classes = [design.check_classes[row] for row in design.blocks.checks[:, 0]]
        profile = ModelProfile(core.model_name, len(classes), classes, design.layer_order)
    return c_model(core, facts["top"], [(design.code, [profile])])


def sections(facts: Facts) -> list[str]:
    ties = _listed(facts, "ties", "negative")
    return [
        *_packets(facts),
        *_input(facts),
        *decoding.rate_matching_section(facts),
        *_timing(facts),
        "## Decoding",
        f"`{facts['top']}.json` has the matrix, as the columns of each row's ones in "
        "`code.checks`; if it has a `lifting` size, `code.circulants` has each block row as a "
        "flat list of block column, shift and so on. A message between nodes "
        f"{decoding.message_format(facts['message'])} Sums are exact integers: nothing "
        "overflows, and no saturation changes a result unless it is stated here.",
        *facts["schedule"]["rule"].split("\n\n"),
        facts["stopping"]["rule"],
        f"{facts['ties']['rule']} The bits whose tie is negative: {ties}.",
        *_node_section(facts, "check_node", "checks"),
        *_node_section(facts, "variable_node", "bits"),
    ]


def _packets(facts: Facts) -> list[str]:
    stream, code = facts["stream"], facts["code"]
    text = f"The code has n = {code['n']} and k = {code['k']}. "
    if len(stream["input_positions"]) == len(stream["output_positions"]) == code["n"]:
        text += f"A frame has all {code['n']} bits of the codeword, bit 0 first."
    else:
        text += f"An input packet has the bits {_listed(facts, 'stream', 'input_positions')}. "
        text += f"An output packet has the bits {_listed(facts, 'stream', 'output_positions')}. "
        text += "They come in that order."
    text += (
        f" That is {stream['beats']} beats in and {stream['output_beats']} out. Spare input bits "
        "are ignored, and spare output bits are zero. A packet whose `tlast` comes early or late "
        "gives one frame of zeros with only `wrong_length` set, and the next packet is decoded as "
        "usual."
    )
    if {*code["punctured"], *code["shortened"]} & {*stream["input_positions"]}:
        text += " The input lanes of punctured and shortened bits are ignored."
    if zeros := code["appended_zeros"]:
        text += (
            f" The standard sends {zeros} zeros after the last bit. With `--transmitted-only` they "
            "end the packet, which is thus the frame as it is sent; otherwise drop them."
        )
    rows = [["information", _listed(facts, "code", "information"), ""]]
    for name in ("punctured", "shortened"):
        by_message = _grouped(zip(code[name], facts["channel_message"][name], strict=True))
        rows += [
            [name, _listed(facts, "code", name, bits), f"always {message}"]
            for message, bits in by_message.items()
        ] or [[name, "none", ""]]
    positions = table(["bits", "positions", "channel message substituted"], *rows)
    return ["## Packets", text, decoding.output_format(facts) + _soft_scale(facts), positions]


def _soft_scale(facts: Facts) -> str:
    if facts["stream"]["output_bits"] == 1:
        return ""
    values = max(facts["variable_node"]["tables"][0]["channel"])
    count = facts["channel"]["gain"] / max(values[0], 1)
    if thresholds := facts["channel_message"]["llr_thresholds"]:
        # The last level holds the whole tail, so it is left out.
        count = (sum(thresholds) - thresholds[-1] / 2) / max(sum(values[:-1]), 1)
    return (
        f" In the channel's share of it, a count is an LLR of about {count:.3g}; the checks' share "
        "saturates."
    )


def _input(facts: Facts) -> list[str]:
    message, llr, channel = facts["channel_message"], facts["llr_input"], facts["channel"]
    if message["bits"] == 1:
        return [
            "## Input",
            "A lane is the bit that was received. It is the channel message, which is negative if "
            "it is 1, and has only the level 0. "
            f"The design is for a crossover probability of {channel['crossover']:.3g}.",
        ]
    if raw := channel["raw_input"]:
        starts = ["the lowest", *(f"{edge:.9g}" for edge in raw["edges"])]
        unit = "in the unit of the samples"
        if raw["weights"]:
            unit = f"which is {weighted_sum(raw['weights'])} of the samples' reads"
        return [
            "## Input",
            f"A lane is a channel message, which {decoding.message_format(message)} A negative one "
            "means bit 1. The design is for a measured channel. Make the message of a raw value, "
            f"{unit}, by the last row that the value reaches (>=):",
            table(["raw value from", "message"], *zip(starts, raw["messages"], strict=True)),
        ]
    lane = f"A lane is a two's-complement LLR times {llr['scale']:g}" if llr else ""
    if llr and llr["scale_chosen"]:
        lane += ", a scale that ldpcgen chose for this width"
    starts = [f"{value:.3f}" for value in message["llr_thresholds"]]
    return [
        *decoding.input_format(facts, lane, "LLR magnitude", starts),
        f"The design expects a fixed gain: LLR = {channel['gain']:.3f} y for a received "
        f"{channel['amplitude']}, which is exact at {channel['measure']} = "
        f"{channel['quality_db']:g} dB. Keep that gain on a better or worse channel too. "
        + decoding.DESIGN_POINT,
    ]


def _timing(facts: Facts) -> list[str]:
    timing, most = facts["timing"], facts["stopping"]["most_iterations"]
    factor = {0: "", 1: "i + "}.get(timing["per_iteration"], f"{timing['per_iteration']} i + ")
    latency, period = (f"{factor}{timing[f'{key}_overhead']}" for key in ("latency", "period"))
    if timing["least_period"]:
        period = f"max({period}, {timing['least_period']})"
    if "most_iterations" in timing:
        period = f"min({period}, {most * timing['per_iteration']})"
    if bounded := [i for i, is_bound in enumerate(timing["period_is_bound"], 1) if is_bound]:
        longest = max(timing["period"][i - 1] for i in bounded)
        varies = f"varies, as frames wait for the streams; at most {longest}"
        period = (
            varies if len(bounded) == most else f"{period}; at i = {ranges(bounded)} it {varies}"
        )
    first, ends = "last input beat to first output beat, in an idle decoder", ""
    if "loading" in timing:
        ends = f" A frame loads in {timing['loading']} clocks, and leaves in {timing['unloading']}."
    return [
        "## Timing",
        f"In clocks, for a frame of i iterations, at most {most}, without stalls:",
        table(
            ["", "formula", f"i = {most}"],
            [first, latency, timing["latency"][-1]],
            ["frame to frame, at equal i", period, timing["period"][-1]],
        ),
        f"That is {facts['code']['k'] / timing['period'][-1]:.3g} information bits a clock at "
        f"i = {most}.{ends} Frames of unequal i can leave nearer together or further apart.",
    ]


def _node_section(facts: Facts, key: str, members: str) -> list[str]:
    node, by_class = facts[key], _grouped(enumerate(facts[key]["classes"]))
    classes = "; ".join(f"class {c} is {members} {ranges(each)}" for c, each in by_class.items())
    if len(classes) > _LONGEST_LIST:
        classes = _elsewhere(facts, f"{key}.classes")
    lines = []
    for tables, run in groupby(enumerate(node["tables"], 1), lambda pair: pair[1]):
        lines.append(f"iteration {ranges([number for number, _ in run])}")
        for name, each in tables.items():
            lines += decoding.table_lines(name, each)
    listed = "\n".join(["```", *lines, "```"])
    if len(listed) > _LONGEST_TABLES:
        listed = f"The tables, one set an iteration: {_elsewhere(facts, f'{key}.tables')}."
    title = f"### {key.replace('_', ' ').capitalize()}s: {node['kind']}"
    return [title, node["arithmetic"], f"Classes: {classes}.", listed]


def _grouped(pairs: Iterable[tuple[int, int]]) -> dict[int, list[int]]:
    """The positions that have each value."""
    groups: dict[int, list[int]] = {}
    for position, value in pairs:
        groups.setdefault(value, []).append(position)
    return dict(sorted(groups.items()))


def _listed(facts: Facts, group: str, key: str, subset: Sequence[int] = ()) -> str:
    """The positions under a key, or a `subset` of them."""
    text = ranges(subset or facts[group][key])
    return text if len(text) <= _LONGEST_LIST else _elsewhere(facts, f"{group}.{key}")


def _elsewhere(facts: Facts, key: str) -> str:
    return f"see `{key}` in `{facts['top']}.json`"
