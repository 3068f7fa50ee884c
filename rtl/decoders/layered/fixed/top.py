"""The layered decoder."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ldpcgen.design import Design
from ldpcgen.design.schedules.layered import layered_arithmetic
from ldpcgen.rtl.circuit.block import Block
from ldpcgen.rtl.circuit.netlist import Net, Netlist, constant, joined
from ldpcgen.rtl.decoders.decoder import Contents, Decoder, Timing
from ldpcgen.rtl.decoders.folding import Folding
from ldpcgen.rtl.decoders.frame_loading import Loader, Unloader
from ldpcgen.rtl.lib.axi_stream import USER_BITS
from ldpcgen.rtl.lib.beat_selection import BeatDropper, BeatFiller, whole_beats
from ldpcgen.rtl.lib.control_rom import Program
from ldpcgen.rtl.lib.memories import READ_CLOCKS, Ram, address_bits

from ..parity_addresses import RowWalk
from ..parity_interleaver import Frames, ToBlockOrder, ToStandardOrder, reordered_lanes
from .control_words import ORIGIN, Datapath
from .controller import PassSequencer


@dataclass(frozen=True)
class PassTiming(Timing):
    """A frame that runs all iterations shares its last pass with the next one's first.

    Where loading or unloading takes too long, frames wait for whole passes, and the period varies.
    """

    most_iterations: int = 1
    loading: int = 0
    unloading: int = 0

    def period_is_bound(self, iterations: int) -> bool:
        passes = iterations + (1 if iterations < self.most_iterations else -1)
        return max(self.loading, self.unloading) + 2 * ORIGIN > passes * self.per_iteration

    def period(self, iterations: int) -> int:
        clocks = self.per_iteration
        if self.period_is_bound(iterations):
            return (
                max(self.unloading, self.loading + clocks, (iterations + 2) * clocks) + 2 * ORIGIN
            )
        return min(iterations + 1, self.most_iterations) * clocks


class LayeredDecoder(Decoder):
    """A layered decoder: a row of serial nodes of each kind handles one circulant a clock.

    A pass over the matrix, row by row, runs an iteration and tests the decisions of the one before.
    Meanwhile the next frame comes in and the last one goes out.

    The other parameters and the members are those of `FoldedDecoder`. With `transmitted_only`, an
    input packet lacks the bits that are never sent. With `information_only`, an output packet has
    only the information bits. With `soft_output`, a lane has the decision above the posterior's
    magnitude.

    The ports have the code's own order of bits, also where its blocks are interleaved.
    """

    architecture = "folded"
    schedule = "layered"
    node_form = "layered"

    def __init__(
        self,
        design: Design,
        *,
        parallelism: int | None = None,
        lanes: int | None = None,
        llr_bits: int | None = None,
        llr_scale: float | None = None,
        transmitted_only: bool = False,
        information_only: bool = False,
        soft_output: bool = False,
    ) -> None:
        self.require_schedule(design)
        code, everything = design.code, np.arange(design.code.n)
        way_out = "a layered design of it can be simulated, but hardware needs --schedule flooding"
        self._folding = folding = Folding(code, parallelism, way_out, design.blocks)
        if lanes is None and design.interleaving > 1:
            lanes = reordered_lanes(folding.lifting, folding.parallelism)
        lanes = folding.lanes(lanes)
        contents = Contents(
            code.transmitted_positions if transmitted_only else everything,
            code.information_positions if information_only else everything,
            layered_arithmetic(design).posterior_width if soft_output else 1,
        )
        self._given = whole_beats(contents.inputs, code.n, lanes, "--transmitted-only")
        self._wanted = whole_beats(contents.outputs, code.n, lanes, "--information-only")
        options: dict[str, Any] = {"lanes": lanes, "llr_bits": llr_bits, "llr_scale": llr_scale}
        super().__init__(design, **options, contents=contents)
        self.parallelism = folding.parallelism
        self._path = Datapath(design, folding)
        self._first_parity = (code.n - code.m) // lanes
        frames = Frames(
            lanes, design.channel_bits, folding.lifting, design.interleaving, self._first_parity
        )
        self._to_blocks = ToBlockOrder(frames) if design.interleaving > 1 else None
        self._to_standard = None
        if design.interleaving > 1 and any(self._wanted[self._first_parity :]):
            self._to_standard = ToStandardOrder(
                frames._replace(bits=contents.bits), USER_BITS, len(self.m_axis.tdata)
            )

    @property
    def message_wires(self) -> int:
        return self.parallelism * self._path.tables.width

    @property
    def label(self) -> str:
        return f"folded, parallelism {self.parallelism}"

    def nodes(self) -> tuple[Block, Block]:
        return self._path.nodes

    def timing(self) -> Timing:
        folding, clocks, beats = self._folding, self._path.clocks, len(self._given)
        per_column, pause = folding.lifting // self.lanes, folding.folds - 1
        trailing, leading = self._given[::-1].index(1), self._wanted.index(1)
        skipped = trailing + trailing // per_column * pause
        loading, unloading = (
            beats + folding.block_columns * pause,
            Unloader.clocks(folding, self.lanes),
        )
        if self._to_blocks:
            step, first = self.design.interleaving, self._first_parity
            walk = RowWalk.clocks(self.lanes, folding.lifting, step)
            drain = self._to_blocks.idle_clocks + len(walk) + (step - 1) * pause
            unsent = max(trailing - len(walk), 0)
            skipped = unsent + unsent // per_column * pause + drain
            skipped += sum(walk[max(beats - trailing - first, 0) :])
            loading += sum(walk) + self._to_blocks.idle_clocks
            if self._to_standard:
                unloading += sum(walk) + self._to_standard.idle_clocks
        skipped += leading + leading // per_column * (folding.folds + READ_CLOCKS)
        return PassTiming(
            per_iteration=clocks,
            latency_overhead=clocks + 2 * folding.folds + 2 * READ_CLOCKS + 6 + skipped,
            period_overhead=clocks,
            most_iterations=self.design.iterations,
            loading=loading,
            unloading=unloading,
        )

    def connect(self, wires: Netlist) -> None:
        design, folding, path, ports = self.design, self._folding, self._path, wires.ports
        names = "free", "offered", "fresh", "store", "input_bank", "result_bank", "output_bank"
        state = {name: wires.wire(name, 1) for name in names}
        state |= {
            n: wires.wire(n, address_bits(design.iterations)) for n in ("iteration", "earlier")
        }
        state["user"] = wires.wire("user", len(ports["m_axis_tuser"]))
        program, words, bits = Program(wires, path.clocks), 2 * folding.columns, self.contents.bits

        loader = wires.add(
            "loader",
            Loader(folding, self.lanes, design.channel_bits),
            **self._input(wires),
            free=state["free"],
        )
        channel = wires.add(
            "channel",
            Ram("channel", len(loader["word"]), words, "a bit's channel message"),
            given=loader["word"],
            write=loader["write"],
            write_address=loader["address"],
            read_address=state["input_bank"] + path.channel_address(program),
        )
        path.connect(wires, program, state | {"channel": channel["data"]})
        odd, (results, address, arrives) = path.test(), path.results(bits)
        decided = wires.wire("decided", len(results))
        output = self._output(wires)
        unloader = wires.add(
            "unloader",
            Unloader(folding, self.lanes, len(output["data"]), bits),
            **output,
            offered=state["offered"],
            user=state["user"],
            word=decided,
        )
        wires.add(
            "result_memory",
            Ram("result", len(results), words, "a bit's result"),
            given=results,
            write=state["store"],
            write_address=state["result_bank"] + address,
            read_address=state["output_bank"] + unloader["address"],
            data=decided,
        )
        moments = {"begins": 0, "decides": ORIGIN - 2, "releases": path.clocks - 2}
        sequencer = wires.add(
            "sequencer",
            PassSequencer(path.clocks, design.iterations, folding.folds, len(odd)),
            **{name: program.flag(name, np.array([clock])) for name, clock in moments.items()},
            loaded=loader["ended"],
            malformed=loader["malformed"],
            unloaded=unloader["done"],
            arrives=arrives,
            odd=odd,
            **state,
        )
        program.finish(sequencer["step"])

    def _input(self, wires: Netlist) -> dict[str, Net]:
        """The loader's side of the input stream."""
        flags = self._selected(wires, "s_axis", self._given)
        beat = joined(self.received(wires))
        if not self._to_blocks:
            return flags | {"beat": beat}
        ready = wires.wire("loader_ready", 1)
        given = {f"given_{name}": net for name, net in flags.items()} | self._shape()
        inner = self._to_blocks.added_to(
            wires, "input_order", **given, given_data=beat, ready=ready
        )
        return {
            "ready": ready,
            "valid": inner["valid"],
            "last": inner["last"],
            "beat": inner["data"],
        }

    def _output(self, wires: Netlist) -> dict[str, Net]:
        """The unloader's side of the output stream."""
        flags = self._selected(wires, "m_axis", self._wanted)
        data, user = wires.ports["m_axis_tdata"], wires.ports["m_axis_tuser"]
        if not self._to_standard:
            return flags | {"data": data, "sent_user": user}
        sizes = dict.fromkeys(flags, 1) | {
            "user": len(user),
            "data": self.lanes * self.contents.bits,
        }
        inner = {name: wires.wire(f"unloader_{name}", size) for name, size in sizes.items()}
        given = {f"given_{name}": net for name, net in inner.items()} | self._shape()
        self._to_standard.added_to(wires, "output_order", **given, **flags, data=data, user=user)
        inner["sent_user"] = inner.pop("user")
        return inner

    def _shape(self) -> dict[str, Net]:
        numbers = {"step": self.design.interleaving, "information_beats": self._first_parity}
        return {name: constant(value, value.bit_length()) for name, value in numbers.items()}

    def _selected(self, wires: Netlist, stream: str, beats: list[int]) -> dict[str, Net]:
        """The inner side of a stream's handshake, where a frame has all its beats."""
        outer = self.handshake(stream, wires)
        if all(beats):
            return outer
        inner = {name: wires.wire(f"whole_{stream}_{name}", 1) for name in outer}
        block, source, sink = (
            (BeatFiller, outer, inner) if stream == "s_axis" else (BeatDropper, inner, outer)
        )
        given = {f"given_{name}": net for name, net in source.items()}
        wires.add(f"{stream}_selection", block(beats), **given, **sink)
        return inner
