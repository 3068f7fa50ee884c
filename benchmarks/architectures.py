"""Folded decoders on FPGAs, and unrolled ones in gates.

python benchmarks/architectures.py folded | placed | unrolled [CODE]
"""

import sys

from kept import candidate, show

from ldpcgen import Code, Design, Hardware, compare, load_code, place_and_route
from ldpcgen.evaluation.rows import Row
from ldpcgen.report.text_tables import number

FOLDED = Hardware(arch="folded")
WIFI, NR = "802.11n-1944-r56", "5g-bg2-z64"


def three_bit(name: str) -> Design:
    return candidate(load_code(name), "min-uniform", 3, 6, static=True).design


def folded_rows() -> tuple[Row, ...]:
    code = load_code(WIFI)
    options = {"static": True, "hardware": (FOLDED,)}
    kinds = ("min-uniform", 3, 6), ("oms", 4), ("oms", 5)
    return compare(
        [candidate(code, *kind, **options) for kind in kinds], target="xilinx", errors=200
    ).rows


def unrolled_rows(code: Code) -> tuple[Row, ...]:
    options = {"iterations": 5, "hardware": (Hardware(arch="unrolled"),)}
    candidates = [
        candidate(code, "min-uniform", 3, 6, tuned=True, **options),
        candidate(code, "min-lut", 3, **options),
        candidate(code, "oms", 4, tuned=True, **options),
    ]
    return compare(candidates, errors=200).rows


def folded() -> None:
    columns = {
        "luts": "LUTs",
        "area_shifters": "in shifters",
        "flip_flops": "flip-flops",
        "ram_bits": "RAM bits",
        "block_rams": "block RAMs",
    }
    table = [["decoder", *columns.values(), "bits a clock per 1,000 LUTs", "dB for FER 1e-3"]]
    for row in folded_rows():
        sizes = (number(row.summary()[key]) for key in columns)
        table.append(
            [row.design.label, *sizes, f"{row.throughput_for_area:.3f}", f"{row.ebn0:.2f}"]
        )
    show(table)


def placed() -> None:
    table = [["code", "LUTs", "flip-flops", "block RAMs", "Fmax (MHz)", "Mb/s"]]
    for name in (WIFI, NR):
        result = place_and_route(three_bit(name), FOLDED)
        used = (each["used"] for each in result.utilization.values())
        table.append([name, *map(number, (*used, result.fmax_mhz, result.throughput_mbps))])
    show(table)


def unrolled(code: str = "802.3an") -> None:
    keys = "gate_equivalents", "flip_flops", "depth"
    table = [["decoder", "gate equivalents", "flip-flops", "depth", "dB for FER 1e-3"]]
    for row in unrolled_rows(load_code(code)):
        table.append(
            [row.design.label, *(number(row.summary()[key]) for key in keys), f"{row.ebn0:.2f}"]
        )
    show(table)


if __name__ == "__main__":
    {"folded": folded, "placed": placed, "unrolled": unrolled}[sys.argv[1]](*sys.argv[2:])
