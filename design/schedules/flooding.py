"""The flooding schedule: an iteration updates all check nodes, and then all variable nodes."""

from typing import TYPE_CHECKING

import numpy as np

from ..codes.code import Code
from ..record.kinds import DecoderKind
from ..support import limits
from ..support.errors import InputError
from ..support.jit import Bytes
from ..support.records import Row
from .base import Rules

if TYPE_CHECKING:
    from ..record.design import Design


class Flooding(Rules):
    message_bits = limits.MESSAGE_BITS
    variable_offsets = False
    file_version = 1

    def ties(self, design: "Design") -> Bytes:
        return (np.arange(design.code.n) % 2).astype(np.uint8)

    def interleaving(self, code: Code) -> int:
        return 1

    def has_nodes(self, kind: DecoderKind) -> bool:
        return True

    def posterior_bits(self, kind: DecoderKind, widest: int, requested: int | None) -> int:
        if requested is not None:
            raise InputError("--posterior-bits is for layered decoders; add --schedule layered")
        return 0

    def layer_order(self, code: Code, *, pipelined: bool = True) -> Row:
        return ()

    def validate(self, design: "Design") -> None:
        if design.posterior_bits or design.layer_order:
            raise ValueError("posterior_bits and layer_order are for the layered schedule")
        if design.both_minima or design.saturation != "clip":
            raise ValueError("both_minima and saturation are for the layered schedule")
