"""A pipelined barrel shifter of one size."""

from amaranth.hdl import Cat, Const, Mux, Value

from ..circuit.block import Block, Body
from ..circuit.ports import Input, Output
from .memories import address_bits

MULTIPLEXERS_A_CLOCK = 4


def shifter_latency(lanes: int) -> int:
    return -(-address_bits(lanes) // MULTIPLEXERS_A_CLOCK)


def with_top_bits_inverted(m: Body, lanes: Value, width: int, invert: Value) -> Value:
    """This shares a LUT with the first multiplexer of a shifter that has no second input."""
    top_bits = Cat(Const(0, width - 1), invert).replicate(len(lanes) // width)
    return m.named("inverted", lanes ^ top_bits)


class CyclicShifter(Block):
    """A pipelined barrel shifter: lane i of data_out is lane (i + shift) mod lanes of data_in."""

    role = "shifters"

    def __init__(
        self,
        lanes: int,
        width: int,
        *,
        latency: int = 0,
        has_load: bool = False,
        has_invert: bool = False,
        has_enable: bool = False,
    ) -> None:
        self._width = width
        self.latency = latency or shifter_latency(lanes)
        super().__init__(
            data_in=Input(lanes * width, f"{lanes} lanes, {width} wide, the first lowest"),
            shift=Input(address_bits(lanes), "the cyclic shift, with data_in"),
            load_data=Input(lanes * width, "a second input", present=has_load),
            load=Input(1, "shift load_data in place of data_in", present=has_load),
            invert=Input(1, "with data_in: invert the top bit of each lane", present=has_invert),
            enable=Input(1, "clock enable of all stages", present=has_enable),
            data_out=Output(lanes * width, "the shifted lanes"),
        )
        self.module_name = f"cyclic_shifter_{lanes}x{width}"

    def build(self, m: Body) -> None:
        data = self.data_in
        enable = self.enable if len(self.enable) else None
        if len(self.load):
            data = m.named("selected", Mux(self.load, self.load_data, data))
        if len(self.invert):
            data = with_top_bits_inverted(m, data, self._width, self.invert)
        shift, clocks, input_levels = self.shift, 0, len(self.load) + len(self.invert)
        for power in range(len(shift)):
            shifted = Mux(shift[0], data.rotate_right(self._width << power), data)
            data, shift = m.named(f"by_{1 << power}", shifted), shift[1:]
            if (power + 1 + input_levels) % MULTIPLEXERS_A_CLOCK == 0 or not len(shift):
                clocks += 1
                data = m.registered(f"stage{clocks}_data", data, enable)
                shift = m.registered(f"stage{clocks}_shift", shift, enable) if len(shift) else Cat()
        m.d.comb += self.data_out.eq(m.delayed("shifted", data, self.latency - clocks, enable))
