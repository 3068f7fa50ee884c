"""What the catalog asks of a standard, and a base for those that name codes by size and rate."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from ..codes.code import Code
from ..support.errors import InputError

_MOST_SIZES_SHOWN = 3


class Listing(NamedTuple):
    """A built-in code. `n` includes the punctured bits, and `rate` does not."""

    name: str
    family: str
    n: int
    k: int
    rate: float
    lifting: int | None


class OuterCode(NamedTuple):
    """The bit errors that it corrects in a frame, and the bits of a symbol where the standard
    states its requirements in Es/N0."""

    errors: int
    symbol_bits: int


class Standard(ABC):
    has_rows = False  # Whether a frame of its families chooses its block rows and filler bits.

    @abstractmethod
    def code(self, name: str) -> Code | None:
        """The code of a lower-case name, or None if the name is not this standard's. A size or a
        rate that the standard lacks raises an `InputError`."""

    @abstractmethod
    def listings(self) -> Iterable[Listing]:
        """Every code that has a fixed name."""

    @abstractmethod
    def patterns(self) -> Iterable[tuple[str, str]]:
        """For `ldpcgen codes`: each form of name, and what it may hold."""

    def edition(self, name: str) -> str | None:
        """That of the code of this name, if it is its own and the standard's editions differ."""
        return None

    def families(self) -> dict[str, list[str]]:
        """The names of the codes that one decoder can switch between, by the family's name."""
        return {}

    def outer_code(self, name: str) -> OuterCode | None:
        """The one that the standard puts around the code of this name, if it is its own."""
        return None


class Series(Standard):
    """The codes `PREFIX-SIZE-rRATE`. A rate is written as `3/4`, and in a name as `34` too."""

    prefix: str
    title: str
    columns: int  # The block columns of every code, unless the series has a `shape` of its own.
    # What the size in a name counts: the bits of a codeword, or its information bits.
    letter = "N"

    @abstractmethod
    def rates(self) -> dict[int, list[str]]:
        """The rates of each size."""

    def shape(self, size: int, rate: str) -> tuple[int, int, int, int]:
        """n, k, the number of transmitted bits, and the lifting size."""
        numerator, denominator = map(int, re.findall(r"\d+", rate))
        return size, size * numerator // denominator, size, size // self.columns

    @abstractmethod
    def build(self, size: int, rate: str) -> Code: ...

    def name(self, size: int, rate: str) -> str:
        return f"{self.prefix}-{size}-r{rate.replace('/', '')}"

    def listings(self) -> Iterable[Listing]:
        for size, rates in self.rates().items():
            for rate in rates:
                n, k, transmitted, lifting = self.shape(size, rate)
                yield Listing(self.name(size, rate), self.title, n, k, k / transmitted, lifting)

    def patterns(self) -> Iterable[tuple[str, str]]:
        rates_by_size = self.rates()
        for rates, group in groupby(rates_by_size, rates_by_size.__getitem__):
            sizes = list(map(str, group))
            if len(sizes) > _MOST_SIZES_SHOWN:
                sizes[2:-1] = ["..."]
            choices = f"R {', '.join(rates)}"
            if len(sizes) == 1:
                yield f"{self.prefix}-{sizes[0]}-rR", choices
            else:
                letter = self.letter
                yield f"{self.prefix}-{letter}-rR", f"{letter} {', '.join(sizes)}; {choices}"

    def families(self) -> dict[str, list[str]]:
        return {self.prefix: [listing.name for listing in self.listings()]}

    def code(self, name: str) -> Code | None:
        pattern = re.escape(self.prefix) + r"(?:-(\d{1,9})(?:-r?([\d/]+[a-z]?))?)?"
        if not (match := re.fullmatch(pattern, name)):
            return None
        size, rates = int(match[1] or 0), self.rates()
        if size not in rates:
            example = self.name(max(rates), rates[max(rates)][0])
            what = "lengths" if self.letter == "N" else "information lengths"
            raise InputError(f"{self.title} has the {what} {listed(rates)}, as in {example}")
        for rate in rates[size]:
            if match[2] in (rate, rate.replace("/", "")):
                return self.build(size, rate)
        raise InputError(
            f"{self.prefix}-{size} has the rates {listed(rates[size])}, "
            f"as in {self.name(size, rates[size][0])}"
        )


def listed(choices: Iterable[object]) -> str:
    *most, last = map(str, choices)
    return f"{', '.join(most)} and {last}" if most else last
