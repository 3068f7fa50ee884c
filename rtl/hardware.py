"""The choices that turn a design into one particular circuit."""

import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, overload

from ldpcgen.design import Design, Family, InputError
from ldpcgen.design.support import defaults

from .core import Core
from .decoders.decoder import Decoder
from .decoders.folded.top import FoldedDecoder
from .decoders.layered.fixed.top import LayeredDecoder
from .decoders.layered.programmable.top import SwitchingDecoder
from .decoders.parallel.top import ParallelDecoder
from .decoders.unrolled.top import UnrolledDecoder


class CoreKind(NamedTuple):
    """The top-level classes that can build one kind of design. The first is the default.

    With `packet_options`, they take the options of `Hardware` that choose a packet's contents.
    With `internal_values`, their nodes compute in the design's `internal_bits`.
    """

    tops: tuple[Any, ...]
    packet_options: bool = False
    internal_values: bool = False


# By the `core_kind` of a design or a family.
CORE_KINDS = {
    "flooding": CoreKind((ParallelDecoder, FoldedDecoder, UnrolledDecoder), internal_values=True),
    "layered": CoreKind((LayeredDecoder,), packet_options=True),
    "programmable": CoreKind((SwitchingDecoder,), packet_options=True),
}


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
        For a layered design: take only the transmitted bits; output only the information bits;
        output each decision with its posterior's magnitude.
    asic
        Write no `initial` block, and put every RAM behind one module that a macro can replace.
    reset_low
        The reset is `aresetn`, active low, in place of `rst`.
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
    asic: bool = False
    reset_low: bool = False

    def __post_init__(self) -> None:
        known = dict.fromkeys(top.architecture for kind in CORE_KINDS.values() for top in kind.tops)
        if self.arch not in known:
            choices = ", ".join(known)
            raise InputError(f"there is no architecture {self.arch!r}; choose from {choices}")
        if self.parallelism is not None and self.arch != "folded" and self.arch_is_chosen:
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
    def arch_is_chosen(self) -> bool:
        return not isinstance(self.arch, defaults.Unchosen)

    @property
    def label(self) -> str:
        return self.arch if self.parallelism is None else f"{self.arch} x{self.parallelism}"

    def suited(self, design: Design | Family) -> "Hardware":
        """The same options with the design's default architecture, unless one was chosen."""
        return self if self.arch_is_chosen else replace(self, arch=architectures_of(design)[0])

    @overload
    def decoder(self, design: Design) -> Decoder: ...

    @overload
    def decoder(self, design: Family) -> SwitchingDecoder: ...

    def decoder(self, design: Design | Family) -> Core:
        """The top-level Amaranth component."""
        design.require_quantized("hardware")
        kind, arch = CORE_KINDS[design.core_kind], self.suited(design).arch
        tops = {top.architecture: top for top in kind.tops}
        if arch not in tops:
            choices = " or ".join(tops)
            raise InputError(f"a {design.schedule} decoder cannot be {arch}; use --arch {choices}")
        names = "parallelism", "lanes", "llr_bits", "llr_scale"
        options = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        for name in ("transmitted_only", "information_only", "soft_output"):
            if getattr(self, name):
                if not kind.packet_options:
                    flag = name.replace("_", "-")
                    raise InputError(
                        f"--{flag} is for layered decoders; design with --schedule layered"
                    )
                options[name] = True
        top: Core = tops[arch](design, **options)
        top.reset_low = self.reset_low
        return top


def architectures_of(design: Design | Family) -> list[str]:
    """The architectures that exist for this kind of design, its default first."""
    return [top.architecture for top in CORE_KINDS[design.core_kind].tops]
