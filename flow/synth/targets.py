"""What a module can be mapped to, and how its cells are counted."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ldpcgen.design import InputError
from ldpcgen.design.support.files import PathLike

from .liberty import LibraryCell, read_library

GENERIC = "generic"
_COARSE = "synth -flatten -noabc -top {top}\ndfflegalize -cell $_DFF_P_ 01\n"


@dataclass(frozen=True)
class Target:
    """`weights` maps a pattern of cell types to what each such cell adds to each figure."""

    name: str
    script: str
    size: str
    weights: dict[str, dict[str, float]]
    files: dict[str, bytes] = field(default_factory=dict)
    cells: dict[str, LibraryCell] = field(default_factory=dict)

    def mapping(self, sources: Iterable[str], top: str) -> str:
        """The Yosys script that reads the Verilog `sources` and maps `top`."""
        return f"read_verilog {' '.join(sources)}\n{self.script.format(top=top)}"

    def _weights_of(self, cell: str) -> dict[str, float] | None:
        return next((w for pattern, w in self.weights.items() if re.fullmatch(pattern, cell)), None)

    def is_register(self, cell: str) -> bool:
        return bool({"flip_flops", "block_rams"} & set(self._weights_of(cell) or ()))

    def figures(self, cells: Counter[str]) -> dict[str, Any]:
        """Totals. Cell types that match no pattern are listed under `other_cells`."""
        totals: dict[str, Any] = {name: 0 for weights in self.weights.values() for name in weights}
        for cell, count in cells.items():
            weights = self._weights_of(cell)
            if weights is None:
                totals.setdefault("other_cells", {})[cell] = count
            for name, weight in (weights or {}).items():
                totals[name] += weight * count
        return totals


_TARGETS = (
    Target(
        GENERIC,
        _COARSE + "abc -g cmos2\n",
        "gate_equivalents",
        # A quarter of the transistors that Yosys's `stat -tech cmos` counts.
        {
            r"\$_NOT_": {"gate_equivalents": 0.5},
            r"\$_(NAND|NOR)_": {"gate_equivalents": 1},
            r"\$_DFF_P_": {"gate_equivalents": 4, "flip_flops": 1},
        },
    ),
    Target(
        "ice40",
        "synth_ice40 -top {top}\n",
        "luts",
        {
            "SB_LUT4": {"luts": 1},
            "SB_DFF.*": {"flip_flops": 1},
            "SB_CARRY": {"carry_cells": 1},
            "SB_RAM40_4K.*": {"block_rams": 1},
        },
    ),
    Target(
        "ecp5",
        "synth_ecp5 -nowidelut -top {top}\n",
        "luts",
        {
            "LUT4": {"luts": 1},
            "TRELLIS_FF": {"flip_flops": 1},
            "CCU2C": {"luts": 2, "carry_cells": 1},
            "TRELLIS_DPR16X4": {"luts": 6, "lut_rams": 1},
            "DP16KD|PDPW16KD": {"block_rams": 1},
            "PFUMX|L6MUX21": {},
        },
    ),
    Target(
        "xilinx",
        "synth_xilinx -family xc7 -flatten -noiopad -noclkbuf -nowidelut -abc9 -top {top}\n",
        "luts",
        {
            "LUT[1-6]|INV|SRLC?(16|32)E": {"luts": 1},
            "FD[RSCP]E": {"flip_flops": 1},
            "CARRY4": {"carry_cells": 1},
            "RAM(32|64)X1D": {"luts": 2, "lut_rams": 1},
            "RAM(32|64)M|RAM128X1D": {"luts": 4, "lut_rams": 1},
            "RAMB18E1": {"block_rams": 0.5},
            "RAMB36E1": {"block_rams": 1},
            "MUXF[78]": {},
        },
    ),
)


def choose_target(name: str | None, liberty: PathLike | None) -> Target:
    if liberty is not None:
        if name not in (None, "liberty"):
            raise InputError("--liberty is a target of its own; drop --target")
        return _liberty_target(liberty)
    for target in _TARGETS:
        if target.name == (name or GENERIC):
            return target
    names = ", ".join(target.name for target in _TARGETS)
    raise InputError(f"there is no target {name!r}; choose from {names}, or give --liberty FILE")


def _liberty_target(path: PathLike) -> Target:
    cells, text = read_library(path)
    weights = {
        re.escape(name): {"area": cell.area} | ({"flip_flops": 1} if cell.is_register else {})
        for name, cell in cells.items()
    }
    # The library goes in under a name of ours, so that its path never reaches a script.
    script = _COARSE + (
        "dfflibmap -liberty cells.lib\n"
        "abc -liberty cells.lib -script +strash;dch;map;topo;buffer,-p;upsize;dnsize\n"
        "read_liberty -lib -ignore_miss_func cells.lib\n"
    )
    return Target("liberty", script, "area", weights, {"cells.lib": text.encode()}, cells)
