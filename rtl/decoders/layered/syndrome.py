"""The parity checks of the hard decisions, for early termination and the parity flag."""

from collections.abc import Sequence

from amaranth.hdl import Cat, Mux, Signal

from ldpcgen.rtl.arithmetic.logic import registered_thermometer
from ldpcgen.rtl.circuit.block import Block, Body
from ldpcgen.rtl.circuit.netlist import cut
from ldpcgen.rtl.circuit.ports import Input, Output

_CHECKS_A_FLAG = 16


def syndrome_flags(checks: int) -> int:
    return -(-checks // _CHECKS_A_FLAG)


class SyndromeCheck(Block):
    """Computes the syndrome of a group of checks from their hard decisions, an edge a clock."""

    role = "syndrome"
    latency = 1

    def __init__(self, sizes: Sequence[int], *, missing_edge: bool) -> None:
        self._sizes, checks, has_size = sizes, max(sizes), len(sizes) > 1
        flags = syndrome_flags(checks)
        super().__init__(
            decisions=Input(checks, "a hard decision for each check; inverted in negated columns"),
            first=Input(1, "they are on the checks' first edge"),
            last=Input(1, "they are on the checks' last edge"),
            parity_init=Input(1, "with first: the checks have an odd number of negated bits"),
            missing=Input(1, "check 0 lacks this edge", present=missing_edge),
            missing_negated=Input(1, "with missing: the column is negated", present=missing_edge),
            size=Input(checks.bit_length(), "how many checks are in use", present=has_size),
            unsatisfied=Output(flags, f"after last: the OR of each {_CHECKS_A_FLAG} syndrome bits"),
        )

    def build(self, m: Body) -> None:
        checks, decisions = len(self.decisions), self.decisions
        if len(self.missing):
            decisions = Cat(Mux(self.missing, self.missing_negated, decisions[0]), decisions[1:])
        partial = Signal(checks, name="partial_syndrome", reset_less=True)
        start = self.parity_init.replicate(checks)
        syndrome = m.named("syndrome", Mux(self.first, start, partial) ^ decisions)
        m.d.sync += partial.eq(syndrome)
        if len(self.size):
            syndrome &= registered_thermometer(m, "in_use", self.size, self._sizes)
        flags = (self.last & part.any() for part in cut(syndrome, _CHECKS_A_FLAG))
        m.d.sync += self.unsatisfied.eq(Cat(flags))
