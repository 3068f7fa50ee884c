"""The codes of IEEE 802.11n."""

from ..codes.circulants import lifted_code
from ..codes.code import Code
from .series import Series
from .tables import tables_in

WIFI_LENGTHS = (648, 1296, 1944)
WIFI_RATES = ("12", "23", "34", "56")


class Wifi(Series):
    prefix, title = "802.11n", "IEEE 802.11n"

    def rates(self) -> dict[int, list[str]]:
        return {length: ["/".join(rate) for rate in WIFI_RATES] for length in WIFI_LENGTHS}

    def shape(self, size: int, rate: str) -> tuple[int, int, int, int]:
        return size, size * int(rate[0]) // int(rate[2]), size, size // 24

    def build(self, size: int, rate: str) -> Code:
        name = self.name(size, rate)
        table = tables_in("ieee_802_11n.txt")[name.removeprefix("802.11n-")]
        rows = [[(column, shift) for column, (shift,) in row] for row in table]
        return lifted_code(rows, 24, size // 24, name=name)
