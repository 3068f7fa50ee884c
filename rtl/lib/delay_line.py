"""Values that travel down a pipeline, and are read at any later stage."""

from typing import TYPE_CHECKING

from amaranth.hdl import Const, Signal, Value

from ..circuit.block import Body


class DelayLine:
    """A `value` that is known at `stage`. Only the registers that are read are built."""

    def __init__(self, m: Body, name: str, value: Value, stage: int, resets: bool) -> None:
        self._m, self._name, self._first, self._resets = m, name, stage, resets
        self._taps = [value]

    def at(self, stage: int) -> Value:
        taps = self._taps
        if stage < self._first:
            raise ValueError(f"{self._name} is not known before stage {self._first}")
        if isinstance(taps[0], Const) or not len(taps[0]):
            return taps[0]
        while len(taps) <= stage - self._first:
            name = f"{self._name}_at_{self._first + len(taps)}".replace("-", "minus_")
            taps.append(Signal(taps[0].shape(), name=name, reset_less=not self._resets))
            self._m.d.sync += taps[-1].eq(taps[-2])
        return taps[stage - self._first]


class DelayLines:
    """Has a `DelayLine` as an attribute for each value that was added."""

    def __init__(self, m: Body) -> None:
        self._m = m

    def add(self, stage: int, *, resets: bool = False, **values: Value) -> None:
        for name, value in values.items():
            setattr(self, name, DelayLine(self._m, name, value, stage, resets))

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> DelayLine: ...
