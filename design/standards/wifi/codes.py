"""The codes of IEEE 802.11n."""

from ldpcgen.design.codes.circulants import lifted_code
from ldpcgen.design.codes.code import Code

from ..standard import Series
from ..tables import circulants, tables_in


class Wifi(Series):
    prefix, title, columns = "802.11n", "IEEE 802.11n", 24

    def rates(self) -> dict[int, list[str]]:
        return {length: ["1/2", "2/3", "3/4", "5/6"] for length in (648, 1296, 1944)}

    def build(self, size: int, rate: str) -> Code:
        name = self.name(size, rate)
        table = tables_in("ieee_802_11n.txt")[name.removeprefix("802.11n-")]
        return lifted_code(circulants(table), self.columns, size // self.columns, name=name)
