"""A cyclic shifter whose size is chosen at run time."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from math import gcd

from amaranth.hdl import Cat, Const, Mux, Value
from amaranth.lib.wiring import In, Out

from ..arithmetic.thermometer import thermometer
from ..circuit.block import Block, Body
from ..circuit.netlist import cut
from .cyclic_shifter import MULTIPLEXERS_A_CLOCK


def idle_unit(sizes: Sequence[int]) -> int:
    """Every size leaves a multiple of this many items idle."""
    return gcd(*(max(sizes) - size for size in sizes)) or 1


def _clocks(multiplexers: int) -> int:
    return -(-multiplexers // MULTIPLEXERS_A_CLOCK)


def _levels(sizes: Sequence[int]) -> tuple[int, int]:
    """Of multiplexers: those that rotate, and those that close the gap."""
    return max(sizes).bit_length(), ((max(sizes) - min(sizes)) // idle_unit(sizes)).bit_length()


def sized_rotation_clocks(sizes: Sequence[int]) -> int:
    turning, closing = _levels(sizes)
    return max(_clocks(turning + 1) + _clocks(closing + 1) * bool(closing), 2)


class SizedRotator(Block):
    """A cyclic shifter of any of several sizes. Below `size`, item i of `data` is item
    (i + amount) mod `size` of `given`.

    It rotates all items. Those that wrapped round then lie too high by the number of idle ones, so
    a copy moves down by that much.

    Members
    -------
    amount, size, idle : In
        The amount is at most the size. The last two stay for a frame, and idle counts in units.
    other, switch : In
        A bit of each item comes from other in place of given, if that bit of switch is set.
    """

    role = "shifters"

    def __init__(self, sizes: Sequence[int], width: int, *, switched: bool = False) -> None:
        self._sizes, self._width, count = sizes, width, max(sizes)
        self.latency = sized_rotation_clocks(sizes)
        turning, closing = _levels(sizes)
        inputs = {"given": count * width, "other": count * width * switched}
        inputs |= {"switch": width * switched, "amount": turning}
        inputs |= {"size": turning * bool(closing), "idle": closing}
        super().__init__(
            {name: In(bits) for name, bits in inputs.items()} | {"data": Out(count * width)}
        )
        self.module_name = f"rotator_{width}_bits"
        self.remark = f"A unit of idle is {idle_unit(sizes)} items."

    def build(self, m: Body) -> None:
        data, amount, count, clocks = self.given, self.amount, max(self._sizes), 0
        if len(self.switch):
            switch = self.switch.replicate(count)
            data = m.named("chosen", self.other & switch | data & ~switch)
        for power in range(len(self.amount)):
            turned = Mux(amount[0], data.rotate_right(self._width << power), data)
            data, amount = m.named(f"by_{1 << power}", turned), amount[1:]
            if (power + 2) % MULTIPLEXERS_A_CLOCK == 0 or not len(amount):
                data, clocks = m.registered(f"after_{1 << power}", data), clocks + 1
                amount = m.registered("amount_left", amount) if len(amount) else Cat()
        if len(self.idle):
            data = self._closed(m, data)
        elif clocks < self.latency:
            data = m.registered("delayed", data)
        m.d.comb += self.data.eq(data)

    def _closed(self, m: Body, straight: Value) -> Value:
        width, wrapped = self._width, straight
        for power in range(len(self.idle)):
            wrapped = m.named(f"down_{power}", self._moved(wrapped, power))
            if (power + 1) % MULTIPLEXERS_A_CLOCK == 0:
                straight, wrapped = (
                    m.registered("straight", straight),
                    m.registered("down", wrapped),
                )
        unwrapped = m.registered("unwrapped", (self.size - self.amount)[: len(self.size)])
        for _ in range(self.latency - 3):
            unwrapped = m.registered("unwrapped", unwrapped)
        stays = thermometer(m, "stays", unwrapped, max(self._sizes))
        if self.latency > 2:
            stays = m.registered("stays", stays)
        items = zip(cut(stays, 1), cut(straight, width), cut(wrapped, width), strict=True)
        return m.registered("joined", Cat(Mux(*item) for item in items))

    def _moved(self, data: Value, power: int) -> Value:
        """An item gets a multiplexer only if two sizes need it to come from different places."""
        count, unit, width = max(self._sizes), idle_unit(self._sizes), self._width
        needs: dict[int, set[int]] = defaultdict(set)
        for size in self._sizes:
            idle = (count - size) // unit
            for item in range(size):
                needs[item + unit * (idle >> power + 1 << power + 1)].add(idle >> power & 1)
        above, runs = data[(unit << power) * width :], []
        for choices, run in groupby(range(count), lambda item: needs[item]):
            items = list(run)
            place = slice(items[0] * width, (items[-1] + 1) * width)
            options = [(above if moves else data)[place] for moves in sorted(choices)[::-1]]
            if len(options) == 2:
                options = [Mux(self.idle[power], *options)]
            runs += options or [Const(0, len(items) * width)]
        moved: Value = Cat(runs)
        return moved
