"""The bookkeeping of a ping-pong buffer."""

from amaranth.hdl import Mux, Signal

from ..circuit.block import Block, Body
from ..circuit.ports import Input, Output


class PingPong(Block):
    """The control of a ping-pong buffer: one bank of a RAM is written while the other is read.

    It knows which banks hold a frame, and keeps a tag with each.
    """

    latency = 1

    def __init__(self, name: str, tag_bits: int, tag: str) -> None:
        super().__init__(
            wr_bank=Output(1, "the bank to write"),
            can_write=Output(1, "that bank is empty"),
            wr_done=Input(1, "a pulse: it now holds a frame"),
            wr_tag=Input(tag_bits, f"with wr_done: {tag}"),
            rd_bank=Output(1, "the bank to read"),
            can_read=Output(1, "that bank holds a frame"),
            rd_done=Input(1, "a pulse: its frame is no longer needed"),
            rd_tag=Output(tag_bits, "the tag of that frame"),
        )
        self.module_name = f"{name}_ping_pong"

    def build(self, m: Body) -> None:
        full = [Signal(name=f"full_{bank}") for bank in range(2)]
        tags = [Signal(len(self.wr_tag), name=f"tag_{bank}") for bank in range(2)]
        m.d.comb += [
            self.can_write.eq(~Mux(self.wr_bank, full[1], full[0])),
            self.can_read.eq(Mux(self.rd_bank, full[1], full[0])),
            self.rd_tag.eq(Mux(self.rd_bank, tags[1], tags[0])),
        ]
        m.d.sync += [
            self.wr_bank.eq(self.wr_bank ^ self.wr_done),
            self.rd_bank.eq(self.rd_bank ^ self.rd_done),
        ]
        for bank in range(2):
            with m.If(self.wr_done & (self.wr_bank == bank)):
                m.d.sync += [full[bank].eq(1), tags[bank].eq(self.wr_tag)]
            with m.If(self.rd_done & (self.rd_bank == bank)):
                m.d.sync += full[bank].eq(0)
