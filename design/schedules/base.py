"""What a schedule settles besides the order of its updates."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

from ..codes.code import Code
from ..record.arithmetic import Arithmetic
from ..record.kinds import DecoderKind
from ..support.jit import Bytes
from ..support.records import Row

if TYPE_CHECKING:
    from ..record.design import Design


class Rules(ABC):
    """Members
    -------
    message_bits
        The least and the most.
    variable_offsets
        Whether a variable's uniform quantizer may have an offset.
    file_version
        That of the first design file which can hold such a design.
    """

    message_bits: ClassVar[tuple[int, int]]
    variable_offsets: ClassVar[bool]
    file_version: ClassVar[int]

    @abstractmethod
    def ties(self, design: "Design") -> Bytes:
        """For each bit, whether a sum of zero is negative there. Half are, so none is biased."""

    @abstractmethod
    def interleaving(self, code: Code) -> int:
        """That of a new design."""

    @abstractmethod
    def has_nodes(self, kind: DecoderKind) -> bool: ...

    @abstractmethod
    def posterior_bits(self, kind: DecoderKind, widest: int, wanted: int | None) -> int:
        """The `wanted` width, or the default beside messages and channel values of `widest`."""

    @abstractmethod
    def layer_order(self, code: Code, *, pipelined: bool = True) -> Row:
        """Only a `pipelined` decoder minds which rows share bits, or interleaves them."""

    @abstractmethod
    def validate(self, design: "Design") -> None:
        """Raise a `ValueError` for a design, otherwise valid, that this schedule cannot run."""

    @abstractmethod
    def notes(self) -> list[str]:
        """For the label of `bp`."""

    def arithmetic(self, design: "Design", **fields: Any) -> Arithmetic:
        """From the `fields` that every schedule's has."""
        return Arithmetic(**fields)
