"""The interface sheet that goes with the Verilog. It knows only the facts of `TOP.json`."""

import json
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from .markdown import bit_range, document, layout, table

_Facts = dict[str, Any]
# Anything longer, in characters, is left to the JSON file.
_LONGEST_LIST, _LONGEST_TABLES = 300, 6000
_WIDEST_TABLE = 16
_MEANINGS = {
    "clk": "rising edge",
    "rst": "synchronous, active high; drops every frame under way; no stream moves meanwhile",
    "s_axis_tdata": "{lanes} lanes of {input_bits} bits, the earliest lowest",
    "s_axis_tlast": "high on a frame's last beat, number {beats}",
    "m_axis_tdata": "{lanes} {results}, the earliest lowest",
    "m_axis_tlast": "high on a frame's last beat",
    "m_axis_tuser": "on every beat; {parity_ok}: parity holds; {iterations}: iterations; "
    "{wrong_length}: wrong length",
}


def interface_sheet(facts: _Facts) -> str:
    """Ports, number formats, timing and arithmetic, in Markdown."""
    code = facts["code"]
    paragraphs = [
        f"# {facts['top']}",
        f"{facts['design']}, {facts['architecture']}, at most "
        f"{facts['stopping']['most_iterations']} iterations, for the code {code['name']} "
        f"(n = {code['n']}, k = {code['k']}). Design fingerprint: `{facts['fingerprint']}`.",
        f"`{facts['top']}.json` has these facts for programs. It also has the matrix, as the "
        "columns of each row's ones in `code.checks`. Bits, checks, classes and levels count "
        "from 0.",
        *_ports(facts),
        *_positions(facts),
        *_input(facts),
        *_timing(facts),
        *_decoding(facts),
        *_node(facts, "check_node", "checks"),
        *_node(facts, "variable_node", "bits"),
    ]
    return document(paragraphs)


def _ports(facts: _Facts) -> list[str]:
    fields = {name: bit_range(*place) for name, place in facts["stream"]["tuser"].items()}
    bits = facts["stream"]["output_bits"]
    results = f"lanes of {bits} bits" if bits > 1 else "hard decisions"
    values = facts["stream"] | fields | {"results": results}
    rows = [
        [f"`{name}`", *port.values(), _MEANINGS.get(name, "AXI4-Stream handshake").format(**values)]
        for name, port in facts["ports"].items()
    ]
    return [
        "## Ports",
        table(["port", "direction", "bits", "meaning"], *rows),
        f"{_contents(facts)} Spare input bits are ignored, and spare output bits are zero. A "
        "packet whose `tlast` comes early or late "
        f"gives one frame of zeros with only {fields['wrong_length']} of `tuser` set, and the next "
        "packet is decoded as usual.",
        *([_soft_output(facts)] if bits > 1 else []),
    ]


def _soft_output(facts: _Facts) -> str:
    bits, thresholds = facts["stream"]["output_bits"], facts["channel_message"]["llr_thresholds"]
    values = max(facts["variable_node"]["tables"][0]["channel"])
    count = facts["channel"]["gain"] / max(values[0], 1)
    if thresholds:
        # The last level holds the whole tail, so it is left out.
        count = (sum(thresholds) - thresholds[-1] / 2) / max(sum(values[:-1]), 1)
    return (
        f"An output lane has the hard decision in bit {bits - 1}. The bits below hold the "
        f"magnitude of the bit's posterior, up to {(1 << bits - 1) - 1}. In the channel's share of "
        f"it, a count is an LLR of about {count:.3g}; the checks' "
        "share saturates."
    )


def _contents(facts: _Facts) -> str:
    stream, n = facts["stream"], facts["code"]["n"]
    if len(stream["input_positions"]) == len(stream["output_positions"]) == n:
        return f"A frame has all {n} bits of the codeword, bit 0 first."
    given, sent = (
        _positions_or_key(facts, stream[key], f"stream.{key}")
        for key in ("input_positions", "output_positions")
    )
    return (
        f"An input packet has the bits {given}. An output packet has the bits {sent}, in "
        f"{stream['output_beats']} beats. The lowest comes first."
    )


def _positions(facts: _Facts) -> list[str]:
    code = facts["code"]
    rows = [["information", _positions_or_key(facts, code["information"], "code.information"), ""]]
    for name in ("punctured", "shortened"):
        pairs = list(zip(code[name], facts["channel_message"][name], strict=True))
        rows += [
            [name, _positions_or_key(facts, bits, f"code.{name}"), f"always {message}"]
            for message, bits in _grouped(pairs).items()
        ] or [[name, "none", ""]]
    unsent = "The input lanes of punctured and shortened bits are ignored."
    return [
        "## Positions",
        table(["bits", "positions", "the decoder's own channel message"], *rows),
        *[unsent]
        * bool({*code["punctured"], *code["shortened"]} & {*facts["stream"]["input_positions"]}),
    ]


