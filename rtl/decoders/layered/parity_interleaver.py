"""Stream adapters between the standard's order of an interleaved code and that of its blocks."""

from typing import Any, NamedTuple

from amaranth.hdl import Cat, Const, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import Net, Netlist, cut, joined
from ldpcgen.rtl.lib.cyclic_shifter import Rotator, rotation_clocks
from ldpcgen.rtl.lib.memories import Ram, address_bits, quickest_read

from .parity_addresses import ColumnWalk, RowWalk, bank_addresses

# Reordering costs logic in each lane. With a lane for so many nodes, DVB's frames load in 4 passes.
_NODES_A_LANE = 9


def reordered_lanes(lifting: int, nodes: int) -> int:
    """The default, which divides `lifting`."""
    least = min(-(-nodes // _NODES_A_LANE), lifting)
    return next(lanes for lanes in range(least, lifting + 1) if lifting % lanes == 0)


class Frames(NamedTuple):
    """The frames that an adapter can take: `lanes` of `bits` each, which divide `lifting`."""

    lanes: int
    bits: int
    lifting: int
    most_step: int
    most_information_beats: int

    @property
    def depth(self) -> int:
        """The beats of the longest parity part."""
        return self.lifting // self.lanes * self.most_step


class _Adapter(Block):
    """Passes the information bits on at once, takes in all parity bits, and then sends those.

    Members
    -------
    step, information_beats : In
        q, and k over the lanes. They must stay from a packet's first beat in to its last beat out.
    given_data, data : In, Out
        The streams' payloads. A packet of a wrong length stays one.
    write, write_address, written, read, read_address, stored : In, Out
        The ports of the banks, which `added_to` builds.
    """

    latency = 1
    role = "shifters"

    def __init__(self, frames: Frames, **more: Any) -> None:
        self._frames, word = frames, frames.lanes * frames.bits
        self._sizes = frames.lanes, frames.lifting, frames.most_step
        self._read_clocks = quickest_read(frames.depth)
        self._turn_clocks = rotation_clocks(frames.lanes)
        addresses = frames.lanes * address_bits(frames.depth)
        super().__init__(
            {"step": In(range(frames.most_step + 1))}
            | {"information_beats": In(range(frames.most_information_beats + 1))}
            | dict.fromkeys(("given_valid", "given_last", "ready"), In(1))
            | dict.fromkeys(("valid", "last", "given_ready", "read"), Out(1))
            | {"given_data": In(word), "stored": In(word), "data": Out(word), "written": Out(word)}
            | dict.fromkeys(("write_address", "read_address"), Out(addresses))
            | {"write": Out(frames.lanes)}
            | more
        )

    def added_to(self, wires: Netlist, name: str, **given: Net) -> dict[str, Any]:
        """As `Netlist.add`, with the banks."""
        lanes, bits, depth = self._frames.lanes, self._frames.bits, self._frames.depth
        stored = wires.wire(f"{name}_stored", lanes * bits)
        found = wires.add(name, self, **given, stored=stored)
        bank = Ram(name, bits, depth, "a parity bit", self._read_clocks, stalls=True)
        nets = {port: found[port] for port in ("write", "write_address", "read_address")}
        nets |= {"given": found["written"], "data": stored, "read": joined([found["read"]] * lanes)}
        for lane in range(lanes):
            own = {port: cut(net, len(net) // lanes)[lane] for port, net in nets.items()}
            wires.add(f"{name}_bank_{lane}", bank, **own)
        return found

    def _fill(self, m: Body, idle: Value, moves: Value) -> tuple[Value, Value]:
        """Write the banks. Returns whether a step ends its beat, and whether it ends the frame."""
        raise NotImplementedError

    def _drain(self, m: Body, idle: Value, moves: Value) -> tuple[Value, Value, Value]:
        """Read the banks. Returns the same, and the data as it is `_delay` clocks later."""
        raise NotImplementedError

    @property
    def _delay(self) -> int:
        return self._read_clocks + self._turn_clocks

    @property
    def idle_clocks(self) -> int:
        """Between the last parity beat in and the first step's result."""
        return self._turn_clocks + self._delay

    def build(self, m: Body) -> None:
        names = "filling", "draining", "reading", "short", "excess"
        filling, draining, reading, short, excess = (Signal(name=name) for name in names)
        beat = Signal(len(self.information_beats), init=1)
        writes = m.named("writes", filling & self.given_valid)
        beat_ends, frame_ends = self._fill(m, ~filling, writes)
        taken = m.named("taken", self.given_valid & self.given_ready)
        passes = m.named("passes", taken & ~filling)
        begins = m.named("begins", passes & ~self.given_last & (beat == self.information_beats))
        filled = m.named("filled", taken & filling & (frame_ends | self.given_last))

        gives_beat, read_all, data = self._drain(m, ~reading, self.read)
        ends = m.named("ends", gives_beat & (read_all | short))
        # A 1 for each beat on its way from the banks, and for the last of them.
        beats, lasts, settling = (
            Signal(size, name=name)
            for name, size in (
                ("beats", self._delay),
                ("lasts", self._delay),
                ("settling", self._turn_clocks),
            )
        )
        drained = m.named("drained", beats[-1] & lasts[-1] & self.ready)
        m.d.comb += [
            self.read.eq(self.ready | ~beats[-1]),
            self.given_ready.eq(Mux(filling, beat_ends, self.ready & ~draining)),
            self.valid.eq(Mux(draining, beats[-1], self.given_valid & ~filling)),
            self.last.eq(Mux(draining, lasts[-1] & ~excess, self.given_last)),
            self.data.eq(Mux(draining, data, self.given_data)),
        ]
        m.d.sync += [
            beat.eq(Mux(filling | passes & self.given_last, 1, beat + passes)),
            filling.eq(begins & ~excess | filling & ~filled),
            draining.eq(filled | draining & ~drained),
            settling.eq(Cat(filled, settling)),
            reading.eq(settling[-1] | reading & ~(self.read & ends)),
            short.eq(Mux(filled, ~frame_ends, short)),
            excess.eq(Mux(taken & self.given_last, 0, excess | filled)),
            beats.eq(Mux(self.read, Cat(reading & gives_beat, beats), beats)),
            lasts.eq(Mux(self.read, Cat(ends, lasts), lasts)),
        ]

    def _walk(self, m: Body, kind: type[RowWalk | ColumnWalk], idle: Value, moves: Value) -> Any:
        name = "rows" if kind is RowWalk else "columns"
        return m.place(name, kind(*self._sizes), step=self.step, idle=idle, moves=moves)

    def _turned(self, m: Body, name: str, given: Value, amount: Value, **stall: Value) -> Any:
        lanes = self._frames.lanes
        rotator = Rotator(lanes, len(given) // lanes, stalls=bool(stall))
        return m.place(name, rotator, given=given, amount=amount, **stall)["data"]


class ToBlockOrder(_Adapter):
    """From the standard's order to that of the block columns. A parity beat takes a clock for each
    run of q bits that it touches."""

    def _fill(self, m: Body, idle: Value, moves: Value) -> tuple[Value, Value]:
        walk, (lanes, bits, *_) = self._walk(m, RowWalk, idle, moves), self._frames
        pairs = zip(cut(self.given_data, bits), cut(walk["used"], 1), strict=True)
        flagged = Cat(Cat(lane, used & moves) for lane, used in pairs)
        turned = cut(self._turned(m, "to_banks", flagged, walk["turn"]), bits + 1)
        address, turn = (
            _delayed(m, f"row_{name}", walk[name], self._turn_clocks - 1)
            for name in ("address", "turn")
        )
        m.d.comb += [
            self.written.eq(Cat(each[:-1] for each in turned)),
            self.write.eq(Cat(each[-1] for each in turned)),
            self.write_address.eq(m.registered("places", bank_addresses(m, lanes, address, turn))),
        ]
        return walk["beat_ends"], walk["closes"]

    def _drain(self, m: Body, idle: Value, moves: Value) -> tuple[Value, Value, Value]:
        walk = self._walk(m, ColumnWalk, idle, moves)
        m.d.comb += self.read_address.eq(walk["address"].replicate(self._frames.lanes))
        turn = _delayed(m, "column_turn", walk["turn"], self._read_clocks, moves)
        data = self._turned(m, "from_banks", self.stored, turn, moves=moves)
        return Const(1), walk["closes"], data


class ToStandardOrder(_Adapter):
    """From the order of the block columns to the standard's. A parity beat takes a clock for each
    run of q bits that it touches. `user` is the packet's `given_user`."""

    def __init__(self, frames: Frames, user_bits: int, data_bits: int) -> None:
        super().__init__(frames, given_user=In(user_bits), user=Out(user_bits), data=Out(data_bits))

    @property
    def _delay(self) -> int:
        return super()._delay + 2

    def _fill(self, m: Body, idle: Value, moves: Value) -> tuple[Value, Value]:
        walk, lanes = self._walk(m, ColumnWalk, idle, moves), self._frames.lanes
        write, address = (
            _delayed(m, f"column_{name}", value, self._turn_clocks).replicate(lanes)
            for name, value in (("write", moves), ("address", walk["address"]))
        )
        back = self._opposite(walk["turn"])
        m.d.comb += [
            self.written.eq(self._turned(m, "to_banks", self.given_data, back)),
            self.write.eq(write),
            self.write_address.eq(address),
        ]
        held = Signal(len(self.user), reset_less=True)
        sending = Signal()
        m.d.sync += [
            held.eq(Mux(moves, self.given_user, held)),
            sending.eq(moves | sending & ~(self.valid & self.ready & self.last)),
        ]
        m.d.comb += self.user.eq(Mux(sending, held, self.given_user))
        return Const(1), walk["closes"]

    def _drain(self, m: Body, idle: Value, moves: Value) -> tuple[Value, Value, Value]:
        walk, (lanes, bits, *_) = self._walk(m, RowWalk, idle, moves), self._frames
        places = bank_addresses(m, lanes, walk["address"], walk["turn"])
        m.d.comb += self.read_address.eq(_delayed(m, "places", places, 1, moves))
        back = _delayed(m, "row_turn", self._opposite(walk["turn"]), self._read_clocks + 1, moves)
        turned = self._turned(m, "from_banks", self.stored, back, moves=moves)
        used = _delayed(m, "used", walk["used"], self._delay - 1, moves)
        beat = Signal(len(self.given_data), name="gathered", reset_less=True)
        lanes_of = zip(cut(used, 1), cut(turned, bits), cut(beat, bits), strict=True)
        m.d.sync += beat.eq(Cat(Mux(new & moves, lane, old) for new, lane, old in lanes_of))
        return walk["beat_ends"], walk["closes"], beat

    def _opposite(self, turn: Value) -> Value:
        back: Value = Mux(turn.any(), self._frames.lanes - turn, 0)[: len(turn)]
        return back


def _delayed(m: Body, name: str, value: Value, clocks: int, moves: Value | None = None) -> Value:
    for _ in range(clocks):
        value = m.registered(name, value, moves)
    return value
