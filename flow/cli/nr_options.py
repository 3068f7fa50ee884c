"""The options of 5G NR, and the design that `decode` and `simulate` get with them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import ldpcgen
from ldpcgen.design import InputError

from .command import Group, option
from .options import MemberOptions, load_design_file

if TYPE_CHECKING:
    from ldpcgen.design import Code, Design, RateMatching


@dataclass
class NrOptions(Group):
    filler: int | None = option("5G: the last F information bits are filler bits.", metavar="F")
    rate_match: int | None = option("5G: a frame is E bits of the circular buffer.", metavar="E")
    rv: str | None = option(
        "5G: the redundancy version, 0 to 3; simulate combines a list. [default: 0]", metavar="R"
    )
    modulation_order: int | None = option(
        "5G: bits in a symbol, for the interleaver. [default: 1]", metavar="Q"
    )
    buffer: int | None = option(
        "5G: the circular buffer's length. [default: 66 Z or 50 Z]", metavar="NCB"
    )

    def __post_init__(self) -> None:
        for name in ("rv", "modulation_order", "buffer"):
            if getattr(self, name) is not None:
                self.require_rate_match("--" + name.replace("_", "-"))

    def require_rate_match(self, flag: str) -> None:
        if self.rate_match is None:
            raise InputError(f"{flag} needs --rate-match E, the number of bits that are sent")

    def require_one_version(self) -> None:
        if len(self._versions) > 1:
            raise InputError("only simulate takes a list for --rv; give one redundancy version")

    @property
    def _versions(self) -> list[int]:
        words = ["0"] if self.rv is None else [word.strip() for word in self.rv.split(",")]
        if not set(words) <= set("0123"):
            raise InputError(f"cannot use --rv {self.rv}; a redundancy version is from 0 to 3")
        return list(map(int, words))

    def filled(self, code: "Code") -> "Code":
        return code if self.filler is None else ldpcgen.with_filler(code, self.filler)

    def transmissions(self, code: "Code") -> "tuple[RateMatching, ...]":
        """One for each redundancy version, or none. `code` is without `--filler`."""
        if self.rate_match is None:
            return ()
        order = 1 if self.modulation_order is None else self.modulation_order
        return tuple(
            ldpcgen.RateMatching.for_code(
                self.filled(code),
                self.rate_match,
                rv=rv,
                modulation_order=order,
                buffer=self.buffer,
            )
            for rv in self._versions
        )


def chosen_design(
    file: Path, member: MemberOptions, nr: NrOptions, earlier: "tuple[RateMatching, ...]" = ()
) -> "tuple[Design, Design, list[str]]":
    """The design as it is built; as it is used, with filler bits and all transmissions; and notes.

    `earlier` are the transmissions that a HARQ soft buffer already holds.
    """
    from ldpcgen.design.standards.nr.link import linked, rows_needed

    loaded = load_design_file(file)
    design = loaded.member(member.code, iterations=member.iterations)
    current = nr.transmissions(design.code)
    if not current:
        used = design if nr.filler is None else ldpcgen.with_filler(design, nr.filler)
        return design, used, []
    if earlier and earlier[0].shape != current[0].shape:
        old, new = (
            f"5g-bg{each.graph}-z{each.lifting} with {each.filler} filler bits"
            for each in (earlier[0], current[0])
        )
        raise InputError(f"the soft buffer is of {old}, not {new}; name another --harq file")
    built_rows = design.code.m // current[0].lifting
    if loaded.has_rows:
        rows = min(rows_needed(earlier + current), built_rows)
        name = f"5g-bg{current[0].graph}-z{current[0].lifting}-rows{rows}"
        used = linked(loaded.member(name, iterations=design.iterations), earlier + current)
        return design, used, [f"The frame configuration for this has {rows} rows."]
    used = linked(design, earlier + current)
    rows = used.code.m // current[0].lifting
    note = (
        f"Only the first {rows} of the {built_rows} base rows ran, as no bit of the others was "
        f"sent. A design for {rows} rows may do better."
    )
    return design, used, [note] if rows < built_rows else []
