"""The sum-product check node, which adds magnitudes in the phi domain: phi(x) = -ln tanh(x / 2).

A small sum is a reliable one, so the quantizer's levels are reversed.
"""

from typing import Any

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Bytes, Ints, broadcast

from .base import level_of


class SumCheck:
    def update(self, tables: NodeTables, node_class: Any, sources: Ints, v2c: Bytes) -> Any:
        return _phi_sum(tables.translation[sources], tables.thresholds[node_class], v2c)


@broadcast("(d,l),(t),(d)->(d)", "i8[:, :]", "i8[:]", "u1[:]", "u1[:]")
def _phi_sum(translation: Ints, thresholds: Ints, v2c: Bytes, c2v: Bytes) -> None:
    levels = translation.shape[1]
    for edge in range(len(v2c)):
        negative, phi = False, 0
        for other in range(len(v2c)):
            if other != edge:
                negative ^= v2c[other] >= levels
                phi += translation[other, v2c[other] & levels - 1]
        c2v[edge] = negative * levels + levels - 1 - level_of(thresholds, phi)
