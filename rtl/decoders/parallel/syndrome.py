"""The syndrome of a whole frame of hard decisions, for early termination."""

from ldpcgen.design import Code
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import Net, Netlist, cut, joined
from ldpcgen.rtl.circuit.ports import Input, Output

from .frame_buffers import SLICE_BITS


class ParityCheck(Block):
    """One bit of the syndrome."""

    role = "syndrome"
    _input = "the hard decisions of a check's bits"

    def __init__(self, width: int) -> None:
        super().__init__(
            bits=Input(width, self._input), unsatisfied=Output(1, "a parity check fails")
        )
        self.module_name += f"_{width}"

    def build(self, m: Body) -> None:
        m.d.comb += self.unsatisfied.eq(self.bits.xor())


class SyndromeOr(ParityCheck):
    """A gate of the OR tree over the syndrome."""

    _input = "bits of the syndrome, or outputs of earlier gates"

    def build(self, m: Body) -> None:
        m.d.comb += self.unsatisfied.eq(self.bits.any())


def add_syndrome(wires: Netlist, name: str, code: Code, decisions: Net) -> Net:
    """Returns whether `decisions` fail any check."""

    def add_gates(name: str, kind: type[ParityCheck], inputs: list[Net]) -> Net:
        return joined(
            wires.add(f"{name}_{index}", wires.shared(kind, len(bits)), bits=bits).unsatisfied
            for index, bits in enumerate(inputs)
        )

    flags = add_gates(name, ParityCheck, [[decisions[bit] for bit in row] for row in code.checks])
    while len(flags) > 1:
        name += "_or"
        flags = add_gates(name, SyndromeOr, cut(flags, SLICE_BITS))
    return flags
