"""The check that sends the least of the other levels, less an offset."""

from typing import Any

from ldpcgen.design.record.tables import NodeTables
from ldpcgen.design.support.jit import Bytes, Ints, broadcast


class MinimumCheck:
    def update(self, tables: NodeTables, own: Any, senders: Ints, inputs: Bytes) -> Any:
        return _answer(tables.levels, tables.offset, inputs)


@broadcast("(),(),(d)->(d)", "i8", "i8", "u1[:]", "u1[:]")
def _answer(levels: int, offset: int, inputs: Bytes, outputs: Bytes) -> None:
    for port in range(len(inputs)):
        negative, least = False, levels - 1
        for other in range(len(inputs)):
            if other != port:
                negative ^= inputs[other] >= levels
                least = min(least, inputs[other] & levels - 1)
        outputs[port] = negative * levels + max(least - offset, 0)
