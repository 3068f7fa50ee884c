"""The codes of DVB-S2, S2X and T2."""

from ..codes.circulants import staircase_code
from ..codes.code import Code
from .standard import OuterCode, Series
from .tables import Table, circulants, tables_in

GROUP = 360
# The BCH code corrects 12 errors, but for these rates of 64,800 bits in S2 and T2.
_FEWER_BCH_ERRORS = {"2/3": 10, "5/6": 10, "8/9": 8, "9/10": 8}


class Dvb(Series):
    """A rate is the standard's identifier, which in many short frames is not k / n."""

    def __init__(self, standard: str) -> None:
        self.prefix, self.title = f"dvb-{standard}", f"DVB-{standard.upper()}"
        self._file = f"dvb_{standard}.txt"

    def rates(self) -> dict[int, list[str]]:
        rates: dict[int, list[str]] = {}
        for name in tables_in(self._file):
            size, rate = name.split("-r")
            rates.setdefault(int(size), []).append(rate)
        return rates

    def families(self) -> dict[str, list[str]]:
        """Each frame length is a family."""
        sizes = self.rates().items()
        return {f"{self.prefix}-{n}": [self.name(n, rate) for rate in rates] for n, rates in sizes}

    def outer_code(self, name: str) -> OuterCode | None:
        for size, rates in self.rates().items():
            for rate in (rate for rate in rates if self.name(size, rate) == name):
                errors = _FEWER_BCH_ERRORS.get(rate, 12) if size == 64_800 else 12
                return OuterCode(errors, symbol_bits=2)
        return None

    def _table(self, size: int, rate: str) -> Table:
        return tables_in(self._file)[f"{size}-r{rate}"]

    def shape(self, size: int, rate: str) -> tuple[int, int, int, int]:
        return size, size - GROUP * len(self._table(size, rate)), size, GROUP

    def build(self, size: int, rate: str) -> Code:
        rows = circulants(self._table(size, rate))
        return staircase_code(rows, size // GROUP, GROUP, name=self.name(size, rate))
