"""The flooding schedule: all checks, then all variables."""

from ldpcgen.design import Design
from ldpcgen.design.support.seams import implementation

from .first_messages import FirstMessages
from .lanes import Lanes
from .table_rows import TableRows


class Flooding(Lanes):
    def __init__(self, design: Design) -> None:
        code, kind, tables, package = design.code, design.kind, TableRows(), f"{__package__}.nodes"
        checks = implementation(package, kind.check.rule)(design, tables)
        variables = implementation(package, kind.variable.rule)(design, tables, checks.meaning)
        first = FirstMessages(design, tables) if kind.own_channel else None
        rows = {
            "edges": code.edges * design.bits,
            "first": code.n * (design.bits + 1) * kind.own_channel,
        }
        super().__init__(design, tables, first, checks, variables, rows)
