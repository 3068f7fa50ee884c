"""The codes of CCSDS 131.0-B: C2 for near-earth links, and AR4JA for deep space."""

from ..codes.circulants import lifted_code
from ..codes.code import Code
from .standard import Listing, Series, Standard
from .tables import circulants, tables_in

# In circulants, four to each of the standard's blocks of size M.
_INFORMATION = {"1/2": 8, "2/3": 16, "4/5": 32}
_ROWS, _PUNCTURED = 12, 4
_LIFTINGS = [32 << power for power in range(7)]


class C2(Standard):
    def code(self, name: str) -> Code | None:
        if name != "ccsds-c2":
            return None
        return lifted_code(circulants(tables_in("ccsds.txt")["c2"]), 16, 511, name=name)

    def listings(self) -> list[Listing]:
        # Two of its 1,022 rows are redundant.
        return [Listing("ccsds-c2", "CCSDS C2", 8176, 7156, 7156 / 8176, 511)]


class Ar4ja(Series):
    prefix, title, letter = "ccsds-ar4ja", "CCSDS AR4JA", "K"

    def rates(self) -> dict[int, list[str]]:
        return {k: list(_INFORMATION) for k in (1024, 4096, 16384)}

    def shape(self, size: int, rate: str) -> tuple[int, int, int, int]:
        lifting = size // _INFORMATION[rate]
        return size + _ROWS * lifting, size, size + (_ROWS - _PUNCTURED) * lifting, lifting

    def build(self, size: int, rate: str) -> Code:
        lifting, columns = size // _INFORMATION[rate], _INFORMATION[rate] + _ROWS
        first, index = _INFORMATION["4/5"] - _INFORMATION[rate], _LIFTINGS.index(lifting)
        rows = [
            [(column - first, shifts[index]) for column, shifts in row if column >= first]
            for row in tables_in("ccsds.txt")["ar4ja"]
        ]
        punctured = range(columns - _PUNCTURED, columns)
        return lifted_code(rows, columns, lifting, name=self.name(size, rate), punctured=punctured)
