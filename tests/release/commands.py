"""What the commands print with --json, and the frames that they write."""

import io
import json
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np

import ldpcgen
from ldpcgen.cli import execute

from . import samples
from .values import digest, keys, values

_FILES = {
    "layered.json": samples.STATIC,
    "nr.json": samples.NR,
    "bsc.json": samples.HARD,
    "qam.json": samples.QAM,
    "measured.json": samples.MEASURED,
    "family.json": "numbered",
    "5g.json": "5g-bg2",
}


def write_inputs():
    tiny = ldpcgen.design_decoder(
        ldpcgen.load_code("peg-8-2-4"),
        "min-uniform",
        bits=2,
        internal_bits=4,
        iterations=2,
        design_ebn0=4,
    )
    ldpcgen.save_design(tiny, "d.json")
    np.savetxt("bits.txt", np.ones((2, tiny.code.k)), fmt="%d")
    np.savetxt("llrs.txt", np.full((2, 8), 2.5))
    for path, sample in _FILES.items():
        samples.released(sample, path)
    samples.write_levels()
    # Each is named after the length of its frames, which are noisy copies of the zero word.
    random = np.random.RandomState(4)
    np.savetxt("llrs24.txt", random.randint(-6, 20, (8, 24)) / 4)
    np.savetxt("llrs30.txt", random.randint(-6, 20, (8, 30)) / 4)
    np.savetxt("hard24.txt", random.rand(8, 24) < 0.08, fmt="%d")
    np.savetxt("levels24.txt", random.randint(7, 16, (8, 24)), fmt="%d")
    for length in (12, 17):
        np.savetxt(f"bits{length}.txt", random.randint(0, 2, (8, length)), fmt="%d")


def _run(line):
    with redirect_stdout(io.StringIO()) as output:
        status = execute([*line.split(), "--json"])
    return status, json.loads(output.getvalue())


def printed(*lines):
    """Each command's keys."""
    write_inputs()
    found = {}
    for line in lines:
        status, answer = _run(line)
        found[line] = {"status": status, "keys": keys(answer)}
    return found


def answered(*lines):
    """Each command's keys with their values, and the bits that it wrote."""
    write_inputs()
    found = {}
    for line in lines:
        status, answer = _run(line)
        found[line] = {"status": status, "values": values(answer)}
        if "file" in answer:
            found[line]["wrote"] = digest(list(Path(answer["file"]).read_bytes()))
        if "--harq" in line:
            with np.load("soft.npz") as buffer:
                found[line]["soft buffer"] = {key: values(buffer[key].tolist()) for key in buffer}
    return found
