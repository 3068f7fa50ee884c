"""The interface sheet of a family's core. It knows only the facts of `TOP.json`."""

import json
from typing import Any

from ..facts import plain_text
from ..markdown import bit_range, document, layout, table

_Facts = dict[str, Any]
_MEANINGS = {
    "clk": "rising edge",
    "rst": "synchronous, active high; drops every frame under way; no stream moves meanwhile",
    "s_axis_tdata": "{lanes} lanes of {input_bits} bits, the earliest lowest",
    "s_axis_tlast": "high on a frame's last beat",
    "s_axis_tuser": "the setting, with a frame's first beat; ignored on the others",
    "m_axis_tdata": "{lanes} lanes, {output_bits} wide, the earliest lowest",
    "m_axis_tlast": "high on a frame's last beat",
    "m_axis_tuser": "the status, on every beat",
}
_SETTINGS = {
    "id": "any; it comes out with the result",
    "iterations": "the most to run, from 1 to {most}",
    "code": "a number from the table of codes",
    "lifting": "Z, from the table of codes",
    "graph": "0 for base graph 1, and 1 for base graph 2",
    "rows": "how many base rows the frame has, from the table of rows",
    "filler": "how many of the last information bits are filler, from 0 to k - 2 Z",
}
_STATUS = {
    "parity_ok": "the decisions satisfy every check",
    "iterations": "how many ran",
    "wrong_length": "`tlast` came early or late; the frame is zeros, of the usual length",
    "invalid": "the setting is not valid; the frame is one beat of zeros",
    "id": "the setting's",
}


def family_sheet(facts: _Facts) -> str:
    """Ports, settings, number formats, timing and arithmetic, in Markdown."""
    top, by_rows = facts["top"], "rows" in facts["stream"]["setting"]
    return document(
        [
            f"# {top}",
            f"{facts['design']}, {facts['architecture']}, for {facts['family']}. "
            f"Fingerprint: `{facts['fingerprint']}`.",
            f"`{top}.json` has these facts for programs, and `{top}.h` the constants for C. Bits, "
            "checks, rows, columns and levels count from 0.",
            *_ports(facts),
            *_packets(facts, by_rows),
            *_input(facts),
            *_timing(by_rows),
            *(_nr_codes(facts) if by_rows else _codes(facts)),
            *_decoding(facts),
        ]
    )


def _ports(facts: _Facts) -> list[str]:
    stream, most = facts["stream"], facts["stopping"]["most_iterations"]
    rows = [
        [f"`{name}`", *port.values(), _MEANINGS.get(name, "AXI4-Stream handshake").format(**stream)]
        for name, port in facts["ports"].items()
    ]
    fields = (
        table(
            [f"field of `{port}`", "place", "meaning"],
            *([n, bit_range(*at), meanings[n].format(most=most)] for n, at in stream[key].items()),
        )
        for port, key, meanings in (
            ("s_axis_tuser", "setting", _SETTINGS),
            ("m_axis_tuser", "tuser", _STATUS),
        )
    )
    return [
        "## Ports",
        table(["port", "direction", "bits", "meaning"], *rows),
        *fields,
        "Frames leave in the order in which they came. The first beat waits at least 4 clocks for "
        "`tready`, while its setting is looked up. A packet whose setting is not valid is dropped "
        "up to its `tlast`. A flagged frame has only its flag and its ID in the status, and the "
        "next packet is decoded as usual.",
    ]


def _packets(facts: _Facts, by_rows: bool) -> list[str]:
    bits = facts["stream"]["output_bits"]
    text = (
        "A packet has the block columns that the tables below list, the lowest first. A block "
        "column is Z bits of the codeword, in the code's own order, and **begins a new beat**. The "
        "spare lanes of its last beat are ignored at the input, and zero at the output. The input "
        "lanes of punctured and shortened bits are ignored."
    )
    text += " Filler bits keep their lanes in both packets, and count as shortened." * by_rows
    soft = (
        f"An output lane has the hard decision in bit {bits - 1}, above the magnitude of the "
        "bit's posterior."
    )
    return ["## Packets", text, soft if bits > 1 else "An output lane is a hard decision."]


def _input(facts: _Facts) -> list[str]:
    message, llr = facts["channel_message"], facts["llr_input"]
    rows = [["level", "steps from"], *enumerate([0, *message["thresholds_in_steps"]])]
    lane = "A lane is a channel message."
    if llr:
        counts = ["input magnitude from", 0, *llr["thresholds"]]
        rows = [[*row, count] for row, count in zip(rows, counts, strict=True)]
        lane = (
            f"A lane is a two's-complement number, with {llr['counts_a_step']:g} counts for a "
            "step. Round and saturate it. The decoder makes a channel message of it."
        )
    return [
        "## Input",
        f"{lane} A channel message {layout(message)} A positive value means bit 0."
        + " Level 0 is an erasure, whatever its sign." * message["zero_is_erasure"],
        table(*(zip(*rows, strict=True) if message["levels"] <= 16 else rows)),
        "**The gain depends on the code.** Give a received y = ±1 + noise as y times the listed "
        f"`gain` {'counts' if llr else 'steps'}. Keep that gain on a better or worse channel too, "
        "as the simulated error rates do. From LLRs, take the LLR times `llr scale`, which is the "
        "same at the listed Eb/N0. `ldpcgen decode --code` takes such values with that as its "
        "`--llr-scale`.",
    ]


