"""What a frame brings in `s_axis_tuser`, and what it takes out in `m_axis_tuser`."""

from typing import Any

from amaranth.hdl import Cat, Const, Value

from ldpcgen.design.families.family import Family, Member
from ldpcgen.rtl.lib.axi_stream import ITERATION_BITS
from ldpcgen.rtl.lib.table_rom import Fields

ID_BITS = 8
STATUS = Fields(
    {"parity_ok": 1, "iterations": ITERATION_BITS, "wrong_length": 1, "invalid": 1}
    | {"zeros": 5, "id": ID_BITS}
)
_COMMON = {"id": ID_BITS, "iterations": ITERATION_BITS}


class NumberedSettings:
    """A code is chosen by its number. The `keys` name the fields that address the two ROMs."""

    fields = Fields(_COMMON | {"code": 8})
    keys: tuple[tuple[str, ...], ...] = ("code",), ("code",)

    def of(self, member: Member, lifting: int) -> dict[str, int]:
        return {"code": member.number}

    def key_fields(self, which: int) -> Fields:
        return Fields({name: self.fields.widths[name] for name in self.keys[which]})

    def key_word(self, which: int, setting: Any) -> Value:
        word: Value = Cat(getattr(setting, name) for name in self.keys[which])
        return word

    def filler(self, setting: Any) -> Value:
        return Const(0, 0)


class NrSettings(NumberedSettings):
    """`graph` is 0 for base graph 1, and 1 for base graph 2."""

    fields = Fields(_COMMON | {"lifting": 9, "graph": 1, "rows": 6, "filler": 14})
    keys = ("lifting", "graph"), ("rows", "graph")

    def of(self, member: Member, lifting: int) -> dict[str, int]:
        graph = int(member.name.startswith("5g-bg2"))
        return {"lifting": lifting, "graph": graph, "rows": member.profile.rows}

    def filler(self, setting: Any) -> Value:
        count: Value = setting.filler
        return count


def settings_of(family: Family) -> NumberedSettings:
    return NrSettings() if family.has_rows else NumberedSettings()
