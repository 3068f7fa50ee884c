"""What every top is: two streams, and blocks that are wired between them."""

from functools import cached_property
from typing import Any

from amaranth.hdl import Module
from amaranth.lib.wiring import In, Out

from ldpcgen.design import Design, Family, InputError

from .arithmetic.quantizers import LlrQuantizer
from .circuit.block import Block
from .circuit.netlist import Net, Netlist, cut
from .lib.axi_stream import USER_BITS, ResetGate, axi_stream


class Core(Block):
    latency = 1
    architecture: str
    # What `nodes` are called.
    node_form = "parallel"

    def __init__(
        self,
        design: Design | Family,
        lanes: int,
        llr_bits: int | None,
        llr_scale: float | None,
        output_bits: int,
        user_bits: tuple[int, int] = (0, USER_BITS),
    ) -> None:
        if llr_bits is None and llr_scale is not None:
            raise InputError("--llr-scale is for an LLR input; add --llr-bits")
        self.lanes, self.output_bits = lanes, output_bits
        self.input_bits = design.arithmetic.channel_bits if llr_bits is None else llr_bits
        self.llr_quantizer = (
            None if llr_bits is None else LlrQuantizer(design, width=llr_bits, scale=llr_scale)
        )
        super().__init__(
            {
                "s_axis": In(axi_stream(lanes * self.input_bits, user_bits[0])),
                "m_axis": Out(axi_stream(lanes * output_bits, user_bits[1])),
            }
        )

    def nodes(self) -> tuple[Block, Block]:
        """A check node and a variable node that stand for all in a report."""
        raise NotImplementedError

    @property
    def bits_per_clock(self) -> float:
        """Information bits, when every iteration runs."""
        raise NotImplementedError

    def description(self) -> dict[str, Any]:
        # Wiring the decoder fills in `bench`.
        _ = self.netlist
        return self.bench | {
            "architecture": self.architecture,
            "lanes": self.lanes,
            "input_bits": self.input_bits,
            "output_bits": self.output_bits,
            "llr_scale": self.llr_quantizer.scale if self.llr_quantizer else None,
        }

    @property
    def label(self) -> str:
        return self.architecture

    @cached_property
    def netlist(self) -> Netlist:
        """Every top is only wiring."""
        wires = Netlist(self)
        ready, valid = wires.wire("input_ready", 1), wires.wire("output_valid", 1)
        self._ungated = {"s_axis_tready": ready, "m_axis_tvalid": valid}
        self.connect(wires)
        gated = {"tready": wires.ports["s_axis_tready"], "tvalid": wires.ports["m_axis_tvalid"]}
        wires.add("reset_gate", ResetGate(), ready=ready, valid=valid, **gated)
        return wires

    def connect(self, wires: Netlist) -> None:
        raise NotImplementedError

    def elaborate(self, platform: Any) -> Module:
        return self.netlist.module()

    def handshake(self, stream: str, wires: Netlist) -> dict[str, Net]:
        """A stream's flags, on the inner side of the `ResetGate`."""
        nets = wires.ports | self._ungated
        return {name: nets[f"{stream}_t{name}"] for name in ("valid", "ready", "last")}

    def received(self, wires: Netlist) -> list[Net]:
        """The channel message in each lane of the input beat."""
        lanes = cut(wires.ports["s_axis_tdata"], self.input_bits)[: self.lanes]
        if self.llr_quantizer is None:
            return lanes
        return [
            wires.add(f"lane_{index}", self.llr_quantizer, llr=lane)["message"]
            for index, lane in enumerate(lanes)
        ]
