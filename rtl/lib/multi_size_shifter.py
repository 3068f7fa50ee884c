"""Cyclic shifters whose size is chosen at run time."""

from collections.abc import Sequence
from math import gcd
from typing import Any

from amaranth.hdl import Cat, Mux, Value

from ..arithmetic.logic import look_up, select, thermometer
from ..circuit.block import Block, Body
from ..circuit.netlist import cut
from ..circuit.ports import Input, Output
from .cyclic_shifter import MULTIPLEXERS_A_CLOCK, with_top_bits_inverted
from .delay_line import DelayLines
from .memories import address_bits


class _Shifter(Block):
    """Rotates each row of lanes by the low bits of the shift modulo the row. A subclass does the
    rest of the shift."""

    role = "shifters"

    def __init__(
        self, sizes: Sequence[int], width: int, *, has_load: bool = False, has_invert: bool = False
    ) -> None:
        self._sizes, self._width, lanes = sizes, width, max(sizes)
        self._row, self._low_bits, levels = self._plan()
        # The input takes a level too. An edge's c2v message needs two clocks to come back as old.
        self.latency = max(-(-(1 + self._low_bits + levels) // MULTIPLEXERS_A_CLOCK), 2)
        super().__init__(
            data_in=Input(lanes * width, f"{lanes} lanes, {width} wide, the first lowest"),
            load_data=Input(lanes * width, "a second input", present=has_load),
            load=Input(1, "shift load_data, not data_in", present=has_load),
            invert=Input(1, "with data_in: invert the top bit of each lane", present=has_invert),
            shift=Input(lanes.bit_length(), "a clock before data_in; at most the size"),
            size=Input(lanes.bit_length(), "constant in a frame", present=len(sizes) > 1),
            data_out=Output(lanes * width, "lane i below size: lane (i + shift) mod size"),
        )
        self.module_name = f"multi_size_shifter_{lanes}x{width}"

    def _plan(self) -> tuple[int, int, int]:
        """The lanes of a row, how many bits are low, and the rest's levels of multiplexers."""
        raise NotImplementedError

    def _finish(self, m: Body, line: DelayLines) -> Value:
        """The output, before its register, from the `rotated` lanes and the `shift`."""
        raise NotImplementedError

    def build(self, m: Body) -> None:
        width, data, line = self._width, self.data_in, DelayLines(m)
        if len(self.load):
            data = m.named("selected", Mux(self.load, self.load_data, data))
        if len(self.invert):
            data = with_top_bits_inverted(m, data, width, self.invert)
        is_one_row = self._row == max(self._sizes)
        remainder = self.shift if is_one_row else _divided(self.shift, self._row)[1]
        line.add(-1, shift=self.shift, remainder=remainder)
        line.add(0, rotated=data)
        for power in range(self._low_bits):
            self._rotate(m, line, power, (1 + power) // MULTIPLEXERS_A_CLOCK)
        m.d.comb += self.data_out.eq(m.registered("shifted", self._finish(m, line)))

    def _rotate(self, m: Body, line: DelayLines, power: int, stage: int) -> None:
        data, width = line.at("rotated", stage), self._width
        turned = Cat(row.rotate_right(width << power) for row in cut(data, self._row * width))
        data = Mux(line.at("remainder", stage)[power], turned, data)
        line.add(stage, rotated=m.named(f"by_{1 << power}", data))


class RowColumnShifter(_Shifter):
    """A cyclic shifter for sizes of one, two or three rows of lanes, chosen at run time.

    Each row rotates by the shift modulo its length. Each column rotates by the quotient, or by one
    more if it wraps round in its row. That comes before the rows' two longest moves, where it maps
    to the fewest LUTs.
    """

    def _plan(self) -> tuple[int, int, int]:
        row = gcd(*self._sizes)
        self._rows, bits = max(self._sizes) // row, (row - 1).bit_length()
        self._moves = range(max(bits - 2, 0), bits)
        return row, self._moves.start, len(self._moves) + self._rows - 1

    def _finish(self, m: Body, line: DelayLines) -> Value:
        last = self.latency - 1
        if self._rows > 1:
            line.add(last, rotated=m.named("by_rows", self._rotated_columns(m, line)))
        for power in self._moves:
            self._rotate(m, line, power, last)
        return line.at("rotated", last)

    def _rotated_columns(self, m: Body, line: DelayLines) -> Value:
        row, rows, stage, low = self._row, self._rows, self.latency - 2, self._low_bits
        line.add(-1, quotient=_divided(self.shift, row)[0][:2])
        used = m.registered("rows_used", _divided(self.size, row)[0][:2])
        index = Cat(line.at("quotient", stage), used)
        tables = ([(q + more) % max(r, 1) for r in range(4) for q in range(4)] for more in (0, 1))
        turn, further = (m.named("turn", look_up(index, table)) for table in tables)
        # The first columns will wrap round, and the last ones have.
        remainder = line.at("remainder", stage)
        will_wrap = thermometer(m, "will_wrap", remainder[low:], row)
        has_wrapped = thermometer(m, "has_wrapped", remainder[:low], row)
        wraps = (will_wrap[column >> low] | has_wrapped[~column] for column in range(row))
        turns = cut(m.registered("turns", Cat(Mux(each, further, turn) for each in wraps)), 2)
        lanes, rotated = cut(line.at("rotated", stage + 1), self._width), []
        for lane in range(len(lanes)):
            sources = [lanes[(lane + row * turn) % len(lanes)] for turn in range(rows)]
            if rows == 3 and lane // row == 1:
                sources[1] = Mux(used[0], sources[1], sources[2])
            rotated.append(select(turns[lane % row], sources))
        columns: Value = Cat(rotated)
        return columns


class QsnShifter(_Shifter):
    """A cyclic shifter for any sizes, chosen at run time.

    All lanes rotate by the low bits of the shift. The rest is a QC-LDPC shift network (QSN): one
    copy moves down, a second moves up for the lanes that wrap round, and each lane takes one of the
    two. Its last multiplexer also makes the longest moves, of a third of the lanes or more.
    """

    def _plan(self) -> tuple[int, int, int]:
        lanes = max(self._sizes)
        self._longest = 1 << address_bits(-(-lanes // 3))
        powers = range(max(self._longest.bit_length() - 3, 0))
        # For each low bit: the largest size that has it.
        self._odd_moves = {p: z for p in powers for z in sorted(self._sizes) if z >> p & 1}
        self._moves = range(len(powers), self._longest.bit_length() - 1)
        return lanes, len(powers), len(self._odd_moves) + len(self._moves) + 2

    def _finish(self, m: Body, line: DelayLines) -> Value:
        width, last, bits = self._width, self.latency - 1, len(self.size)
        line.add(-1, unwrapped=(self.size - self.shift)[:bits])
        line.add(0, rise=(line.at("unwrapped", 0) + line.at("shift", 0)[: self._low_bits])[:bits])
        # The lanes that the rotation took round to the top belong below lane 0.
        stage, below = self._low_bits // MULTIPLEXERS_A_CLOCK, ((1 << self._low_bits) - 1) * width
        rotated = line.at("rotated", stage)
        line.add(stage, up=Cat(rotated[len(rotated) - below :], rotated))
        for level, (power, size) in enumerate(self._odd_moves.items(), 1 + self._low_bits):
            stage = level // MULTIPLEXERS_A_CLOCK
            up, limit = line.at("up", stage), below + size * width
            up = Cat(_moved_up(up[:limit], self.size[power], width << power), up[limit:])
            line.add(stage, up=m.named(f"up_by_{1 << power}", up))
        down, up = line.at("rotated", last), line.at("up", last)
        for power in self._moves:
            move, name = width << power, f"by_{1 << power}"
            up = m.named(f"up_{name}", _moved_up(up, line.at("rise", last)[power], move))
            moved = Mux(line.at("shift", last)[power], down[move:], down[:-move])
            down = m.named(f"down_{name}", Cat(moved, down[-move:]))
        return self._merged(m, line, cut(down, width), cut(up, width))

    def _merged(self, m: Body, line: DelayLines, down: list[Value], up: list[Value]) -> Value:
        """A lane's select counts the longest moves: from 0 for those down, from 3 for those up."""
        stage, longest = self.latency - 2, self._longest
        fall, rise = (
            m.named(f"long_{name}", _divided(line.at(name, stage), longest)[0], 2)
            for name in ("shift", "rise")
        )
        is_down = thermometer(m, "is_down", line.at("unwrapped", stage), len(down))
        selects = m.registered("selects", Cat(Mux(bit, fall, ~rise) for bit in cut(is_down, 1)))
        merged = []
        for lane, number in enumerate(cut(selects, 2)):
            rising = up[lane + (1 << self._low_bits) - 1 :: -longest][::-1]
            sources = [rising[0]] * (4 - len(rising)) + rising
            for moves, falling in enumerate(down[lane::longest]):
                if moves + len(rising) > 3:
                    falls = m.registered(f"lane_{lane}_falls", is_down[lane])
                    falling = Mux(falls, falling, sources[moves])
                sources[moves] = falling
            merged.append(select(number, sources))
        lanes: Value = Cat(merged)
        return lanes


def multi_size_shifter(sizes: Sequence[int], width: int, **inputs: bool) -> Block:
    kind = RowColumnShifter if max(sizes) <= 3 * gcd(*sizes) else QsnShifter
    return kind(sizes, width, **inputs)


def _moved_up(data: Value, moves: Value, bits: int) -> Any:
    return Cat(data[:bits], Mux(moves, data[:-bits], data[bits:]))


def _divided(value: Value, divisor: int) -> tuple[Value, Value]:
    """The quotient and the remainder."""
    if divisor.bit_count() == 1:
        return value[divisor.bit_length() - 1 :], value[: divisor.bit_length() - 1]
    quotients, remainders = zip(*(divmod(v, divisor) for v in range(1 << len(value))), strict=True)
    return look_up(value, list(quotients)), look_up(value, list(remainders))
