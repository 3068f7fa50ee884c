"""The cocotb test of single blocks."""

from typing import Any

import cocotb
from cocotb.triggers import Timer

from .harness import unpacked
from .streams import PLAN, mismatch, report

_KNOWN, _UNKNOWN = str.maketrans("XZ", "00"), str.maketrans("1XZ", "011")


@cocotb.test()
async def units(dut: Any) -> None:
    """Each node, quantizer and converter on its own."""
    dut.clk.value = dut.s_axis_tvalid.value = dut.m_axis_tready.value = 0
    stored: dict[str, int] = {}  # Outputs, by label.
    for unit in PLAN["units"]:
        if difference := await _unit_difference(dut, unit, stored):
            mismatch(f"{unit['name']}: {difference}")
        report(cases=len(unit["cases"]))


async def _unit_difference(dut: Any, unit: dict[str, Any], stored: dict[str, int]) -> str | None:
    given, result = (getattr(dut, f"{side}_{unit['module']}") for side in ("in", "out"))
    clock, step = dut.unit_clk, Timer(1, "ns")
    # A serial unit has a case in each clock. Any other is clocked until its outputs follow.
    levels = (0,) if unit["serial"] or not unit["clocks"] else (0, 1) * unit["clocks"]
    for number, (word, input_labels, expected, compared, output_labels) in enumerate(unit["cases"]):
        inputs, wanted, mask = int(word, 16), int(expected, 16), int(compared, 16)
        for label, start, ones in input_labels:
            inputs |= (stored.get(label, 0) & ones) << start
        given.value = inputs
        for level in levels:
            clock.value = level
            await step
        bits = str(result.value)
        got, unknown = int(bits.translate(_KNOWN), 2), int(bits.translate(_UNKNOWN), 2)
        for label, start, ones in output_labels:
            stored[label] = got >> start & ones
        if ((got ^ wanted) | unknown) & mask:
            shown = " ".join(f"{port}={v}" for port, v in unpacked(unit["inputs"], inputs).items())
            if unit["serial"]:
                shown += f" in clock {number}"
            if unknown & mask:
                return f"unknown output for {shown}"
            found, right = unpacked(unit["outputs"], got & mask), unpacked(unit["outputs"], wanted)
            port = next(port for port in found if found[port] != right[port])
            return f"{port} is {found[port]}, not {right[port]}, for {shown}"
        if unit["serial"]:
            clock.value = 1
            await step
    return None
