"""The codes of IEEE 802.11ad."""

from ..codes.circulants import lifted_code
from ..codes.code import Code
from .standard import Series
from .tables import circulants, tables_in

_FILE, _COLUMNS, _LIFTING = "ieee_802_11ad.txt", 16, 42


class Wigig(Series):
    prefix, title, columns = "802.11ad", "IEEE 802.11ad", _COLUMNS

    def rates(self) -> dict[int, list[str]]:
        return {_COLUMNS * _LIFTING: [name.removeprefix("r") for name in tables_in(_FILE)]}

    def build(self, size: int, rate: str) -> Code:
        rows = circulants(tables_in(_FILE)[f"r{rate}"])
        return lifted_code(rows, _COLUMNS, _LIFTING, name=self.name(size, rate))
