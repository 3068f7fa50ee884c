"""The facts and the interface sheet of a family's decoder."""

from ldpcgen.design.channels import channel_for
from ldpcgen.design.families.shared_tables import Profile
from ldpcgen.design.families.sharing import unsent_columns
from ldpcgen.rtl.decoders.layered.programmable.top import SwitchingDecoder

from ..c_header import c_header
from ..c_model import ModelProfile, c_model
from ..facts import Facts, plain_text
from ..markdown import table
from ..schedules.layered import INTERLEAVED, both_minima_rule, layered_facts
from . import decoding

_PROFILE_HEADING = "input segments", "output segments", "gain", "llr scale", "Eb/N0"
_GRAPHS = "BG1", "BG2"
_UNSENT = (
    " The input lanes of a code's punctured and shortened bits are ignored: a punctured bit has "
    "the value 0, and a shortened bit the highest level, positive."
)
_INTERLEAVING = "Where `interleaving` is q > 1:" + INTERLEAVED.format(
    step="q", k="k", first="k / Z"
)


def facts(core: SwitchingDecoder) -> Facts:
    family, shared, llr = core.family, core.family.shared, core.llr_quantizer
    core.roms.sizes.warn_of_poor_folding()
    profiles: list[Facts] = []
    own_profiles: dict[str, range] = {}
    for prototype in family.prototypes:
        numbers = range(len(profiles), len(profiles) + len(prototype.profiles))
        own_profiles |= dict.fromkeys(prototype.codes, numbers)
        for profile in prototype.profiles:
            profiles.append(_profile(core, prototype.name_of(prototype.codes[0], profile), profile))
    return {
        "family": plain_text(family.name),
        "llr_input": {"counts_a_step": llr.scale, "thresholds": llr.thresholds} if llr else None,
        "channel_message": {
            "zero_is_erasure": not shared.channel[0],
            "thresholds_in_steps": shared.channel_thresholds,
        },
        "schedule": {
            "name": family.schedule,
            **layered_facts(shared, "of the profile's `layer_order`", "Z"),
            "interleaving_rule": _INTERLEAVING,
        },
        "ties": {"rule": f"{decoding.TIES} The ties of the odd block columns are negative."},
        "check_node": {
            "arithmetic": decoding.node_rule(family.kind.check) + both_minima_rule(shared),
            "offset": shared.offset,
        },
        "variable_node": {
            "channel": shared.channel,
            "lone_channel": shared.lone_channel,
            "tables": shared.tables,
            "thresholds": shared.quantizer.boundaries(family.arithmetic.levels),
        },
        "rate_matching": decoding.rate_matching_rule(
            plan.code for plan in core.roms.plans.values()
        ),
        "profiles": profiles,
        "codes": [_code(core, name, list(own_profiles[name])) for name in family.codes],
    }


def _profile(core: SwitchingDecoder, member: str, profile: Profile) -> Facts:
    plan, code = core.roms.plans[member], core.family.code(member)
    punctured, shortened = unsent_columns(code)
    scale = (core.llr_quantizer.scale if core.llr_quantizer else 1) / profile.step
    return {
        "rows": profile.rows,
        "columns": len(code.blocks.bits),
        "first_input_column": plan.inputs.start,
        "input_columns": len(plan.inputs),
        "first_output_column": plan.outputs.start,
        "output_columns": len(plan.outputs),
        "punctured_columns": punctured,
        "shortened_columns": shortened,
        "quality_db": profile.design_ebn0,
        "gain": round(channel_for(code).gain(profile.design_ebn0) * scale, 4),
        "llr_scale": round(scale, 6),
        "visits": plan.passes.entries,
        "waits": plan.passes.stalls,
        "overhead": core.timing(member).overhead,
        "layer_order": profile.layer_order or list(range(profile.rows)),
        "row_tables": profile.row_tables,
    }


def _code(core: SwitchingDecoder, name: str, profiles: list[int]) -> Facts:
    """With all its rows."""
    plan, timing, most = core.roms.plans[name], core.timing(name), core.family.iterations
    return {
        "name": name,
        "setting": plan.config,
        "n": plan.code.n,
        "k": core.information_bits(name),
        "lifting": plan.size.lifting,
        "interleaving": plan.code.blocks.step,
        "folds": plan.size.folds,
        "column_beats": plan.size.beats,
        "input_beats": len(plan.inputs) * plan.size.beats,
        "output_beats": len(plan.outputs) * plan.size.beats,
        "period_is_bound": timing.period_is_bound(most),
        "timing": vars(timing) | {"latency": timing.latency(most), "period": timing.period(most)},
        "profiles": profiles,
        "circulants": decoding.circulants(plan.code.blocks),
    }


