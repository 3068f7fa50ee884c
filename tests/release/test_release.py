"""Everything released keeps working. Additions pass; a removal or a change does not."""

import json
import re

import numpy as np
import pytest
from release import exports, interface, samples
from release.sections import RELEASES, SECTIONS
from release.values import values

SLOW = {
    "cores_5g",
    "family_tuning",
    "floors",
    "json_family_tools",
    "json_layered_tools",
    "json_recommended",
    "json_reports",
    "json_targets",
    "layered_tuning",
    "recommending",
    "tuning",
}
# Under these keys the release's value need not stay the same, but must stand in this relation.
RULES = {
    "in order": lambda old, new: new.split()[: len(old.split())] == old.split(),
    "by name": lambda old, new: set(old.split()) <= set(new.split()),
    "must be given": lambda old, new: set(new.split()) <= set(old.split()),
    "about": lambda old, new: new == pytest.approx(old, rel=0.02, abs=2),
}
# Wrong results of a release. Layered offset min-sum gives level 0 the value 0, so it is an erasure.
CORRECTED = {
    f"4bb2bc7 > layered, {case} > TOP.json > channel_message > zero_is_erasure "
    "was False and is True"
    for case in ("information", "LLRs")
}
# A family's core may become faster. `verify` holds it to the clocks that it states.
FAMILY_SPEED = re.compile(
    r"4bb2bc7 > (numbered|dvb|5g)\b.* > "
    r"(per_pass|waits|overhead|decoding|latency|period|throughput|bits_per_clock)"
)


def is_no_slower(key, old, new):
    """Of a long list the record has only a digest, so only its length can be compared."""
    if "items" in str(old):
        return old.split()[0] == new.split()[0]
    old, new = (np.array(json.loads(str(each))) for each in (old, new))
    is_rate = key in ("throughput", "bits_per_clock")
    return old.shape == new.shape and (new >= old if is_rate else new <= old).all()


def breaks(old, new, *path):
    if path and path[-1] in RULES:
        holds = RULES[path[-1]](old, new)
    elif FAMILY_SPEED.fullmatch(" > ".join(path)):
        holds = is_no_slower(path[-1], old, new)
    elif isinstance(old, dict) and isinstance(new, dict):
        gone = [f"{' > '.join((*path, key))} is gone" for key in old if key not in new]
        return gone + [
            line for key in old if key in new for line in breaks(old[key], new[key], *path, key)
        ]
    else:
        holds = old is None or old == new
    return [] if holds else [f"{' > '.join(path)} was {old!r} and is {new!r}"]


@pytest.mark.parametrize(
    "section",
    [pytest.param(name, marks=pytest.mark.full if name in SLOW else ()) for name in SECTIONS],
)
def test_the_records_still_hold(section):
    commits = [commit for commit in RELEASES if section in RELEASES[commit]]
    observed, found = SECTIONS[section](), []
    for commit in commits:
        recorded = json.loads((samples.RECORDS / commit / f"{section}.json").read_text())
        assert recorded
        found += breaks(recorded, observed, commit)
    found = [line for line in found if line not in CORRECTED]
    assert commits and not found, "\n".join(found)


@pytest.mark.parametrize("commit", RELEASES)
def test_no_section_of_a_record_is_passed_over(commit):
    files = (samples.RECORDS / commit).glob("*.json")
    assert {file.stem for file in files} == set(RELEASES[commit]) <= set(SECTIONS)


@pytest.mark.parametrize(
    ("key", "old", "faster", "slower"),
    [("period", "[75, 165]", "[75, 120]", "[76, 120]"), ("throughput", 0.1, 0.15, 0.09)],
)
def test_only_a_familys_core_may_become_faster(key, old, faster, slower):
    assert not breaks(old, faster, "4bb2bc7", "5g", key)
    assert breaks(old, slower, "4bb2bc7", "5g", key)
    assert breaks(old, faster, "4bb2bc7", "layered", key)


def test_released_files_open_whole():
    for sample, content in samples.released_files().items():
        kept = {key: value for key, value in content.items() if key != "version"}
        assert not breaks(kept, samples.saved(samples.released(sample)), sample)


@pytest.mark.parametrize(
    ("change", "passes"),
    [
        ({"rule": "In other words.", "added": 1}, True),
        ({"codes": [{"n": 4, "added": 1}, {"n": 6, "added": 2}]}, True),
        ({"gain": 0.1 + 0.2}, True),
        ({"gain": 0.3001}, False),
        ({"rule": 1}, False),
        ({"node": {"rule": "sum"}}, False),
        ({"input": {}}, False),
        ({"codes": [{"n": 6}, {"n": 4}]}, False),
        ({"codes": [{"n": 4}]}, False),
        ({"order": [*range(99), 0]}, False),
    ],
)
def test_only_prose_and_new_keys_may_change_in_facts(change, passes):
    facts = {"rule": "In words.", "node": {"rule": "minimum"}, "gain": 0.3, "input": None}
    facts |= {"codes": [{"n": 4}, {"n": 6}], "order": [*range(100)]}
    assert (not breaks(values(facts), values(facts | change))) == passes


@pytest.mark.parametrize(
    ("changed", "passes"),
    [
        (lambda a, b, c=1, e=0, *, d=2, f=0: 0, True),
        (lambda a, b=0, c=1, d=2: 0, True),
        (lambda b, a, c=1, *, d=2: 0, False),
        (lambda a, b, e=0, c=1, *, d=2: 0, False),
        (lambda a, b, *, c=1, d=2: 0, False),
        (lambda a, /, b, c=1, *, d=2: 0, False),
        (lambda a, b, c=1, *, e=2: 0, False),
        (lambda a, b, c=1, *, d=3: 0, False),
        (lambda a, b, c=1, *, d=2, e: 0, False),
    ],
)
def test_only_additions_pass(changed, passes):
    released = interface.signature(lambda a, b, c=1, *, d=2: 0)
    assert (not breaks(released, interface.signature(changed))) == passes


@pytest.mark.parametrize(
    "text",
    [
        "module m(input wire a, b, // input c\n output reg [3:0] q); endmodule",
        "module m(a, b, q); input a; input b; output [3:0] q; reg [3:0] q; endmodule",
    ],
)
def test_ports_are_read_in_either_style(text):
    assert exports.verilog_ports(text) == {"a": "input 1", "b": "input 1", "q": "output 4"}
