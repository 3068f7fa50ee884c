"""A model made of `TOP.json` and its words alone must give the exported vectors."""

import json
import math
from pathlib import Path

import pytest

from families import random_family
from ldpcgen import Hardware, export
from ldpcgen.design.support.records import record_text
from ldpcgen.rtl.export.facts import core_facts
from ldpcgen.rtl.export.sheet import interface_sheet
from ldpcgen.sim.bench.frames import noisy_frames
from support import (
    LATE_PHASES,
    LAYERED,
    QUANTIZED,
    code_named,
    designed,
    late_phase_design,
    random_design,
    random_layered,
    with_late_phase,
)

pytestmark = pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")


def reached(thresholds, size):
    return sum(size >= threshold for threshold in thresholds)


def value_of(table, message):
    negative, level = message
    return -table[level] if negative else table[level]


def minimum_check(tables, own, others, top_level):
    return max(min(level for _, level in others) - tables["offset"], 0)


def sum_check(tables, own, others, top_level):
    total = sum(tables["translation"][sender][level] for sender, level in others)
    return top_level - reached(tables["thresholds"][own], total)


def sum_variable(tables, own, run, whole):
    return sum(run)


def tree_variable(tables, own, run, whole):
    if len(run) < 2:
        return sum(run)
    cut = len(run) - 1 if whole else -(-len(run) // 2)
    first, rest = (tree_variable(tables, own, part, False) for part in (run[:cut], run[cut:]))
    count = reached(tables["tree_thresholds"][own][str(len(run))], abs(first + rest))
    return value_of(tables["tree_values"][own][str(len(run))], ((first + rest or first) < 0, count))


def channel_messages(facts, words):
    stream, code, llr = facts["stream"], facts["code"], facts["llr_input"]
    width, levels = stream["input_bits"], facts["channel_message"]["levels"]
    lanes = [w >> width * i & (1 << width) - 1 for w in words for i in range(stream["lanes"])]
    if llr:
        lanes = [lane - (lane >> width - 1 << width) for lane in lanes]
        lanes = [(x < 0) * levels + reached(llr["thresholds"], abs(x)) for x in lanes]
    for unsent in ("punctured", "shortened"):
        for bit, message in zip(code[unsent], facts["channel_message"][unsent], strict=True):
            lanes[bit] = message
    return [divmod(lane, levels) for lane in lanes[: code["n"]]]


def model(facts, words):
    """The output beats and `tuser` for a frame's input beats."""
    channel, checks = channel_messages(facts, words), facts["code"]["checks"]
    check, variable = facts["check_node"], facts["variable_node"]
    level_of, joined = globals()[check["rule"]], globals()[variable["rule"]]
    first, tables = list(channel), variable["tables"][0]
    for bit, own in enumerate(() if facts["channel_message"]["forwarded"] else variable["classes"]):
        mine, tie = value_of(tables["channel"][own], channel[bit]), bit in facts["ties"]["negative"]
        first[bit] = mine < tie, reached(tables["thresholds"][own], abs(mine))
    v2c = {(row, bit): first[bit] for row, bits in enumerate(checks) for bit in bits}
    posteriors = [0] * len(channel)
    for iteration in range(facts["stopping"]["most_iterations"]):
        tables, c2v = check["tables"][iteration], [{} for _ in channel]
        for row, bit in v2c:
            others = {other: v2c[row, other] for other in checks[row] if other != bit}
            levels = [(variable["classes"][other], others[other][1]) for other in others]
            negative = sum(negative for negative, _ in others.values()) % 2
            level = level_of(tables, check["classes"][row], levels, facts["message"]["levels"] - 1)
            if negative == v2c[row, bit][0]:
                level = min(level, tables.get("satisfied_limit", level))
            c2v[bit][row] = negative, level
        tables, decisions = variable["tables"][iteration], []
        for bit, rows in enumerate(c2v):
            own, tie = variable["classes"][bit], bit in facts["ties"]["negative"]
            mine = value_of(tables["channel"][own], channel[bit])
            if abs(last := posteriors[bit]) >= tables.get("memory_threshold", math.inf):
                mine += -tables["memory_value"] if last < 0 else tables["memory_value"]
            ring = [
                value_of(tables["translation"][check["classes"][row]], rows[row]) for row in rows
            ]
            posteriors[bit] = mine + joined(tables, own, ring, True)
            decisions.append(posteriors[bit] < tie)
            for port, row in enumerate(rows):
                total = mine + joined(tables, own, ring[port + 1 :] + ring[:port], False)
                v2c[row, bit] = total < tie, reached(tables["thresholds"][own], abs(total))
        if holds := not any(sum(decisions[bit] for bit in bits) % 2 for bits in checks):
            break
    lanes, fields = facts["stream"]["lanes"], facts["stream"]["tuser"]
    beats = [decisions[start : start + lanes] for start in range(0, len(decisions), lanes)]
    user = holds << fields["parity_ok"][0] | iteration + 1 << fields["iterations"][0]
    return [sum(bit << lane for lane, bit in enumerate(beat)) for beat in beats], user


def layered_model(facts, words):
    """The output lanes and `tuser`, with soft output."""
    code, variable, ties = facts["code"], facts["variable_node"], facts["ties"]["negative"]
    checks, size, half = (
        code["checks"],
        code["lifting"],
        1 << facts["schedule"]["posterior_bits"] - 1,
    )
    own, channel = variable["classes"], channel_messages(facts, words)
    posterior = [
        value_of(variable["tables"][0]["channel"][own[b]], m) for b, m in enumerate(channel)
    ]
    old = {(row, bit): 0 for row, bits in enumerate(checks) for bit in bits}

    step = facts["schedule"]["interleaving"]

    def place(index, first):
        """The block and the lane, where the indices from `first` on may be interleaved."""
        if step == 1 or index < first:
            return divmod(index, size)
        return first // size + (index - first) % step, (index - first) // step

    def sub_layer(row, bit):
        first, lane = code["n"] - len(checks), place(row, 0)[1]
        (column, mine), others = place(bit, first), [place(each, first) for each in checks[row]]
        return sum((at - lane) % size < (mine - lane) % size for c, at in others if c == column)

    def extrinsic(row, bit):
        is_saturated = posterior[bit] - (bit in ties) in (-half, half - 1)
        if is_saturated and facts["schedule"]["saturation"] == "keep-old":
            return posterior[bit]
        return posterior[bit] - old[row, bit]

    def lowered(own, others):
        table, (min1, min2, *_) = facts["schedule"]["both_minima"], sorted([own, *others])
        return bool(table) and own > min1 and min2 < table[min1]

    for iteration, tables in enumerate(variable["tables"]):
        check_tables = facts["check_node"]["tables"][iteration]
        for block_row in facts["schedule"]["layer_order"]:
            edges = [(row, bit) for row, bit in old if place(row, 0)[0] == block_row]
            for now in range(1 + max(sub_layer(*edge) for edge in edges)):
                sums = {(row, bit): extrinsic(row, bit) for row, bit in edges}
                for row, bit in (edge for edge in edges if sub_layer(*edge) == now):
                    others = [(b, sums[row, b]) for b in checks[row] if b != bit]
                    levels = [(0, reached(tables["thresholds"][own[b]], abs(s))) for b, s in others]
                    level = minimum_check(check_tables, 0, levels, 0)
                    own_level = reached(tables["thresholds"][own[bit]], abs(sums[row, bit]))
                    level -= lowered(own_level, [each for _, each in levels])
                    negative = sum(s < (b in ties) for b, s in others) % 2
                    if negative == (sums[row, bit] < (bit in ties)):
                        level = min(level, check_tables.get("satisfied_limit", level))
                    c2v = negative, level
                    old[row, bit] = value_of(
                        tables["translation"][facts["check_node"]["classes"][row]], c2v
                    )
                    total, tie = sums[row, bit] + old[row, bit], bit in ties
                    posterior[bit] = max(tie - half, min(total, tie + half - 1))
        decisions = [value < (bit in ties) for bit, value in enumerate(posterior)]
        if holds := not any(sum(decisions[bit] for bit in bits) % 2 for bits in checks):
            break
    top = 1 << facts["stream"]["output_bits"] - 1
    lanes = [
        top * one + min(abs(value), top - 1)
        for one, value in zip(decisions, posterior, strict=True)
    ]
    return lanes, holds | iteration + 1 << 1


@pytest.mark.parametrize("decoder", LAYERED)
@pytest.mark.parametrize(("code", "seed"), [("shifts", 1), ("stairs", 4), ("stairs", 5)])
def test_the_model_is_right_for_the_layered_schedule(decoder, code, seed):
    design = random_layered(code_named(code), decoder, (3, 3, 4, 5), 3, seed)
    if seed < 5:
        design = with_late_phase(design, seed % 2)
    top, facts = facts_of(design, lanes=1, soft_output=True)
    assert "saturates at -16 and 15" in " ".join(interface_sheet(top, facts).split())
    for frame in noisy_frames(design, top.description(), 8, seed=0):
        found = layered_model(facts, numbers(frame["input"]))
        assert found == (numbers(frame["output"]), frame["user"])


def numbers(words):
    return [int(word, 16) for word in words]


def facts_of(design, **hardware):
    top = Hardware(**hardware).decoder(design)
    return top, json.loads(record_text("decoder", 1, core_facts(top, "core")))


def test_the_model_gives_the_exported_vectors():
    design = designed(code="shortened")
    hardware = Hardware(top="core", arch="folded", llr_bits=6)
    made = export(design, "rtl", hardware)
    facts = json.loads(Path("rtl/core.json").read_text())
    assert (facts["format"], facts["version"]) == ("ldpcgen-decoder", 1)
    assert Path("rtl/core.md").read_text() == interface_sheet(hardware.decoder(design), facts)
    inputs, outputs, users = (
        numbers(Path(f"rtl/core_{name}.hex").read_text().split())
        for name in ("input", "output", "user")
    )
    beats = facts["stream"]["beats"]
    found = [model(facts, inputs[at : at + beats]) for at in range(0, len(inputs), beats)]
    assert [word for words, _ in found for word in words] == outputs
    assert [user for _, user in found] == users and len(set(users)) > 1
    top = made.modules["core"]
    assert {name: tuple(port.values()) for name, port in facts["ports"].items()} == (
        {name: ("in", bits) for name, bits in ({"clk": 1, "rst": 1} | top["inputs"]).items()}
        | {name: ("out", bits) for name, bits in top["outputs"].items()}
    )


@pytest.mark.parametrize("decoder", QUANTIZED)
@pytest.mark.parametrize("channel_bits", [3, 4])
def test_the_model_is_right_for_every_kind_of_node(decoder, channel_bits):
    # Small values make many ties.
    design = random_design(
        code_named("shortened"), decoder, 3, 4, iterations=3, seed=1, channel_bits=channel_bits
    )
    top, facts = facts_of(design, lanes=9)
    for frame in noisy_frames(design, top.description(), 8, seed=0):
        assert model(facts, numbers(frame["input"])) == (numbers(frame["output"]), frame["user"])


@pytest.mark.parametrize("phase", LATE_PHASES)
def test_the_model_is_right_with_a_late_phase_and_memory(phase):
    design = late_phase_design("shortened", *phase)
    top, facts = facts_of(design, lanes=9)
    assert "Late phase" in interface_sheet(top, facts)
    for frame in noisy_frames(design, top.description(), 8, seed=0):
        assert model(facts, numbers(frame["input"])) == (numbers(frame["output"]), frame["user"])


def test_the_sheet_has_positions_rules_and_tables():
    design = designed("oms", code="shortened")
    top, facts = facts_of(design)
    sheet = " ".join(interface_sheet(top, facts).split())
    for text in (
        "| information | 0-33 |",
        "| punctured | 0, 2, ..., 6 | always 0 |",
        "| punctured | 1, 3, ..., 7 | always 4 |",
        "| shortened | 34-39 | always 3 |",
        f"negative: 1, 3, ..., {design.code.n - 1}.",
        f"iteration 1-4 offset = {design.stages[0].check.offset}",
        f"channel = {design.tables.variables.channel[0].tolist()}",
        "In the first, the variable-to-check messages are the channel messages",
        "the minimum of their levels",
    ):
        assert text in sheet


def test_the_sheet_leaves_long_tables_to_the_json_file():
    top, facts = facts_of(random_design(code_named("shortened"), "min-lut", 4, 8, 10, seed=0))
    sheet = interface_sheet(top, facts)
    assert "see `variable_node.tables` in `core.json`" in sheet and len(sheet) < 9000


@pytest.mark.parametrize(
    ("decoder", "schedule", "is_erasure"),
    [("oms", "layered", True), ("oms", "flooding", False), ("min-uniform", "layered", False)],
)
def test_level_0_is_an_erasure_wherever_it_counts_for_nothing(decoder, schedule, is_erasure):
    _, facts = facts_of(designed(decoder, 3, schedule=schedule))
    assert facts["channel_message"]["zero_is_erasure"] is is_erasure


def test_a_single_codes_circulants_give_its_checks():
    export(designed(code="shifts", schedule="layered"), "rtl", Hardware(top="core"))
    code = json.loads(Path("rtl/core.json").read_text())["code"]
    rows = [list(zip(row[::2], row[1::2], strict=True)) for row in code["circulants"]]
    size = code["lifting"]
    checks = [
        sorted(c * size + (i + s) % size for c, s in row) for row in rows for i in range(size)
    ]
    assert checks == code["checks"]


@pytest.mark.full
def test_the_5g_sheet_gives_the_latency_for_any_number_of_rows():
    made = export(random_family("5g-bg2"), "rtl", Hardware(top="core", parallelism=192))
    sheet, facts = (Path(f"rtl/core.{end}").read_text() for end in ("md", "json"))
    assert "| BG2 | 384 |" in sheet and "+ overhead + 2 f + 4" in " ".join(sheet.split())
    members = [each for name, each in made.modules["core"]["members"].items() if "z384" in name]
    folds = 2
    for profile, member in zip(json.loads(facts)["profiles"], members, strict=True):
        clocks = folds * profile["visits"] + profile["waits"]
        expected = [(i + 1) * clocks + profile["overhead"] + 2 * folds + 4 for i in (1, 2, 3)]
        assert list(member["latency"]) == expected


@pytest.mark.parametrize(("code", "is_ignored"), [("802.11n-648-r56", False), ("5g-bg2-z2", True)])
def test_a_familys_sheet_calls_lanes_ignored_only_if_the_core_substitutes_them(code, is_ignored):
    export(random_family([code], iterations=1), "rtl", Hardware(top="core"))
    sheet = " ".join(Path("rtl/core.md").read_text().split())
    assert ("shortened bits are ignored" in sheet) is is_ignored
