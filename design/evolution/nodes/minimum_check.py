"""The min-sum check node, whose output has the minimum of the other edges' levels."""

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Floats

from ..density import check_minima
from ..state import Densities
from .base import Check


class MinimumCheck(Check):
    def sent(self, state: Densities, tables: NodeTables) -> Floats:
        return check_minima(state.ensemble.checks, state.to_checks, int(tables.offset))
