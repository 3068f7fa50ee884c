"""The codes of IEEE 802.16e."""

from ..codes.circulants import lifted_code
from ..codes.code import Code
from .standard import Series
from .tables import tables_in

_COLUMNS, _LARGEST = 24, 96


class Wimax(Series):
    prefix, title = "wimax", "WiMAX"

    def rates(self) -> dict[int, list[str]]:
        rates = [name.removeprefix("r") for name in tables_in("ieee_802_16e.txt")]
        return {_COLUMNS * lifting: rates for lifting in range(24, _LARGEST + 1, 4)}

    def shape(self, size: int, rate: str) -> tuple[int, int, int, int]:
        return size, size * int(rate[0]) // int(rate[2]), size, size // _COLUMNS

    def build(self, size: int, rate: str) -> Code:
        lifting = size // _COLUMNS

        def scaled(shift: int) -> int:
            return shift % lifting if rate == "2/3a" else shift * lifting // _LARGEST

        rows = [
            [(column, scaled(shift)) for column, (shift,) in row]
            for row in tables_in("ieee_802_16e.txt")[f"r{rate}"]
        ]
        return lifted_code(rows, _COLUMNS, lifting, name=self.name(size, rate))
