"""The codes of IEEE 802.16e, and rate 5/6 as later editions of 802.16 have it."""

import re

from ..codes.circulants import lifted_code
from ..codes.code import Code
from .standard import Listing, Series
from .tables import Table, tables_in

_COLUMNS, _LARGEST = 24, 96


class Wimax(Series):
    prefix, title, columns = "wimax", "WiMAX", _COLUMNS

    def rates(self) -> dict[int, list[str]]:
        rates = [name.removeprefix("r") for name in tables_in("ieee_802_16e.txt")]
        return {_COLUMNS * lifting: rates for lifting in range(24, _LARGEST + 1, 4)}

    def edition(self, name: str) -> str | None:
        if re.fullmatch(r"wimax-\d+-r56", name):
            return f"IEEE 802.16e-2005; {name}-2012 is that of later editions"
        if re.fullmatch(r"wimax-\d+-r\d+[ab]?", name):
            return "IEEE 802.16e-2005, and the same in later editions"
        return None

    def table(self, rate: str) -> Table:
        return tables_in("ieee_802_16e.txt")[f"r{rate}"]

    def build(self, size: int, rate: str) -> Code:
        lifting = size // _COLUMNS

        def scaled(shift: int) -> int:
            return shift % lifting if rate == "2/3a" else shift * lifting // _LARGEST

        rows = [[(column, scaled(shift)) for column, (shift,) in row] for row in self.table(rate)]
        return lifted_code(rows, _COLUMNS, lifting, name=self.name(size, rate))


class Wimax2012(Wimax):
    """Only rate 5/6 changed, so the family's other members keep their names."""

    title = "WiMAX, 2012"

    def name(self, size: int, rate: str) -> str:
        return super().name(size, rate) + ("-2012" if rate == "5/6" else "")

    def code(self, name: str) -> Code | None:
        return super().code(name.removesuffix("-2012")) if name.endswith("-2012") else None

    def listings(self) -> list[Listing]:
        return [each for each in super().listings() if each.name.endswith("-2012")]

    def patterns(self) -> list[tuple[str, str]]:
        return [("wimax-N-r56-2012", "rate 5/6 as in 802.16-2012 and -2017, without 4-cycles")]

    def families(self) -> dict[str, list[str]]:
        return {"wimax-2012": [each.name for each in super().listings()]}

    def edition(self, name: str) -> str | None:
        if not re.fullmatch(r"wimax-\d+-r56-2012", name):
            return None
        return f"IEEE 802.16-2012 and -2017; {name.removesuffix('-2012')} is that of 802.16e"

    def table(self, rate: str) -> Table:
        *rows, last = super().table(rate)
        # The first shift of the last row was 50.
        return [*rows, [(0, [68]), *last[1:]] if rate == "5/6" else last]
