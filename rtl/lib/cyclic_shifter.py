"""The cyclic shifter between the two kinds of node."""

from amaranth.hdl import Cat, Mux
from amaranth.lib.wiring import In, Out

from ..circuit.block import Block, Body
from .memories import address_bits

MULTIPLEXERS_A_CLOCK = 4


def rotation_clocks(count: int) -> int:
    return -(-address_bits(count) // MULTIPLEXERS_A_CLOCK)


class Rotator(Block):
    """A cyclic shifter. Item i of `data` is item (i + amount) mod `count` of `given`.

    Members
    -------
    other, switch : In
        With switch, it takes other in place of given.
    moves : In
        Where there is this port, the shifter stands still while it is low.
    """

    role = "shifters"

    def __init__(
        self,
        count: int,
        width: int,
        *,
        latency: int = 0,
        switched: bool = False,
        stalls: bool = False,
    ) -> None:
        self._width = width
        self.latency = latency or rotation_clocks(count)
        inputs = {"given": In(count * width), "amount": In(address_bits(count))}
        inputs |= {"other": In(count * width * switched), "switch": In(int(switched))}
        inputs["moves"] = In(int(stalls))
        super().__init__(inputs | {"data": Out(count * width)})
        self.module_name = f"rotator_{self._width}_bits"

    def build(self, m: Body) -> None:
        data, amount, clocks = self.given, self.amount, 0
        moves = self.moves if len(self.moves) else None
        if len(self.switch):
            data = m.named("chosen", Mux(self.switch, self.other, data))
        for power in range(len(self.amount)):
            turned = Mux(amount[0], data.rotate_right(self._width << power), data)
            data, amount = m.named(f"by_{1 << power}", turned), amount[1:]
            if (power + 1 + len(self.switch)) % MULTIPLEXERS_A_CLOCK == 0 or not len(amount):
                data, clocks = m.registered(f"after_{1 << power}", data, moves), clocks + 1
                amount = m.registered("amount_left", amount, moves) if len(amount) else Cat()
        for _ in range(clocks, self.latency):
            data = m.registered("delayed", data, moves)
        m.d.comb += self.data.eq(data)
