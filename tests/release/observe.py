"""Writes the record of what a user can see of ldpcgen, observed through public names alone.

In `tests`, `python -m release.observe [SECTION...]` writes the newest record with whichever ldpcgen
is installed. Each folder of `record` was written with the commit that names it, and is never made
from a later one. The section `designs` comes first, as the others read the files that it saves.
"""

import json
import re
import sys
import tempfile
from contextlib import chdir

from . import samples
from .sections import RELEASES, SECTIONS

COMMIT = "4bb2bc7"


def design_files():
    designs = samples.LAYERED + samples.TUNED_LAYERED + samples.CHANNELS
    made = {sample: samples.designed(sample) for sample in designs}
    made |= {name: samples.written_family(name) for name in samples.FAMILIES}
    return "\n".join(json.dumps([s, samples.saved(made[s])], separators=",:") for s in made)


def section_text(section):
    text = json.dumps(SECTIONS[section](), indent=1)
    # An innermost object takes one line.
    return re.sub(r"\{\n[^{}]*\}", lambda m: re.sub(r"\n *", " ", m[0]), text)


def write(sections):
    record = samples.RECORDS / COMMIT
    record.mkdir(exist_ok=True)
    for section in sections:
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            if section == "designs":
                (record / "designs.jsonl").write_text(design_files() + "\n")
            else:
                (record / f"{section}.json").write_text(section_text(section) + "\n")


if __name__ == "__main__":
    write(sys.argv[1:] or ["designs", *RELEASES[COMMIT]])
