"""The small blocks that hold and move whole frames, a slice at a time."""

from typing import Any

from amaranth.hdl import Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ..arithmetic.logic import select
from ..circuit.block import Block, Body


class _Slice(Block):
    """A block with `width` bits of `data`."""

    def __init__(self, width: int, members: dict[str, Any]) -> None:
        super().__init__({"data": In(width)} | members)
        self.module_name += f"_{width}"


class Delay(_Slice):
    """Takes `data` in every clock."""

    role = "registers"
    latency = 1
    # The further inputs of other registers.
    flags: tuple[str, ...] = ()
    words: tuple[str, ...] = ()

    def __init__(self, width: int) -> None:
        inputs = dict.fromkeys(self.flags, In(1)) | dict.fromkeys(self.words, In(width))
        super().__init__(width, inputs | {"held": Out(width)})

    def following(self, state: Value) -> Any:
        return self.data

    def build(self, m: Body) -> None:
        state = Signal(len(self.data), reset_less=True)
        m.d.comb += self.held.eq(state)
        m.d.sync += state.eq(self.following(state))


class Register(Delay):
    """Takes `data` when `enable` is high."""

    flags = ("enable",)

    def following(self, state: Value) -> Any:
        return Mux(self.enable, self.data, state)


class ChoiceRegister(Delay):
    """In every clock, takes `other` if `choose` is high, or else `data`."""

    flags, words = ("choose",), ("other",)

    def following(self, state: Value) -> Any:
        return Mux(self.choose, self.other, self.data)


class ShiftRegister(Delay):
    """One stage: takes `data` when `load` is high, or else `other` when `shift` is."""

    flags, words = ("load", "shift"), ("other",)

    def following(self, state: Value) -> Any:
        return Mux(self.load, self.data, Mux(self.shift, self.other, state))


class RegisterFile(_Slice):
    """`depth` words. Those with their bit of `write` set take `data`; `held` is word `address`."""

    role = "registers"
    latency = 1

    def __init__(self, width: int, depth: int) -> None:
        super().__init__(
            width, {"write": In(depth), "address": In(range(depth)), "held": Out(width)}
        )

    def build(self, m: Body) -> None:
        words = [
            Signal(len(self.data), name=f"word_{index}", reset_less=True)
            for index in range(len(self.write))
        ]
        for index, word in enumerate(words):
            m.d.sync += word.eq(Mux(self.write[index], self.data, word))
        m.d.comb += self.held.eq(select(self.address, words))


class Mask(_Slice):
    """`held` is `data`, or zeros where `clear` is high."""

    def __init__(self, width: int) -> None:
        super().__init__(width, {"clear": In(1), "held": Out(width)})

    def build(self, m: Body) -> None:
        m.d.comb += self.held.eq(Mux(self.clear, 0, self.data))


class Parity(_Slice):
    """One bit of the syndrome."""

    role = "syndrome"

    def __init__(self, width: int) -> None:
        super().__init__(width, {"result": Out(1)})

    def build(self, m: Body) -> None:
        m.d.comb += self.result.eq(self.data.xor())


class AnySet(Parity):
    """Whether any bit of a piece of the syndrome is set."""

    def build(self, m: Body) -> None:
        m.d.comb += self.result.eq(self.data.any())
