"""RAM and ROM. All outputs come straight from a register."""

from collections.abc import Sequence

from amaranth.lib.memory import Memory
from amaranth.lib.wiring import In, Out

from ..circuit.block import Block, Body

READ_CLOCKS = 2
# A shallower memory would leave nearly all of a block RAM empty.
_SHALLOWEST_BLOCK_RAM = 33


def address_bits(depth: int) -> int:
    return max(depth - 1, 1).bit_length()


def quickest_read(depth: int) -> int:
    """In clocks. Only a block RAM is so slow that it needs a second register."""
    return READ_CLOCKS if depth >= _SHALLOWEST_BLOCK_RAM else 1


class Ram(Block):
    """RAM with one write and one read port. No word is used that was read as it was written.

    With a port `read`, the read side stands still while that is low.
    """

    role = "memories"

    def __init__(
        self,
        purpose: str,
        width: int,
        depth: int,
        word: str,
        latency: int = READ_CLOCKS,
        *,
        stalls: bool = False,
    ) -> None:
        self.latency = latency
        self.remark = f"A word holds, for each serial node from the lowest bits up, {word}." * bool(
            word
        )
        self.depth = max(depth, 2)
        self.ram_bits = width * self.depth
        # For Yosys, Quartus and Vivado. Quartus has no name for block RAM that all devices share.
        self.memory_attributes = (
            'no_rw_check, ramstyle = "no_rw_check"'
            + ', ram_style = "block"' * (depth >= _SHALLOWEST_BLOCK_RAM)
        )
        addresses = dict.fromkeys(("write_address", "read_address"), In(address_bits(depth)))
        super().__init__(
            addresses
            | {"write": In(1), "read": In(int(stalls)), "given": In(width), "data": Out(width)}
        )
        self.module_name = f"{purpose}_ram"

    def build(self, m: Body) -> None:
        m.module.submodules.words = words = Memory(shape=len(self.data), depth=self.depth, init=[])
        writer = words.write_port()
        reader = words.read_port()
        read = self.read if len(self.read) else None
        if read is not None:
            m.d.comb += reader.en.eq(read)
        m.d.comb += [
            writer.addr.eq(self.write_address),
            writer.data.eq(self.given),
            writer.en.eq(self.write),
            reader.addr.eq(self.read_address),
            self.data.eq(
                m.registered("word", reader.data, read) if self.latency > 1 else reader.data
            ),
        ]


class Rom(Block):
    """Constant words. `data` is the one at `address`."""

    role = "tables"
    latency = READ_CLOCKS

    def __init__(self, purpose: str, width: int, content: Sequence[int], remark: str) -> None:
        self._content, self.remark = content, remark
        super().__init__({"address": In(address_bits(len(content))), "data": Out(width)})
        self.module_name = f"{purpose}_rom"
        self.bench = {"bench": "rom", "words": list(map(hex, self._content))}

    def build(self, m: Body) -> None:
        m.module.submodules.words = words = Memory(
            shape=len(self.data), depth=1 << len(self.address), init=self._content
        )
        reader = words.read_port()
        m.d.comb += [reader.addr.eq(self.address), self.data.eq(m.registered("word", reader.data))]
