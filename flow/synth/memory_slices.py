"""Large RAMs as many narrow ones, for targets that build a RAM of flip-flops and gates.

Yosys's time and memory grow with a RAM's bits, but it maps a slice once for all its copies.
"""

from collections.abc import Iterator
from copy import copy

from ldpcgen.rtl.circuit.netlist import Cell, Netlist
from ldpcgen.rtl.lib.memories import Ram

# Of all RAMs of a decoder together. Up to this size they are mapped as they are.
LARGEST_WHOLE = 1 << 18
_SLICE_BITS = 8


def with_sliced_memories(netlist: Netlist) -> Netlist:
    """The same function, in which each slice has address decoders of its own."""
    if sum(cell.block.ram_bits for cell in netlist.cells) <= LARGEST_WHOLE:
        return netlist
    sliced = copy(netlist)
    sliced.cells = [part for cell in netlist.cells for part in _slices(cell, sliced)]
    return sliced


def _slices(cell: Cell, netlist: Netlist) -> Iterator[Cell]:
    ram = cell.block
    if not isinstance(ram, Ram) or len(ram.rd_data) <= _SLICE_BITS:
        yield cell
        return
    for first in range(0, len(ram.rd_data), _SLICE_BITS):
        nets = [
            net[first : first + _SLICE_BITS] if port.name in ("wr_data", "rd_data") else net
            for port, net in zip(ram.ports, cell.nets, strict=True)
        ]
        width = min(len(ram.rd_data) - first, _SLICE_BITS)
        block = netlist.shared(_slice, width, ram.depth, ram.latency, bool(len(ram.rd_en)))
        yield Cell(f"{cell.name}_{first}", block, nets)


def _slice(width: int, depth: int, latency: int, has_read_enable: bool) -> Ram:
    return Ram("slice", width, depth, "Part of a RAM.", latency, has_read_enable=has_read_enable)
