"""From posteriors to what the output stream carries."""

from amaranth.hdl import Cat

from ldpcgen.rtl.arithmetic.logic import negated_if
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import cut
from ldpcgen.rtl.circuit.ports import Input, Output


class OutputFormat(Block):
    """Makes the hard decision of each posterior, above its magnitude if the output is soft."""

    role = "decisions"

    def __init__(self, lanes: int, bits: int) -> None:
        self._bits = bits
        super().__init__(
            negated=Input(1, "this block column's posteriors are held negated"),
            posteriors=Input(lanes * bits, "the posteriors, or for hard output only their signs"),
            results=Output(lanes * bits, "a lane of the output for each"),
        )

    def build(self, m: Body) -> None:
        parts, width = [], self._bits - 1
        for posterior in cut(self.posteriors, self._bits):
            if width:
                # The magnitude of the most negative value does not fit, and saturates.
                is_lowest = posterior[-1] & ~posterior[:-1].any()
                parts.append(
                    negated_if(posterior[-1], posterior, width) | is_lowest.replicate(width)
                )
            parts.append(posterior[-1] ^ self.negated)
        m.d.comb += self.results.eq(Cat(parts))
