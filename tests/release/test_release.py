"""Everything released keeps working. Additions pass; a removal or a change does not."""

import json

import pytest
from release import hardware, interface, observe, samples

SLOW = {"json_reports", "json_targets", "tuning"}
# Under these keys the release's value need not stay the same, but must stand in this relation.
RULES = {
    "in order": lambda old, new: new.split()[: len(old.split())] == old.split(),
    "by name": lambda old, new: set(old.split()) <= set(new.split()),
    "must be given": lambda old, new: set(new.split()) <= set(old.split()),
    "about": lambda old, new: new == pytest.approx(old, rel=0.02, abs=2),
}


def breaks(old, new, *path):
    if path and path[-1] in RULES:
        holds = RULES[path[-1]](old, new)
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
    [
        pytest.param(name, marks=pytest.mark.full if name in SLOW else ())
        for name in observe.SECTIONS
    ],
)
def test_the_record_still_holds(section):
    recorded = json.loads((samples.RECORD / f"{section}.json").read_text())
    found = breaks(recorded, observe.SECTIONS[section]())
    assert recorded and not found, "\n".join(found)


def test_released_design_files_open_whole():
    lines = (samples.RECORD / "designs.jsonl").read_text().splitlines()
    for sample, content in map(json.loads, lines):
        kept = {key: value for key, value in content.items() if key != "version"}
        assert not breaks(kept, samples.saved(samples.released(sample)), sample)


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
    assert hardware.verilog_ports(text) == {"a": "input 1", "b": "input 1", "q": "output 4"}
