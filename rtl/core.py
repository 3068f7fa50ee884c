"""What every top is: two streams with blocks wired between them, a model, and a timing."""

from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol

from amaranth.hdl import Module

from ldpcgen.design import Design, Family, InputError

from .arithmetic.quantizers import LlrQuantizer
from .circuit.block import Block
from .circuit.netlist import Netlist, cut, joined
from .circuit.ports import Input, Output
from .circuit.word import Word
from .lib.axi_stream import ResetGate, Stream, axi_stream


class CoreTiming(Protocol):
    """In clocks and without stalls, for frames of so many iterations."""

    @property
    def per_iteration(self) -> int: ...

    def latency(self, iterations: int) -> int:
        """From the last input beat to the first output beat, in an idle core."""

    def period(self, iterations: int) -> int:
        """From one frame to the next."""

    def period_is_bound(self, iterations: int) -> bool:
        """Whether the period varies, so that `period` is the most."""


class MemberPackets(NamedTuple):
    """How one code's frames travel. A packet has the bits of some ranges, each as start and stop.

    Every `segment` bits begin a new beat. `config` has the fields that choose the member, and
    `code` numbers the members that differ in more than their rows.
    """

    inputs: list[tuple[int, int]]
    outputs: list[tuple[int, int]]
    segment: int
    config: dict[str, int]
    code: int


class Core(Block):
    """The export, the sheet, the testbench, `verify` and `synth` know a top only as this.

    It takes channel messages, or LLRs that its `llr_quantizer` turns into those.

    Members
    -------
    kind
        The file in `export/kinds` that has its own facts, and its own part of the sheet.
    model
        What the golden model runs to get the same results.
    model_name
        That of its code, or of its family.
    parallelism
        The nodes of each kind, if it is folded.
    lanes, input_bits, output_bits
        The values in a beat, and their widths.
    config, status
        The layouts of `s_axis_tuser` and `m_axis_tuser`. Without fields, there is no such port.
    """

    latency = 1
    reset_low = False  # Only for its Verilog: in Amaranth, the clock domain has the reset.
    kind: ClassVar[str]
    architecture: ClassVar[str]
    node_form: ClassVar[str] = "parallel"  # What a report calls its `nodes`.
    model_name: str
    parallelism: int | None = None

    def __init__(
        self,
        model: Design | Family,
        *,
        lanes: int,
        llr_bits: int | None,
        llr_scale: float | None,
        output_bits: int,
        config: Word,
        status: Word,
    ) -> None:
        self.llr_quantizer = None
        if llr_bits is not None:
            self.llr_quantizer = LlrQuantizer(model, width=llr_bits, scale=llr_scale)
        elif llr_scale is not None:
            raise InputError("--llr-scale is for an LLR input; add --llr-bits")
        input_bits = model.arithmetic.channel_bits if llr_bits is None else llr_bits
        self.model, self.config, self.status = model, config, status
        self.lanes, self.input_bits, self.output_bits = lanes, input_bits, output_bits

        def stream(bits: int, user: Word, meaning: str) -> Any:
            # AXI requires whole bytes.
            padded = -(-lanes * bits // 8) * 8
            data = f"{lanes} lanes of width {bits}, the first in the LSBs, padded to whole bytes"
            return axi_stream(padded, data, user.size, meaning)

        source = stream(input_bits, config, "the frame's configuration, with its first beat")
        sink = stream(output_bits, status, "the frame's status, on every beat")
        super().__init__(
            s_axis=Input(source, "AXI4-Stream in: a packet is a frame"),
            m_axis=Output(sink, "AXI4-Stream out: a packet for each input packet"),
        )

    @property
    def clock_ports(self) -> dict[str, str]:
        name, level = ("aresetn", "low") if self.reset_low else ("rst", "high")
        meaning = f"synchronous reset, active {level}; drops every frame, and stops both streams"
        return {"clk": super().clock_ports["clk"], name: meaning}

    @property
    def label(self) -> str:
        if self.parallelism is None:
            return self.architecture
        return f"{self.architecture}, parallelism {self.parallelism}"

    def nodes(self) -> tuple[Block, Block]:
        """A check node and a variable node that stand for all in a report."""
        raise NotImplementedError

    @property
    def message_wires(self) -> int:
        """Those between the two kinds of node."""
        raise NotImplementedError

    def member_timing(self, member: str) -> CoreTiming:
        """For one of the model's codes, by its name."""
        raise NotImplementedError

    def information_bits(self, member: str) -> int:
        raise NotImplementedError

    def throughput(self, member: str) -> float:
        """Information bits a clock for that code, when every iteration runs."""
        clocks = self.member_timing(member).period(self.model.iterations)
        return self.information_bits(member) / clocks

    @property
    def bits_per_clock(self) -> float:
        """Information bits when every iteration runs; for a family, with its quickest member."""
        return max(map(self.throughput, self.members()))

    def members(self) -> dict[str, MemberPackets]:
        """By name: each code that it takes, in 5G with each number of rows."""
        raise NotImplementedError

    def clocks(self, member: str) -> dict[str, Any]:
        """The member's timing, as lists by the number of iterations from 1."""
        timing, counts = self.member_timing(member), range(1, self.model.iterations + 1)
        return {
            "latency": list(map(timing.latency, counts)),
            "period": list(map(timing.period, counts)),
            "period_is_bound": list(map(timing.period_is_bound, counts)),
        }

    def connect(self, wires: Netlist, source: Stream, sink: Stream) -> None:
        """Add all blocks between the input stream and the output stream."""
        raise NotImplementedError

    @cached_property
    def netlist(self) -> Netlist:
        """Every top is only wiring."""
        wires = Netlist(self)
        source, sink = (
            Stream(*(wires.ports.get(f"{side}_{net}", []) for net in Stream._fields))
            for side in ("s_axis", "m_axis")
        )
        ready, valid = wires.wire("ungated_ready", 1), wires.wire("ungated_valid", 1)
        inner = source._replace(tready=ready, tdata=source.tdata[: self.lanes * self.input_bits])
        self.connect(wires, self._quantized(wires, inner), sink._replace(tvalid=valid))
        gated = {"tready": source.tready, "tvalid": sink.tvalid}
        wires.add("reset_gate", ResetGate(), ready=ready, valid=valid, **gated)
        return wires

    def _quantized(self, wires: Netlist, source: Stream) -> Stream:
        if self.llr_quantizer is None:
            return source
        wires.comment("From LLRs to channel messages")
        messages = [
            wires.add(f"llr_quantizer_{lane}", self.llr_quantizer, llr=llr).message
            for lane, llr in enumerate(cut(source.tdata, self.input_bits))
        ]
        return source._replace(tdata=joined(messages))

    def elaborate(self, platform: Any) -> Module:
        return self.netlist.module()

    def description(self) -> dict[str, Any]:
        # Wiring the core fills in `bench`.
        _ = self.netlist
        return self.bench | {
            "architecture": self.architecture,
            "reset": ".aresetn(!rst)" if self.reset_low else ".rst(rst)",
            "lanes": self.lanes,
            "input_bits": self.input_bits,
            "output_bits": self.output_bits,
            "config": self.config.positions(),
            "status": self.status.positions(),
            "members": {n: m._asdict() | self.clocks(n) for n, m in self.members().items()},
            "llr_scale": self.llr_quantizer.scale if self.llr_quantizer else None,
        }
