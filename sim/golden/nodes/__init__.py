"""What each kind of node computes, one kind a file."""

from ldpcgen.design.record.arithmetic import Arithmetic
from ldpcgen.design.support.seams import implementation

from .base import Check, Variable


def nodes_of(arithmetic: Arithmetic) -> tuple[Check, Variable]:
    kinds = arithmetic.kind.check, arithmetic.kind.variable
    check, variable = (implementation(__name__, kind.rule)() for kind in kinds)
    return check, variable
