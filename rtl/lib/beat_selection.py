"""Streams that leave out the beats of some bits."""

import numpy as np
from amaranth.hdl import Mux, Signal, Value
from amaranth.lib.wiring import In, Out

from ldpcgen.design import InputError
from ldpcgen.design.support.jit import Ints

from ..arithmetic.logic import select
from ..circuit.block import Block, Body


def whole_beats(positions: Ints, n: int, lanes: int, option: str) -> list[int]:
    """For each beat of a whole frame, 1 if its bits are among the `positions`."""
    chosen = np.isin(np.arange(n), positions)
    fitting = int(np.gcd.reduce([lanes, *(np.flatnonzero(np.diff(chosen)) + 1)]))
    if fitting != lanes:
        raise InputError(
            f"{option} leaves out whole beats, and beats of {lanes} bits hold bits of both kinds; "
            f"give --lanes {fitting}"
        )
    return list(map(int, chosen[::lanes]))


class _BeatSelection(Block):
    latency = 1

    def __init__(self, wanted: list[int]) -> None:
        self._wanted, self._final = wanted, max(at for at, each in enumerate(wanted) if each)
        inputs = dict.fromkeys(("given_valid", "given_last", "ready"), In(1))
        super().__init__(inputs | dict.fromkeys(("valid", "last", "given_ready"), Out(1)))

    def _counted(self, m: Body, moves: Value, last: Value) -> tuple[Signal, Value]:
        """The number of the beat in the whole frame, and whether it is wanted. Excess ones are."""
        beats = len(self._wanted)
        beat = Signal(range(beats + 1))
        m.d.sync += beat.eq(Mux(moves, Mux(last, 0, beat + (beat != beats)), beat))
        return beat, m.named("wanted", select(beat, [*self._wanted, 1]))


class BeatFiller(_BeatSelection):
    """Makes a whole frame of the given packet, with junk for the beats that it leaves out."""

    def build(self, m: Body) -> None:
        moves, end = m.named("moves", self.valid & self.ready), len(self._wanted) - 1
        closing = Signal()
        beat, wanted = self._counted(m, moves, self.last)
        postponed = (beat == self._final) & (self._final != end)
        m.d.comb += [
            self.valid.eq(self.given_valid | ~wanted),
            self.given_ready.eq(self.ready & wanted),
            self.last.eq(Mux(wanted, self.given_last & ~postponed, closing & (beat == end))),
        ]
        m.d.sync += closing.eq(
            Mux(moves, Mux(wanted, self.given_last, closing) & ~self.last, closing)
        )


class BeatDropper(_BeatSelection):
    """Passes on only some beats of the given frame."""

    def build(self, m: Body) -> None:
        beat, wanted = self._counted(m, self.given_valid & self.given_ready, self.given_last)
        m.d.comb += [
            self.valid.eq(self.given_valid & wanted),
            self.given_ready.eq(self.ready | ~wanted),
            self.last.eq(beat == self._final),
        ]