def _timing(by_rows: bool) -> list[str]:
    formulas = (
        " With f folds and b beats a column, a pass takes f · visits + waits; loading takes "
        "input columns · (b + f - 1) + 7, and unloading output columns · (b + f + 2) + 1."
    )
    return [
        "## Timing",
        "One frame loads while another is decoded and a third leaves. In clocks and without "
        "stalls, a frame of i iterations is decoded in (i + 1) · pass + overhead, **whatever code "
        "came before it**. Frames of one kind follow each other at the longest of loading, "
        "decoding and unloading: the period. The latency runs from the last input beat to the "
        "first output beat, in an idle decoder. Both are listed for the most iterations."
        + formulas
        * by_rows,
    ]


def _profile_cells(profile: _Facts) -> list[object]:
    spans = (
        (profile[f"first_{side}_column"], profile[f"{side}_columns"])
        for side in ("input", "output")
    )
    figures = (f"{profile[key]:.2f}" for key in ("gain", "llr_scale", "quality_db"))
    return [*(f"{first}-{first + count - 1}" for first, count in spans), *figures]


_PROFILE = "input columns", "output columns", "gain", "llr scale", "Eb/N0"


def _codes(facts: _Facts) -> list[str]:
    sizes, clocks = [], []
    for code in facts["codes"]:
        named, timing = [code["setting"]["code"], plain_text(code["name"])], code["timing"]
        numbers = [code[key] for key in ("n", "k", "lifting", "input_beats", "output_beats")]
        sizes.append(named + numbers + _profile_cells(facts["profiles"][code["profiles"][0]]))
        keys = "per_pass", "overhead", "loading", "unloading", "latency", "period"
        clocks.append([*named, *map(timing.get, keys), f"{code['k'] / timing['period']:.3g}"])
    heading = "pass", "overhead", "loading", "unloading", "latency", "period", "bits a clock"
    return [
        table(["code", "name", *heading], *clocks),
        "## Codes",
        table(["code", "name", "n", "k", "Z", "beats in", "beats out", *_PROFILE], *sizes),
    ]


def _nr_codes(facts: _Facts) -> list[str]:
    sizes = [
        [
            code["setting"]["graph"],
            *(code[key] for key in ("lifting", "k", "folds", "column_beats")),
        ]
        + [code["timing"][key] for key in ("latency", "period")]
        for code in facts["codes"]
    ]
    graphs = {code["setting"]["graph"]: code["profiles"] for code in facts["codes"]}
    rows = [
        [
            graph,
            *map(profile.get, ("rows", "visits", "waits", "overhead")),
            *_profile_cells(profile),
        ]
        for graph, places in graphs.items()
        for profile in (facts["profiles"][at] for at in places)
    ]
    heading = "graph", "Z", "k", "folds", "beats a column", "latency, all rows", "period, all rows"
    return [
        "## Codes",
        table(heading, *sizes),
        "## Rows",
        "Columns 0 and 1 are punctured, so place j of the circular buffer is bit 2 Z + j. If the "
        "last bit that was received, in any transmission, is bit b, set floor((b - k) / Z) + 1 "
        "rows, and at least 4. Give an LLR of 0 for the bits that never came.",
        "The gains are for frames without filler, each bit sent once. Otherwise add the LLRs of a "
        "bit's copies, and take them times `llr scale`, with the noise taken to be that at which "
        "such frames begin to decode. On a much better channel, true LLRs would all saturate.",
        table(["graph", "rows", "visits", "waits", "overhead", *_PROFILE], *rows),
    ]


def _decoding(facts: _Facts) -> list[str]:
    schedule, top = facts["schedule"], facts["top"]
    numbers = facts["variable_node"] | {"offset": facts["check_node"]["offset"]}
    stairs = f"Where `interleaving` is q > 1: {schedule['interleaving_rule']}"
    return [
        "## Decoding",
        f"In `{top}.json`, each of the `codes` lists a column and a shift for each of a block "
        "row's `circulants`, and says which of the `profiles` are its own, by rising number of "
        f"rows. A message between nodes {layout(facts['message'])}",
        schedule["rule"],
        *[stairs] * any(code["interleaving"] > 1 for code in facts["codes"]),
        "A channel message is worth `channel[level]`, or `lone_channel[level]` at a bit of degree "
        "1. A punctured bit's is worth 0, and a shortened bit has the highest level, positive. The "
        "answer of a check in block row r is worth `tables[row_tables[r]][level]`. Either is "
        "negated if the message is negative. The decision is 1 if the posterior is negative.",
        facts["check_node"]["arithmetic"],
        facts["ties"]["rule"],
        facts["stopping"]["rule"],
        "\n".join(["```", *(f"{k} = {json.dumps(v)}" for k, v in numbers.items()), "```"]),
    ]
