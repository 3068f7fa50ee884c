# amaranth: UnusedElaboratable=no
"""The exported folder: the top's ports, the side files, `TOP.json` and `TOP.h`."""

import json
import re
from pathlib import Path

import ldpcgen
from ldpcgen import Hardware

from .samples import designed, released
from .values import values


def verilog_ports(text):
    """From declarations in the header or in the body."""
    text = re.sub(
        r"//[^\n]*|/\*.*?\*/|\(\*.*?\*\)|\bfunction\b.*?\bendfunction\b", "", text, flags=re.S
    )
    declaration = (
        r"\b(input|output|inout)\b(?:\s+(?:wire|reg|logic|signed)\b)*"
        r"\s*(?:\[ *(\d+) *: *(\d+) *\])?\s*(\w+(?:\s*,\s*(?!(?:input|output|inout)\b)\w+)*)"
    )
    return {
        name: f"{direction} {abs(int(high or 0) - int(low or 0)) + 1}"
        for direction, high, low, listed in re.findall(declaration, text)
        for name in re.findall(r"\w+", listed)
    }


def c_header(text):
    """Each macro's value, each struct's fields, each table's rows, and the function's signature."""
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", text, flags=re.S)
    found = {"macros": dict(re.findall(r"^#define +(\w+) *(.*?) *$", text, flags=re.M))}
    for name, body in re.findall(r"struct (\w+) *\{(.*?)\};", text, flags=re.S):
        fields = {}
        for kind, listed in re.findall(r"\s*([^;,]*[ *])(\w+(?:,\s*\w+)*);", body):
            fields |= dict.fromkeys(re.findall(r"\w+", listed), kind.strip())
        found[f"struct {name}"] = {"in order": " ".join(fields), "types": fields}
    for kind, name, body in re.findall(r"struct (\w+) (\w+)\[\] *= *\{(.*?)\};", text, flags=re.S):
        fields = found[f"struct {kind}"]["types"]
        rows = (json.loads(f"[{row}]") for row in re.findall(r"\{(.*?)\}", body))
        columns = values([dict(zip(fields, row, strict=True)) for row in rows])
        found[name] = {"table of": kind, "columns": columns}
    for result, name, given in re.findall(r"(\w+) (\w+)\(([^)]*)\)\s*\{", text):
        found[name] = {"returns": result, "takes": " ".join(given.split())}
    return found


def exported(made, folder, hardware):
    export = ldpcgen.export(made, folder, hardware)
    declared = verilog_ports((folder / f"{export.top}.v").read_text())
    files = {path.relative_to(folder).as_posix() for path in folder.rglob("*")}
    return {
        "ports": declared,
        "must be given": " ".join(n for n in declared if declared[n].startswith("input")),
        "side files": dict.fromkeys(sorted(files - set(export.files)), True),
    }


def ports():
    made, found = designed("cyclic min-uniform 2 4 5"), {}
    for arch in ("parallel", "folded", "unrolled"):
        for label, options in {"messages": {}, "llrs": {"llr_bits": 6, "llr_scale": 2.0}}.items():
            folder = Path(f"{arch} with {label}")
            found[folder.name] = exported(made, folder, Hardware(arch=arch, **options))
    return found


def folders(circuits):
    """Of each sample, with those options of `Hardware`."""
    found = {}
    for name, (sample, options) in circuits.items():
        folder, hardware = Path(name), Hardware(**options)
        found[name] = exported(released(sample), folder, hardware)
        facts, header = folder / f"{hardware.top}.json", folder / f"{hardware.top}.h"
        found[name]["TOP.json"] = values(json.loads(facts.read_text()))
        if header.exists():
            found[name]["TOP.h"] = c_header(header.read_text())
    return found
