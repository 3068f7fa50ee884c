"""The choices that turn a design into one particular circuit."""

import re
from dataclasses import dataclass, replace
from inspect import signature
from typing import Any, overload

from ldpcgen.design import Design, InputError
from ldpcgen.design.families.family import Family
from ldpcgen.design.support import defaults

from .decoders.base import DecoderCore
from .decoders.decoder import Decoder
from .decoders.folded.top import FoldedDecoder
from .decoders.layered.fixed.top import LayeredDecoder
from .decoders.layered.programmable.top import SwitchingDecoder
from .decoders.parallel.top import ParallelDecoder
from .decoders.unrolled.top import UnrolledDecoder

# A schedule's first is its default.
_TOPS: list[type[Decoder]] = [ParallelDecoder, FoldedDecoder, UnrolledDecoder, LayeredDecoder]
ARCHITECTURES = list(dict.fromkeys(top.architecture for top in _TOPS))
_PACKET_OPTIONS = "transmitted_only", "information_only", "soft_output"


@dataclass(frozen=True, kw_only=True)
class Hardware:
    """Parameters
    ----------
    arch
        `parallel`, `folded` or `unrolled`. A layered design's is `folded`, by default too.
    parallelism
        A folded decoder's number of nodes of each kind: the lifting size Z, or a divisor of it.
        For a family, the most nodes: any number up to its largest Z.
    lanes
        Values in a beat. The default depends on the architecture.
    llr_bits, llr_scale
        Take two's-complement LLRs of this width, with this many counts for an LLR of 1. Without a
        scale, a good one is chosen.
    top
        The top module's name.
    prefix
        What all other modules' names begin with; by default the top's name and an underscore.
    transmitted_only, information_only, soft_output
        For a layered design: take only the bits that are sent; give only the information bits; give
        each decision with its posterior's magnitude.
    """

    arch: str = defaults.ARCH
    parallelism: int | None = None
    lanes: int | None = None
    llr_bits: int | None = None
    llr_scale: float | None = None
    top: str = "ldpc_decoder"
    prefix: str | None = None
    transmitted_only: bool = False
    information_only: bool = False
    soft_output: bool = False

    def __post_init__(self) -> None:
        if self.arch not in ARCHITECTURES:
            choices = ", ".join(ARCHITECTURES)
            raise InputError(f"there is no architecture {self.arch!r}; choose from {choices}")
        is_chosen = not isinstance(self.arch, defaults.Unchosen)
        if self.parallelism is not None and self.arch != "folded" and is_chosen:
            raise InputError("--parallelism is for folded decoders; add --arch folded")
        for name in (self.top, self.module_prefix):
            if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,63}", name):
                raise InputError(
                    f"{name!r} cannot name a Verilog module; use a letter, then up to 62 letters, "
                    "digits and underscores"
                )

    @property
    def module_prefix(self) -> str:
        return f"{self.top}_" if self.prefix is None else self.prefix

    @property
    def label(self) -> str:
        return self.arch + f" x{self.parallelism}" * (self.parallelism is not None)

    def suited(self, design: Design | Family) -> "Hardware":
        """With the design's default architecture, unless one was chosen."""
        if not isinstance(self.arch, defaults.Unchosen):
            return self
        return replace(self, arch=next(iter(tops_for(design.schedule))))

    @overload
    def decoder(self, design: Design) -> Decoder: ...

    @overload
    def decoder(self, design: Family) -> SwitchingDecoder: ...

    def decoder(self, design: Design | Family) -> DecoderCore:
        """The top-level Amaranth component."""
        tops: dict[str, Any] = {SwitchingDecoder.architecture: SwitchingDecoder}
        if isinstance(design, Design):
            design.require_quantized("hardware")
            tops = tops_for(design.schedule)
        arch = self.suited(design).arch
        if arch not in tops:
            choices = " or ".join(tops)
            raise InputError(f"a {design.schedule} decoder cannot be {arch}; use --arch {choices}")
        names = "parallelism", "lanes", "llr_bits", "llr_scale"
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        for name in (name for name in _PACKET_OPTIONS if getattr(self, name)):
            if name not in signature(tops[arch].__init__).parameters:
                flag = name.replace("_", "-")
                raise InputError(
                    f"--{flag} is for layered decoders; design with --schedule layered"
                )
            given[name] = True
        top: DecoderCore = tops[arch](design, **given)
        return top


def tops_for(schedule: str) -> dict[str, type[Decoder]]:
    """By architecture."""
    return {top.architecture: top for top in _TOPS if top.schedule == schedule}
