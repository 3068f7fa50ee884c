"""The small blocks that hold and move whole frames, a slice at a time."""

from amaranth.hdl import Mux, Signal

from ..arithmetic.logic import select
from ..circuit.block import Block, Body
from ..circuit.ports import Declaration, Input, Output


class _Slice(Block):
    role = "registers"
    latency = 1

    def __init__(self, width: int, output: str = "the register", **controls: Declaration) -> None:
        super().__init__(
            data_in=Input(width, "a slice of a frame"), **controls, data_out=Output(width, output)
        )
        self.module_name += f"_{width}"


class Delay(_Slice):
    """A pipeline register."""

    def build(self, m: Body) -> None:
        m.d.comb += self.data_out.eq(m.registered("state", self.data_in))


class Register(_Slice):
    """A register with a clock enable."""

    def __init__(self, width: int) -> None:
        super().__init__(width, enable=Input(1, "take data_in"))

    def build(self, m: Body) -> None:
        m.d.comb += self.data_out.eq(m.registered("state", self.data_in, self.enable))


class MuxRegister(_Slice):
    """A pipeline register behind a multiplexer."""

    def __init__(self, width: int) -> None:
        super().__init__(
            width,
            select=Input(1, "take second_in in place of data_in"),
            second_in=Input(width, "the other input"),
        )

    def build(self, m: Body) -> None:
        selected = Mux(self.select, self.second_in, self.data_in)
        m.d.comb += self.data_out.eq(m.registered("state", selected))


class ShiftRegister(_Slice):
    """One stage of a shift register with a parallel load."""

    def __init__(self, width: int) -> None:
        super().__init__(
            width,
            load=Input(1, "take data_in"),
            shift=Input(1, "without load: take second_in"),
            second_in=Input(width, "the stage before this one"),
        )

    def build(self, m: Body) -> None:
        state = Signal(len(self.data_in), reset_less=True)
        m.d.comb += self.data_out.eq(state)
        m.d.sync += state.eq(Mux(self.load, self.data_in, Mux(self.shift, self.second_in, state)))


class RegisterFile(_Slice):
    """A few words in flip-flops, with one write port and one read port."""

    def __init__(self, width: int, depth: int) -> None:
        super().__init__(
            width,
            "at once: the word at rd_addr",
            wr_en=Input(depth, "a bit for each word: it takes data_in"),
            rd_addr=Input(range(depth), "read address"),
        )

    def build(self, m: Body) -> None:
        enables = enumerate(self.wr_en)
        words = [m.registered(f"word_{index}", self.data_in, enable) for index, enable in enables]
        m.d.comb += self.data_out.eq(select(self.rd_addr, words))


class Mask(_Slice):
    """AND gates that clear a slice of a frame."""

    role = "control"
    latency = 0

    def __init__(self, width: int) -> None:
        super().__init__(width, "data_in, or zeros", clear=Input(1, "give zeros"))

    def build(self, m: Body) -> None:
        m.d.comb += self.data_out.eq(Mux(self.clear, 0, self.data_in))
