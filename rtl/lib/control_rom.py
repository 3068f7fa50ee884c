"""The ROM that steers a pass. Each control signal is stored at the clock in which it counts."""

from typing import Any

from ldpcgen.design.support.jit import Ints

from ..circuit.netlist import Net, Netlist
from .memories import Rom


class Program:
    def __init__(self, wires: Netlist, clocks: int) -> None:
        self._wires, self._words = wires, [0] * clocks
        self._bits: Net = []
        self.fields: dict[str, Any] = {}

    def field(self, name: str, width: int, clocks: Ints, values: Ints) -> Net:
        """A signal that has the given values at the given clocks, and is 0 at all others."""
        for clock, value in zip(clocks.tolist(), values.tolist(), strict=True):
            self._words[clock] |= value << len(self._bits)
        self.fields[name] = {"first": len(self._bits), "width": width, "clocks": clocks.tolist()}
        net = self._wires.wire(name, width)
        self._bits += net
        return net

    def flag(self, name: str, clocks: Ints) -> Net:
        return self.field(name, 1, clocks, 0 * clocks + 1)

    def finish(self, step: Net) -> None:
        """Add the ROM. It answers `READ_CLOCKS` after `step`, which is where clocks count from."""
        places = ", ".join(f"{name} from bit {each['first']}" for name, each in self.fields.items())
        rom = Rom("program", len(self._bits), self._words, f"By clock of a pass: {places}.")
        self._wires.add("program_rom", rom, address=step, data=self._bits)
