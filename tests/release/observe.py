"""What a user can see of ldpcgen, observed through public names alone.

In `tests`, `python -m release.observe FOLDER` writes the record of whichever ldpcgen is installed.
The files in `record/fe99367` were written with that commit, and are never made from a later one.
"""

import json
import re
import sys
import tempfile
from contextlib import chdir
from functools import partial
from pathlib import Path

from .commands import printed
from .decoding import behaviour
from .hardware import components, ports
from .interface import flags, names
from .samples import SAMPLES, TUNED, designed, fingerprints, saved

TINY = "peg-8-2-4 --bits 2 --internal-bits 4 --iterations 2"
SECTIONS = {
    "names": names,
    "flags": flags,
    "json": partial(
        printed,
        "codes",
        "info 5g-bg2-z4-rows5 --shorten 34-39",
        "info missing.alist",
        f"design {TINY} --decoder oms --design-ebn0 3",
        "simulate d.json --ebn0 3 --max-frames 100",
        "verilog d.json",
        "encode peg-8-2-4 bits.txt",
        "decode d.json llrs.txt",
    ),
    "json_verify": partial(printed, "verify d.json --frames 2"),
    "json_synth": partial(printed, "synth d.json"),
    "json_reports": partial(
        printed,
        f"run {TINY} --decoder min-uniform --design-ebn0 4 --frames 2 --max-frames 1000",
        "compare d.json --target-fer 0.05 --errors 20",
        f"explore {TINY} --decoders min-uniform --target-fer 0.05 --errors 20",
    ),
    "json_targets": partial(
        printed,
        "synth d.json --nodes-only --target ice40",
        "synth d.json --target ecp5 --place --device 12k",
    ),
    "ports": ports,
    "components": components,
    "behaviour": lambda: {sample: behaviour(sample) for sample in SAMPLES},
    "designing": partial(fingerprints, [sample for sample in SAMPLES if sample not in TUNED]),
    "tuning": partial(fingerprints, TUNED),
}

if __name__ == "__main__":
    RECORD = Path(sys.argv[1]).resolve()
    RECORD.mkdir(exist_ok=True)
    for section in sys.argv[2:] or ["designs", *SECTIONS]:
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            if section == "designs":
                rows = (json.dumps([s, saved(designed(s))], separators=",:") for s in SAMPLES)
                (RECORD / "designs.jsonl").write_text("\n".join(rows) + "\n")
            else:
                text = json.dumps(SECTIONS[section](), indent=1)
                # An innermost object takes one line.
                text = re.sub(r"\{\n[^{}]*\}", lambda m: re.sub(r"\n *", " ", m[0]), text)
                (RECORD / f"{section}.json").write_text(text + "\n")
