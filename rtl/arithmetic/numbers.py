"""Converters between sign-magnitude and two's complement. All are combinational."""

from amaranth.hdl import Mux, signed

from ldpcgen.design.support.limits import require_range

from ..circuit.block import Block, Body
from ..circuit.ports import Input, Output


class ToTwosComplement(Block):
    """From sign and magnitude to two's complement.

    Parameters
    ----------
    width
        Bits of the magnitude.

    Members
    -------
    negative : In(1)
    magnitude : In(width)
    value : Out(signed(width + 1))
    """

    def __init__(self, *, width: int) -> None:
        require_range("a magnitude's width", width, 1, 32)
        super().__init__(
            negative=Input(1, "the sign"),
            magnitude=Input(width, "the magnitude"),
            value=Output(signed(width + 1), "the number in two's complement"),
        )
        self.module_name += f"_{width}"
        self.bench = {"bench": "to_twos_complement"}

    def build(self, m: Body) -> None:
        m.d.comb += self.value.eq(
            (self.magnitude ^ self.negative.replicate(len(self.value))) + self.negative
        )


class ToSignMagnitude(Block):
    """From two's complement to sign and magnitude.

    Parameters
    ----------
    width
        Bits of the value, and of the magnitude, so that the most negative value fits.

    Members
    -------
    value : In(signed(width))
    negative : Out(1)
    magnitude : Out(width)
    """

    def __init__(self, *, width: int) -> None:
        require_range("a magnitude's width", width, 1, 32)
        super().__init__(
            value=Input(signed(width), "a number in two's complement"),
            negative=Output(1, "its sign; low for zero"),
            magnitude=Output(width, "its magnitude"),
        )
        self.module_name += f"_{width}"
        self.bench = {"bench": "to_sign_magnitude"}

    def build(self, m: Body) -> None:
        m.d.comb += [
            self.negative.eq(self.value[-1]),
            self.magnitude.eq(Mux(self.negative, -self.value, self.value)),
        ]
