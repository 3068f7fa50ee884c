"""A ROM with a word for each clock of a pass, which has every control signal of that clock."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..circuit.netlist import Net, Netlist
from ..circuit.word import Field, Word
from .memories import Rom


class ControlRom:
    """Collects the fields, and then adds the ROM. `placement` tells a test bench where each is."""

    def __init__(self, wires: Netlist, clocks: int) -> None:
        self._wires, self.clocks = wires, clocks
        self._words = [0] * clocks
        self._fields: dict[str, Field] = {}
        self._nets: dict[str, Net] = {}
        self.placement: dict[str, Any] = {}

    def field(
        self, name: str, width: int, clocks: ArrayLike, values: ArrayLike, description: str
    ) -> Net:
        """A signal that has the given values at the given clocks, and is 0 at all others."""
        if not width:
            return []
        first = sum(field.width for field in self._fields.values())
        clocks, values = np.broadcast_arrays(clocks, values)
        for clock, value in zip(clocks.tolist(), values.tolist(), strict=True):
            self._words[clock] |= int(value) << first
        self._fields[name] = Field(width, description)
        self._nets[name] = self._wires.wire(name, width)
        self.placement[name] = {"first": first, "width": width, "clocks": clocks.tolist()}
        return self._nets[name]

    def flag(self, name: str, clocks: ArrayLike, description: str) -> Net:
        return self.field(name, 1, clocks, 1, description)

    def add_rom(self, address: Net) -> None:
        """The fields' clocks count from the one in which word 0 comes out."""
        content = "A word has all control signals of one clock of a pass."
        rom = Rom("control", Word(**self._fields), self._words, content)
        self._wires.add("control_rom", rom, address=address, data=SimpleNamespace(**self._nets))