def files(core: SwitchingDecoder, facts: Facts) -> dict[str, str]:
    codes = [(core.roms.plans[name].code, list[ModelProfile]()) for name in core.family.codes]
    for name, number, each in core.family.members.values():
        codes[number][1].append(ModelProfile(name, each.rows, each.row_tables, each.layer_order))
    model = c_model(core, facts["top"], codes)
    return {f"{facts['top']}.h": c_header(facts), **model}


def sections(facts: Facts) -> list[str]:
    llr, message = facts["llr_input"], facts["channel_message"]
    counts = llr["counts_a_step"] if llr else 1
    lane = f"A lane is a two's-complement integer: the value in quantizer steps, times {counts:g}"
    has_unsent = any(p["punctured_columns"] or p["shortened_columns"] for p in facts["profiles"])
    return [
        f"`iterations` may be from 1 to {facts['stopping']['most_iterations']}. Frames leave in "
        "the order in which they came. `s_axis_tready` is low until a first beat has waited at "
        "least 4 clocks, while its configuration is looked up. A packet of the wrong length is "
        "dropped up to its `tlast`. So is one whose configuration is not valid, and that flag goes "
        "first. A flagged frame has only one flag and its ID in the status, and the next packet is "
        f"decoded as usual. `{facts['top']}.h` has the constants for C, and like the JSON file "
        "calls the configuration `setting`.",
        "## Packets",
        "A packet has the segments that the tables below list, the lowest first. Segment s is bits "
        "s Z to s Z + Z - 1 of the codeword, and **begins a new beat**. The spare lanes of its "
        "last beat are ignored at the input, and zero at the output. The JSON file and the header "
        "call a segment a column. In the standards' codes, the information bits come first."
        + (_UNSENT if has_unsent else ""),
        decoding.output_format(facts),
        *decoding.input_format(facts, lane, "quantizer steps", message["thresholds_in_steps"]),
        "**The gain depends on the code.** Give a received y = ±1 + noise as y times the listed "
        f"`gain` {'counts' if llr else 'steps'}. Keep that gain on a better or worse channel too. "
        "From LLRs, take the LLR times `llr scale`; the two agree at the listed Eb/N0. "
        f"{decoding.DESIGN_POINT} `ldpcgen decode --code` takes `llr scale` as `--llr-scale`.",
        *decoding.rate_matching_section(facts),
        "## Timing",
        "One frame loads while another is decoded and a third leaves. In clocks and without "
        "stalls on the streams, a frame of i iterations is decoded in (i + 1) · pass + overhead, "
        "whatever code came before it. The latency runs from the last input beat to the first "
        "output beat, in an idle decoder: the JSON file's `arrival`, the decoding, and "
        "`departure`. Frames of one kind follow each other after at most the longest of loading, "
        "decoding and unloading. Where iteration counts differ, the gaps between outputs vary.",
        "Loading and unloading are the least spacing of frames at each port, pauses included: "
        "`m_axis_tvalid` falls between segments. A flagged frame is not decoded, but prevents an "
        "overlap: with frames A, flagged and B, the decoding of B waits until A has left.",
        "**Frames of one code overlap**, in 5G if they have the same rows too: the pass after the "
        "iteration limit L is also the next frame's first. Frames that run L or L - 1 iterations "
        "then begin decoding L · pass apart, if max(loading, unloading + pass) + `drain` ≤ L · "
        f"pass. Here `drain` is {facts['codes'][0]['timing']['drain']}, and L = 1 never overlaps. "
        "The table has the most iterations; ≤ marks a period that may vary, and is a bound.",
        *(_nr_codes(facts) if "rows" in facts["stream"]["setting"] else _codes(facts)),
        *_decoding(facts),
    ]


def _profile_cells(profile: Facts) -> list[object]:
    cells: list[object] = []
    for side in ("input", "output"):
        first = profile[f"first_{side}_column"]
        cells.append(f"{first}-{first + profile[f'{side}_columns'] - 1}")
    return cells + [f"{profile[key]:.2f}" for key in ("gain", "llr_scale", "quality_db")]


