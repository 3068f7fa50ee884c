"""A standard's codes, which are named by their size and rate."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

from ..codes.code import Code
from ..support.errors import InputError


class Listing(NamedTuple):
    """A built-in code. `n` includes the punctured bits, and `rate` does not."""

    name: str
    family: str
    n: int
    k: int
    rate: float
    lifting: int | None


class Series(ABC):
    """The codes `PREFIX-SIZE-rRATE`. A rate is written as `3/4`, and in a name as `34` too."""

    prefix: str
    title: str
    # What the size in a name counts: the bits of a codeword, or its information bits.
    letter = "N"

    @abstractmethod
    def rates(self) -> dict[int, list[str]]:
        """For each size."""

    @abstractmethod
    def shape(self, size: int, rate: str) -> tuple[int, int, int, int]:
        """n, k, the bits that are sent, and the lifting size."""

    @abstractmethod
    def build(self, size: int, rate: str) -> Code: ...

    def name(self, size: int, rate: str) -> str:
        return f"{self.prefix}-{size}-r{rate.replace('/', '')}"

    def listings(self) -> Iterable[Listing]:
        for size, rates in self.rates().items():
            for rate in rates:
                n, k, sent, lifting = self.shape(size, rate)
                yield Listing(self.name(size, rate), self.title, n, k, k / sent, lifting)

    def code(self, name: str) -> Code | None:
        """None for a name that is not meant for this series, such as a file's."""
        match = re.fullmatch(
            rf"{re.escape(self.prefix)}(?:-(\d{{1,9}})(?:-r?([\d/]+[a-z]?))?)?", name
        )
        if not match:
            return None
        size, known = int(match[1] or 0), self.rates()
        if size not in known:
            example = self.name(max(known), known[max(known)][0])
            what = "lengths" if self.letter == "N" else "information lengths"
            raise InputError(f"{self.title} has the {what} {_listed(known)}, as in {example}")
        for rate in known[size]:
            if match[2] in (rate, rate.replace("/", "")):
                return self.build(size, rate)
        raise InputError(
            f"{self.prefix}-{size} has the rates {_listed(known[size])}, "
            f"as in {self.name(size, known[size][0])}"
        )


def _listed(choices: Iterable[object]) -> str:
    *most, last = map(str, choices)
    return f"{', '.join(most)} and {last}"
