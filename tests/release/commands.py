"""What the commands print with --json."""

import io
import json
from contextlib import redirect_stdout

import numpy as np

import ldpcgen
from ldpcgen.cli import execute


def keys(value):
    """The keys at every depth and the type of each value. A null may come to hold anything."""
    if isinstance(value, dict):
        return {key: keys(each) for key, each in value.items()}
    if isinstance(value, list):
        return {"list of": keys(value[0]) if value else None}
    return {type(None): None, bool: "boolean", str: "text"}.get(type(value), "number")


def printed(*lines):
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
    found = {}
    for line in lines:
        with redirect_stdout(io.StringIO()) as output:
            status = execute([*line.split(), "--json"])
        found[line] = {"status": status, "keys": keys(json.loads(output.getvalue()))}
    return found
