"""The two ends of a family's core: from its ports to its RAMs, and how long they take."""

from typing import Any

from ldpcgen.rtl.circuit.netlist import Netlist, split
from ldpcgen.rtl.lib.axi_stream import Stream
from ldpcgen.rtl.lib.memories import READ_CLOCKS

from ..parity_addresses import ParityRowAddresses
from ..parity_interleaver import FrameLimits, ParityDeinterleaver, ParityInterleaver
from .code_roms import CodeRoms, MemberPlan
from .frame_config import FAMILY_STATUS
from .loader import FrameLoader
from .unloader import FrameUnloader

# The clocks that a frame spends in the loader's and the unloader's control.
_LOADER_OVERHEAD, _UNLOADER_OVERHEAD = READ_CLOCKS + 5, 1


def _limits(roms: CodeRoms, bits: int) -> FrameLimits:
    sizes, plans = roms.sizes, roms.plans.values()
    # A code that is not interleaved has 0 beats of information, which the count must never reach.
    beats = max(plan.inputs.stop * plan.size.beats for plan in plans)
    largest_q = max(plan.code.blocks.step for plan in plans)
    return FrameLimits(sizes.lanes, bits, sizes.interleaved, largest_q, beats)


def _row_clocks(roms: CodeRoms, plan: MemberPlan) -> int:
    return sum(
        ParityRowAddresses.clocks(roms.sizes.lanes, plan.size.lifting, plan.code.blocks.step)
    )


class InputEnd:
    """The parity interleaver if any code needs one, the loader, and the ROMs that it addresses."""

    def __init__(self, roms: CodeRoms, bits: int, iterations: int) -> None:
        self._roms, self._loader = roms, FrameLoader(roms, bits, iterations)
        self._interleaver = (
            ParityInterleaver(_limits(roms, bits)) if roms.sizes.interleaved else None
        )

    def clocks(self, plan: MemberPlan) -> tuple[int, int]:
        """For a frame, and from its last beat to its decoding."""
        size, q, pause = plan.size, plan.code.blocks.step, plan.size.folds - 1
        loading = len(plan.inputs) * (size.beats + pause) + _LOADER_OVERHEAD
        arrival = size.folds + 2
        if self._interleaver and q > 1:
            loading += _row_clocks(self._roms, plan) + self._interleaver.turnaround - pause
            arrival += self._interleaver.turnaround + q * (size.beats + pause) - pause
        return loading, arrival

    def add_to(self, wires: Netlist, stream: Stream, controller: Any) -> tuple[Any, Any]:
        """Returns the loader's nets, and the `parameters` of the frame that it holds."""
        roms, user = self._roms, split(self._roms.config.word, stream.tuser)
        frame = wires.word("loading", roms.parameters)
        wires.comment("Input: one frame loads into the channel RAM while another is decoded")
        if self._interleaver:
            interleaved = Stream.new(wires, "interleaved", len(stream.tdata))
            beats = frame.input_information_beats
            self._interleaver.add_to(wires, stream, interleaved, frame.q, beats)
            stream = interleaved
        loader = wires.add(
            "loader",
            self._loader,
            s_axis=stream,
            user=user,
            rom=frame,
            frame=frame,
            frame_taken=controller.frame_taken,
        )
        roms.codes.add_to(wires, loader.code_addr, frame)
        roms.profiles.add_to(wires, loader.profile_addr, frame)
        return loader, frame


class OutputEnd:
    """The unloader, and the parity deinterleaver if any code's packets need one."""

    def __init__(self, roms: CodeRoms, bits: int, data_bits: int) -> None:
        self._roms, self._deinterleaver, plans = roms, None, roms.plans.values()
        if any(p.code.blocks.step > 1 and p.outputs.stop > p.information_columns for p in plans):
            limits = _limits(roms, bits)
            self._deinterleaver = ParityDeinterleaver(limits, data_bits, FAMILY_STATUS.size)
            data_bits = roms.sizes.lanes * bits
        self.unloader = FrameUnloader(roms, data_bits, bits)

    def clocks(self, plan: MemberPlan) -> tuple[int, int]:
        """For a frame, and from the end of its decoding to its first beat."""
        size = plan.size
        unloading = len(plan.outputs) * (size.beats + size.folds + READ_CLOCKS) + _UNLOADER_OVERHEAD
        if self._deinterleaver and plan.code.blocks.step > 1:
            unloading += _row_clocks(self._roms, plan) + self._deinterleaver.turnaround
        return unloading, size.folds + READ_CLOCKS

    def add_to(self, wires: Netlist, port: Stream, **inputs: Any) -> None:
        """The unloader is declared. Its `inputs` are from the controller and the output RAM."""
        shape, stream = wires.word("unloading", self.unloader.shape_word), port
        wires.comment("Output: one frame leaves the output RAM while another is decoded")
        if self._deinterleaver:
            data_bits = len(self.unloader.m_axis.tdata)
            stream = Stream.new(wires, "unloaded", data_bits, FAMILY_STATUS.size)
            beats = shape.output_information_beats
            self._deinterleaver.add_to(wires, stream, port, shape.q, beats)
        wires.add_declared(
            "unloader",
            **inputs,
            shape=shape,
            m_axis=stream,
            port_valid=port.tvalid,
            port_ready=port.tready,
            port_last=port.tlast,
        )
