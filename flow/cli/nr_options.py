"""The options of 5G NR, and the design that `decode` and `simulate` get with them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Option

import ldpcgen
from ldpcgen.design import InputError

from .command import Group
from .families import MemberOptions, load

if TYPE_CHECKING:
    from ldpcgen.design import Code, Design, RateMatching


@dataclass
class NrOptions(Group):
    filler: Annotated[
        int | None, Option(metavar="F", help="5G: the last F information bits are filler bits.")
    ] = None
    rate_match: Annotated[
        int | None, Option(metavar="E", help="5G: a frame is E bits of the circular buffer.")
    ] = None
    rv: Annotated[
        str | None,
        Option(
            metavar="R",
            help="5G: the redundancy version, 0 to 3; simulate combines a list. [default: 0]",
        ),
    ] = None
    modulation_order: Annotated[
        int | None,
        Option(metavar="Q", help="5G: bits in a symbol, for the interleaver. [default: 1]"),
    ] = None
    buffer: Annotated[
        int | None,
        Option(metavar="NCB", help="5G: the circular buffer's length. [default: 66 Z or 50 Z]"),
    ] = None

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


class Chosen(NamedTuple):
    """The design as it was named, and as it is `used`: with filler bits and all transmissions."""

    built: "Design"
    used: "Design"
    notes: list[str]


def chosen_design(
    file: Path, member: MemberOptions, nr: NrOptions, earlier: "tuple[RateMatching, ...]" = ()
) -> Chosen:
    from ldpcgen.design.standards.nr.link import linked, rows_needed

    loaded = load(file)
    design = member.chosen(loaded)
    now = nr.transmissions(design.code)
    if earlier and earlier[0].shape != now[0].shape:
        held, wanted = (
            f"5g-bg{each.graph}-z{each.lifting} with {each.filler} filler bits"
            for each in (earlier[0], now[0])
        )
        raise InputError(f"the soft buffer is of {held}, not {wanted}; name another --harq file")
    if not now:
        return Chosen(
            design, ldpcgen.with_filler(design, nr.filler) if nr.filler is not None else design, []
        )
    if isinstance(loaded, ldpcgen.Family) and loaded.has_rows:
        rows = min(rows_needed(earlier + now), len(design.blocks.rows))
        name = f"5g-bg{now[0].graph}-z{now[0].lifting}-rows{rows}"
        used = linked(loaded.member(name, iterations=design.iterations), earlier + now)
        return Chosen(design, used, [f"The core's setting for this is {rows} rows."])
    used = linked(design, earlier + now)
    return Chosen(design, used, _rows_notes(design, used))


def _rows_notes(built: "Design", used: "Design") -> list[str]:
    if used.code.m == built.code.m:
        return []
    from ldpcgen.design.standards.nr.shape import require_nr

    rows, most = require_nr(used.code).rows, require_nr(built.code).rows
    return [
        f"Only the first {rows} of the {most} base rows ran, as no bit of the others was sent. "
        f"A design for {rows} rows may do better."
    ]
