"""Whole frames in registers, for the architectures that have a node for every bit."""

from collections.abc import Sequence
from typing import Any

from amaranth.hdl import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.design import Design

from .block import Block, place, words_of
from .logic import named
from .stream import USER_BITS, Decoder

# Simulators slow down on wide vectors, and synthesis handles a small module once for all copies.
_SLICE_BITS = 64


class Register(Block):
    """Takes `data` when `enable` is high."""

    role = "registers"
    latency = 1

    def __init__(self, width: int) -> None:
        super().__init__({"enable": In(1), "data": In(width), "held": Out(width)})

    @property
    def module_name(self) -> str:
        return f"register_{len(self.data)}"

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        state = Signal(len(self.data), reset_less=True)
        with m.If(self.enable):
            m.d.sync += state.eq(self.data)
        m.d.comb += self.held.eq(state)
        return m


class ShiftRegister(Block):
    """One stage: takes `data` when `load` is high, or else `behind` when `shift` is."""

    role = "registers"
    latency = 1

    def __init__(self, width: int) -> None:
        members = {"load": In(1), "shift": In(1), "data": In(width), "behind": In(width)}
        super().__init__(members | {"held": Out(width)})

    @property
    def module_name(self) -> str:
        return f"shift_register_{len(self.data)}"

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        state = Signal(len(self.data), reset_less=True)
        with m.If(self.load | self.shift):
            m.d.sync += state.eq(Mux(self.load, self.data, self.behind))
        m.d.comb += self.held.eq(state)
        return m


class ParityCheck(Block):
    """One bit of the syndrome."""

    role = "syndrome"

    def __init__(self, degree: int) -> None:
        super().__init__({"bits": In(degree), "odd": Out(1)})

    @property
    def module_name(self) -> str:
        return f"parity_check_d{len(self.bits)}"

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.d.comb += self.odd.eq(self.bits.xor())
        return m


def parity_ok(m: Module, platform: Any, name: str, design: Design, bits: Sequence[Value]) -> Value:
    """Whether `bits` are a codeword."""
    blocks = {degree: ParityCheck(degree) for degree in set(map(len, design.code.checks))}
    odd = [
        place(m, platform, f"{name}_{row}", blocks[len(ones)], bits=Cat(bits[i] for i in ones))["odd"]
        for row, ones in enumerate(design.code.checks)
    ]
    return named(m, f"{name}_ok", ~Cat(odd).any())


def registered(
    m: Module, platform: Any, name: str, values: Sequence[Value], enable: Value
) -> list[Value]:
    """`values`, all of one width, behind a register."""
    width, held = len(values[0]), []
    count = max(_SLICE_BITS // width, 1)
    blocks: dict[int, Register] = {}
    for index, start in enumerate(range(0, len(values), count)):
        data = Cat(values[start : start + count])
        if len(data) not in blocks:
            blocks[len(data)] = Register(len(data))
        outputs = place(m, platform, f"{name}_{index}", blocks[len(data)], enable=enable, data=data)
        held += words_of(outputs["held"], width)
    return held


def gather_frame(
    m: Module, platform: Any, top: Decoder, ready: Value
) -> tuple[list[Value], dict[str, Any]]:
    """Store the input beats. Returns each bit's channel message, and the packet's state."""
    design = top.design
    beat, packet = top.receive(m, platform, ready)
    accepted = named(m, "accepted", top.s_axis.tvalid & ready)
    messages = words_of(beat, design.bits)
    channel: list[Value] = []
    for index in range(top.beats):
        # Each beat is written in place: a shift register would make every node toggle.
        enable = named(m, f"write_{index}", accepted & (packet["beat"] == index))
        wanted = messages[: design.code.n - len(channel)]
        channel += registered(m, platform, f"channel_{index}", wanted, enable)
    for bit in design.code.punctured:
        channel[bit] = Const(bit % 2 * design.levels, design.bits)
    for bit in design.code.shortened:
        channel[bit] = Const(design.levels - 1, design.bits)
    return channel, packet


def scatter_frame(
    m: Module,
    platform: Any,
    top: Decoder,
    decisions: Sequence[Value],
    *,
    load: Value,
    send: Value,
    user: Value,
) -> None:
    """Shift a frame out. `load` takes the decisions; `send`, with the last load, starts the packet."""
    out, lanes = top.m_axis, top.lanes
    shift = named(m, "output_shift", out.tvalid & out.tready)
    padded = [*decisions, *[Const(0, 1)] * (top.beats * lanes - len(decisions))]
    held = registered(m, platform, f"decisions_{top.beats - 1}", padded[-lanes:], load)
    blocks = {width: ShiftRegister(width) for width in {_SLICE_BITS, (lanes - 1) % _SLICE_BITS + 1}}
    for beat in reversed(range(top.beats - 1)):
        behind, held = held, []
        for index, start in enumerate(range(0, lanes, _SLICE_BITS)):
            stop = min(start + _SLICE_BITS, lanes)
            outputs = place(
                m,
                platform,
                f"decisions_{beat}_{index}",
                blocks[stop - start],
                load=load,
                shift=shift,
                data=Cat(padded[beat * lanes + start : beat * lanes + stop]),
                behind=Cat(behind[start:stop]),
            )
            held.extend(words_of(outputs["held"], 1))

    beat_count, sent_user = Signal(range(top.beats)), Signal(USER_BITS, reset_less=True)
    m.d.comb += [
        out.tdata.eq(Mux(sent_user[-1], 0, Cat(held))),
        out.tlast.eq(beat_count == top.beats - 1),
        out.tuser.eq(sent_user),
    ]
    with m.If(shift):
        m.d.sync += [beat_count.eq(Mux(out.tlast, 0, beat_count + 1)), out.tvalid.eq(~out.tlast)]
    with m.If(send):
        m.d.sync += [out.tvalid.eq(1), sent_user.eq(user)]
