"""Two ways through the parity bits of an interleaved code, which form Z rows of q columns.

The standard sends them row by row, and a column is a block column. With L lanes there are L banks.
The bit in row i and column r lies in bank (i + r) mod L, at the address floor(i / L) q + r, so that
L neighbours in a row, or in a column, are in different banks.
"""

from amaranth.hdl import Cat, Const, Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.lib.memories import address_bits


class _Walk(Block):
    """Is at its start while `idle`, and takes a step with `moves`, until one `closes` the frame."""

    latency = 1

    def __init__(self, lanes: int, lifting: int, most_step: int, **more: int) -> None:
        self._lanes, self._tiles, self._most = lanes, lifting // lanes, most_step
        sizes = {"address": address_bits(self._tiles * most_step), "turn": address_bits(lanes)}
        super().__init__(
            {"step": In(range(most_step + 1)), "idle": In(1), "moves": In(1), "closes": Out(1)}
            | {name: Out(size) for name, size in (sizes | more).items()}
        )

    def _update(self, m: Body, *registers: tuple[Signal, Value | int, Value]) -> None:
        """Each has its start, and its next value."""
        for register, start, onward in registers:
            m.d.sync += register.eq(Mux(self.idle, start, Mux(self.moves, onward, register)))


class ColumnWalk(_Walk):
    """A step is a beat of a block column. Lane t is in bank (t + `turn`) mod L, at `address`."""

    def build(self, m: Body) -> None:
        tile = Signal(address_bits(self._tiles))
        next_column = Signal(len(self.step))
        ends = m.named("column_ends", tile == self._tiles - 1)
        m.d.comb += self.closes.eq(ends & (next_column == self.step))
        self._update(
            m,
            (tile, 0, Mux(ends, 0, tile + 1)),
            (next_column, 1, next_column + ends),
            (self.turn, 0, Mux(ends & (self.turn == self._lanes - 1), 0, self.turn + ends)),
            (self.address, 0, Mux(ends, next_column, self.address + self.step)),
        )


class RowWalk(_Walk):
    """A step is the part of a beat that lies in one row: the lanes that are `used`.

    Bank b has the lane t = (b + `turn`) mod L, at `address` + t.
    """

    def __init__(self, lanes: int, lifting: int, most_step: int) -> None:
        super().__init__(lanes, lifting, most_step, used=lanes, beat_ends=1)

    @staticmethod
    def clocks(lanes: int, lifting: int, step: int) -> list[int]:
        """For each beat: the rows that it touches."""
        return [(at + lanes - 1) // step - at // step + 1 for at in range(0, lifting * step, lanes)]

    def build(self, m: Body) -> None:
        lanes = self._lanes
        # The row has the lanes from `begin` to before `end`, which may lie in a later beat.
        begin = Signal(len(self.turn))
        end = Signal(address_bits(self._most + lanes + 1))
        tile = Signal(address_bits(self._tiles))
        row = Signal(len(self.turn))
        row_ends = m.named("row_ends", end <= lanes)
        tile_ends = m.named("tile_ends", row_ends & (row == lanes - 1))
        begun = [*(begin <= lane for lane in range(lanes - 1)), Const(1)]
        m.d.comb += [
            self.beat_ends.eq(end >= lanes),
            self.closes.eq(tile_ends & (tile == self._tiles - 1)),
            self.used.eq(Cat(has & (end > lane) for lane, has in enumerate(begun))),
        ]
        passed = m.named("passed", Mux(self.beat_ends, lanes, 0))
        # At a row's end: the next one's first lane, less its number.
        ahead = m.named("ahead", end - row - 1, len(self.turn) + 1)
        turn = Mux(ahead[-1], ahead + lanes, ahead)
        self._update(
            m,
            (begin, 0, Mux(self.beat_ends, 0, end)),
            (end, self.step, end - passed + Mux(row_ends, self.step, 0)),
            (row, 0, Mux(tile_ends, 0, row + row_ends)),
            (tile, 0, tile + tile_ends),
            (self.turn, 0, Mux(row_ends, turn, self.turn)),
            (self.address, 0, self.address + passed - Mux(row_ends & ~tile_ends, self.step, 0)),
        )


def bank_addresses(m: Body, lanes: int, address: Value, turn: Value) -> Value:
    """From a `RowWalk`'s, each bank's own."""
    origin = m.named("origin", address + turn, len(address))
    wrapped = m.named("wrapped_origin", origin - lanes, len(address))
    each: Value = Cat(
        m.named(f"address_{bank}", Mux(turn >= lanes - bank, wrapped, origin) + bank, len(address))
        for bank in range(lanes)
    )
    return each
