"""Which fast kernel decodes a quantized design. All give the golden model's results."""

from typing import Protocol

from ldpcgen.design import Design
from ldpcgen.design.support.jit import Words
from ldpcgen.design.support.seams import implementation, is_implemented

from . import intraframe, sliced
from .intraframe.plan import suits
from .outcome import Outcome

# From these sizes on, a circulant fills the vectors, and bit-sliced frames outgrow the cache.
_INTRAFRAME_LIFTING, _INTRAFRAME_BITS = 128, 16_000


class FastDecoder(Protocol):
    def decode(self, frames: Words, wrong_bits: Words | None = None) -> Outcome:
        """Decode relative frames. With `wrong_bits`, errors go to its rows, maybe uncounted."""


def fast_decoder(design: Design) -> FastDecoder:
    """For one thread at a time."""
    package = sliced.__name__
    is_long = design.code.n >= _INTRAFRAME_BITS and design.blocks.lifting >= _INTRAFRAME_LIFTING
    if is_long and is_implemented(intraframe.__name__, design.schedule) and suits(design):
        package = intraframe.__name__
    decoder: FastDecoder = implementation(package, design.schedule)(design)
    return decoder