def _input(facts: _Facts) -> list[str]:
    message, llr, channel = facts["channel_message"], facts["llr_input"], facts["channel"]
    if message["bits"] == 1:
        return [
            "## Input",
            "A lane is the bit that was received. It is the channel message, which is negative if "
            "it is 1, and has only the level 0. "
            f"The design is for a crossover probability of {channel['crossover']:.3g}.",
        ]
    if channel["raw_input"]:
        return _raw_input(message, channel["raw_input"])
    rows = [
        ["level", *range(message["levels"])],
        ["LLR magnitude from", 0, *(f"{value:.3f}" for value in message["llr_thresholds"])],
    ]
    lane = "A lane is a channel message."
    if llr:
        rows.append(["input magnitude from", 0, *llr["thresholds"]])
        lane = (
            f"A lane is a two's-complement LLR times {llr['scale']:g}"
            + ", a scale that ldpcgen chose for this width" * llr["scale_chosen"]
            + ". Round and saturate it. The decoder makes a channel message of it"
            + ("." if message["zero_is_erasure"] else ", in which zero counts as positive.")
        )
    return [
        "## Input",
        f"{lane} A channel message {layout(message)} A positive LLR means bit 0."
        + " Level 0 is an erasure, whatever its sign." * message["zero_is_erasure"],
        table(*(rows if message["levels"] <= _WIDEST_TABLE else zip(*rows, strict=True))),
        f"The design expects a fixed gain: LLR = {channel['gain']:.3f} y for a received "
        f"{channel['amplitude']}, which is exact at {channel['measure']} = "
        f"{channel['quality_db']:g} dB. "
        "Keep that gain on a better or worse channel too, as the simulated error rates do.",
    ]


def _raw_input(message: _Facts, raw: _Facts) -> list[str]:
    starts = ["the lowest", *(f"{edge:.9g}" for edge in raw["edges"])]
    return [
        "## Input",
        f"A lane is a channel message, which {layout(message)} A negative one means bit 1."
        + " Level 0 is an erasure, whatever its sign." * message["zero_is_erasure"]
        + " The design is for a measured channel. Make the message of a raw value, in the unit of "
        "the samples, by the last row that the value reaches (>=):",
        table(["raw value from", "message"], *zip(starts, raw["messages"], strict=True)),
    ]


def _timing(facts: _Facts) -> list[str]:
    timing, full = facts["timing"], facts["stopping"]["most_iterations"]
    factor = {0: "", 1: "i + "}.get(timing["per_iteration"], f"{timing['per_iteration']} i + ")
    latency, period = (f"{factor}{timing[f'{key}_overhead']}" for key in ("latency", "period"))
    if timing["least_period"]:
        period = f"max({period}, {timing['least_period']})"
    if "most_iterations" in timing:
        period = f"min({period}, {full * timing['per_iteration']})"
    if any(bounds := timing["period_is_bound"]):
        counts = _runs([count for count, is_bound in enumerate(bounds, 1) if is_bound])
        most = max(
            clocks for clocks, is_bound in zip(timing["period"], bounds, strict=True) if is_bound
        )
        varies = f"varies, as frames wait for the streams; at most {most}"
        period = varies if all(bounds) else f"{period}; at i = {counts} it {varies}"
    first = "last input beat to first output beat, in an idle decoder"
    return [
        "## Timing",
        "In clocks, for a frame of i iterations, without stalls:",
        table(
            ["", "formula", f"i = {full}"],
            [first, latency, timing["latency"][-1]],
            ["frame to frame", period, timing["period"][-1]],
        ),
        f"That is {facts['code']['k'] / timing['period'][-1]:.3g} information bits a clock at "
        f"i = {full}.",
    ]


def _decoding(facts: _Facts) -> list[str]:
    ties = _positions_or_key(facts, facts["ties"]["negative"], "ties.negative")
    return [
        "## Decoding",
        f"A message between nodes {layout(facts['message'])} Sums are exact integers: nothing "
        "overflows, and no saturation changes a result unless it is stated here.",
        facts["schedule"]["rule"],
        facts["stopping"]["rule"],
        f"{facts['ties']['rule']} The bits whose tie is negative: {ties}.",
    ]


def _node(facts: _Facts, key: str, members: str) -> list[str]:
    node = facts[key]
    classes = "; ".join(
        f"class {each} is {members} {_runs(found)}"
        for each, found in _grouped(enumerate(node["classes"])).items()
    )
    if len(classes) > _LONGEST_LIST:
        classes = _elsewhere(facts, f"{key}.classes")
    lines = []
    for tables, run in groupby(enumerate(node["tables"], 1), lambda pair: pair[1]):
        lines.append(f"iteration {_runs([number for number, _ in run])}")
        lines += [f"  {name} = {json.dumps(each)}" for name, each in tables.items()]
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


def _positions_or_key(facts: _Facts, positions: Sequence[int], key: str) -> str:
    text = _runs(positions)
    return text if len(text) <= _LONGEST_LIST else _elsewhere(facts, key)


def _elsewhere(facts: _Facts, key: str) -> str:
    return f"see `{key}` in `{facts['top']}.json`"


def _runs(values: Sequence[int]) -> str:
    """As in `0-63, 100`, or `1, 3, ..., 95`."""
    if len(values) > 3 and list(values) == list(range(values[0], values[-1] + 1, 2)):
        return f"{values[0]}, {values[1]}, ..., {values[-1]}"
    runs = ([v for _, v in run] for _, run in groupby(enumerate(values), lambda p: p[1] - p[0]))
    return ", ".join(f"{run[0]}" + f"-{run[-1]}" * (len(run) > 1) for run in runs) or "none"
