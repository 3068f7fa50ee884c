"""From posteriors to what the output stream carries."""

from amaranth.hdl import Cat

from ldpcgen.rtl.arithmetic.logic import negated_if
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import cut
from ldpcgen.rtl.circuit.ports import Input, Output


class OutputFormat(Block):
    """For soft output, puts each posterior's magnitude below its hard decision. Else only wires."""

    role = "decisions"

    def __init__(self, lanes: int, bits: int) -> None:
        self._bits = bits
        super().__init__(
            negated=Input(1, "this block column's posteriors are held negated", present=bits > 1),
            posteriors=Input(lanes * bits, "posteriors, with the hard decision for the sign bit"),
            results=Output(lanes * bits, "a lane of the output for each"),
        )

    def build(self, m: Body) -> None:
        parts, width = [], self._bits - 1
        for posterior in cut(self.posteriors, self._bits):
            digits, decision = posterior[:-1], posterior[-1]
            if width:
                sign = decision ^ self.negated
                # The magnitude of the most negative value does not fit, and saturates.
                is_lowest = sign & ~digits.any()
                parts.append(negated_if(sign, digits, width) | is_lowest.replicate(width))
            parts.append(decision)
        m.d.comb += self.results.eq(Cat(parts))