def _period(code: Facts) -> str:
    return f"{'≤ ' if code['period_is_bound'] else ''}{code['timing']['period']}"


def _codes(facts: Facts) -> list[str]:
    sizes, clocks = [], []
    for code in facts["codes"]:
        named, timing = [code["setting"]["code"], plain_text(code["name"])], code["timing"]
        numbers = [code[key] for key in ("n", "k", "lifting", "input_beats", "output_beats")]
        sizes.append(named + numbers + _profile_cells(facts["profiles"][code["profiles"][0]]))
        keys = "per_pass", "overhead", "loading", "unloading", "latency"
        throughput = f"{code['k'] / timing['period']:.3g}"
        clocks.append([*named, *map(timing.get, keys), _period(code), throughput])
    heading = "pass", "overhead", "loading", "unloading", "latency", "period"
    return [
        table(["code", "name", *heading, "information bits a clock"], *clocks),
        "## Codes",
        table(["code", "name", "n", "k", "Z", "beats in", "beats out", *_PROFILE_HEADING], *sizes),
    ]


def _nr_codes(facts: Facts) -> list[str]:
    sizes, rows = [], []
    for code in facts["codes"]:
        numbers = [code[key] for key in ("lifting", "k", "folds", "column_beats")]
        clocks = code["timing"]["latency"], _period(code)
        sizes.append([_GRAPHS[code["setting"]["graph"]], *numbers, *clocks])
    for graph, numbers in {c["setting"]["graph"]: c["profiles"] for c in facts["codes"]}.items():
        for profile in (facts["profiles"][number] for number in numbers):
            counts = (profile[key] for key in ("rows", "visits", "waits", "overhead"))
            rows.append([_GRAPHS[graph], *counts, *_profile_cells(profile)])
    heading = "graph", "Z", "k", "folds", "beats a segment", "latency, all rows", "period, all rows"
    return [
        "For any number of rows, with f folds and b beats a segment: a pass takes f · entries + "
        "stalls, and the latency is (i + 1) · pass + overhead + 2 f + 4. Loading takes input "
        "segments · (b + f - 1) + 7, and unloading output segments · (b + f + 2) + 1. The JSON "
        "file has the schedule entries as `visits`, and the pipeline's stalls as `waits`.",
        "## Codes",
        table(heading, *sizes),
        "## Rows",
        "Segments 0 and 1 are punctured, so place j of the circular buffer is bit 2 Z + j. If the "
        "last bit that was received, in any transmission, is bit b, set floor((b - k) / Z) + 1 "
        "rows, and at least 4. Give an LLR of 0 for the bits that never came. Filler bits keep "
        "their lanes in both packets, and count as shortened.",
        "The gains are for frames without filler, each bit sent once. Otherwise add the LLRs of a "
        "bit's copies, and take them times `llr scale`, with the noise taken to be that at which "
        "such frames begin to decode. On a much better channel, true LLRs would all saturate.",
        table(["graph", "rows", "entries", "stalls", "overhead", *_PROFILE_HEADING], *rows),
    ]


def _decoding(facts: Facts) -> list[str]:
    numbers = facts["variable_node"] | {"offset": facts["check_node"]["offset"]}
    lines = [
        line for each in numbers.items() for line in decoding.table_lines(*each, by_class=False)
    ]
    schedule = facts["schedule"]["rule"]
    if any(code["interleaving"] > 1 for code in facts["codes"]):
        schedule += f" {_INTERLEAVING}"
    return [
        "## Decoding",
        f"In `{facts['top']}.json`, each of the `codes` has its block rows in `circulants`, as "
        "flat lists of block column, shift and so on, and names its `profiles`, by rising number "
        f"of rows. A message between nodes {decoding.message_format(facts['message'])}",
        *schedule.split("\n\n"),
        "A channel message has the reconstruction value `channel[level]`, or `lone_channel[level]` "
        "at a variable node of degree 1. A check-to-variable message from block row r has the "
        "value `tables[row_tables[r]][level]`. Either is negated if the message is negative. The "
        "hard decision is 1 if the posterior is negative.",
        facts["check_node"]["arithmetic"],
        facts["ties"]["rule"],
        facts["stopping"]["rule"],
        "\n".join(["```", *lines, "```"]),
    ]
