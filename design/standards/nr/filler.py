"""Filler bits, as in TS 38.212, 5.2.2: zeros that pad a block to the size of a code."""

from typing import TypeVar

from ldpcgen.design.codes.code import Code
from ldpcgen.design.record.design import Design

from .shape import require_nr

_Filled = TypeVar("_Filled", Code, Design)


def with_filler(subject: _Filled, count: int) -> _Filled:
    """A 5G code, or a design for one, with the last `count` information bits shortened.

    A design keeps its tables and its thresholds, and a filler bit gets the largest positive
    channel message.
    """
    if isinstance(subject, Design):
        filled = subject.model_copy(update={"code": with_filler(subject.code, count)})
        before, after = subject.channel.measured_snr_db, filled.channel.measured_snr_db
        if before is None or after is None or subject.design_ebn0 is None:
            return filled
        # A measured value must keep its message, though the rate moves the channel's Eb/N0.
        return filled.model_copy(update={"design_ebn0": subject.design_ebn0 + after - before})
    shape = require_nr(subject)
    shape._replace(filler=count).require_filler_fits()
    shape = shape._replace(filler=shape.filler + count)
    shape.require_filler_fits()
    filler = tuple(range(shape.systematic - shape.filler, shape.systematic))
    return subject.model_copy(update={"shortened": filler})
