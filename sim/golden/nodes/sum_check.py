"""The check that adds up the other levels' doubts."""

from typing import Any

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Bytes, Ints, broadcast

from .base import level_of


class SumCheck:
    def update(self, tables: NodeTables, own: Any, senders: Ints, inputs: Bytes) -> Any:
        return _answer(tables.translation[senders], tables.thresholds[own], inputs)


@broadcast("(d,l),(t),(d)->(d)", "i8[:, :]", "i8[:]", "u1[:]", "u1[:]")
def _answer(translation: Ints, thresholds: Ints, inputs: Bytes, outputs: Bytes) -> None:
    levels = translation.shape[1]
    for port in range(len(inputs)):
        negative, doubt = False, 0
        for other in range(len(inputs)):
            if other != port:
                negative ^= inputs[other] >= levels
                doubt += translation[other, inputs[other] & levels - 1]
        outputs[port] = negative * levels + levels - 1 - level_of(thresholds, doubt)
