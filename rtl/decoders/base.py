"""What all decoders share, for one code or for a family."""

from typing import Any, ClassVar

from ldpcgen.design import Design, Family, InputError

from ..arithmetic.quantizers import LlrQuantizer
from ..circuit.block import Block
from ..circuit.netlist import Netlist, cut, joined
from ..circuit.word import Word
from ..core import Core
from ..lib.axi_stream import Stream


class DecoderCore(Core):
    """A core that takes channel messages, or LLRs that it quantizes to those."""

    # What a report calls its `nodes`.
    node_form: ClassVar[str] = "parallel"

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
        super().__init__(
            model,
            lanes=lanes,
            input_bits=model.arithmetic.channel_bits if llr_bits is None else llr_bits,
            output_bits=output_bits,
            config=config,
            status=status,
        )

    def nodes(self) -> tuple[Block, Block]:
        """A check node and a variable node that stand for all in a report."""
        raise NotImplementedError

    @property
    def message_wires(self) -> int:
        """Those between the two kinds of node."""
        raise NotImplementedError

    @property
    def bits_per_clock(self) -> float:
        """Information bits when every iteration runs; for a family, with its quickest member."""
        return max(map(self.throughput, self.members()))

    def _input_stage(self, wires: Netlist, source: Stream) -> Stream:
        if self.llr_quantizer is None:
            return source
        wires.comment("From LLRs to channel messages")
        messages = [
            wires.add(f"llr_quantizer_{lane}", self.llr_quantizer, llr=llr).message
            for lane, llr in enumerate(cut(source.tdata, self.input_bits))
        ]
        return source._replace(tdata=joined(messages))

    def description(self) -> dict[str, Any]:
        scale = self.llr_quantizer.scale if self.llr_quantizer else None
        return super().description() | {"llr_scale": scale}
