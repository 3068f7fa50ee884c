"""Built-in codes, constructed when they are asked for."""

import re
from collections.abc import Iterator
from functools import cache

from ..codes.circulants import lifted_code
from ..codes.code import Code
from ..codes.peg import peg_code
from .ccsds import C2, Ar4ja, c2_code
from .dvb import Dvb
from .nr import codes as nr
from .series import Listing, Series
from .wifi import Wifi
from .wimax import Wimax

_WIFI, _DVB = Wifi(), [Dvb(standard) for standard in ("s2", "s2x", "t2")]
SERIES: list[Series] = [_WIFI, Wimax(), *_DVB, Ar4ja()]
_OWN = [
    Listing("demo", "demo", 96, 50, 50 / 96, 16),
    Listing("rs-2048-1723", "Reed-Solomon", 2048, 1723, 1723 / 2048, None),
    Listing("peg-8000-3-6", "PEG", 8000, 4000, 0.5, None),
]


def demo_code() -> Code:
    """A quasi-cyclic (3, 6) code of 96 bits without 4-cycles."""
    shifts = [[0] * 6, list(range(6)), [3 * j * (j + 1) // 2 for j in range(6)]]
    return lifted_code([list(enumerate(row)) for row in shifts], 6, 16, name="demo")


def reed_solomon_code() -> Code:
    """A (2048, 1723) code of the same construction as 10GBASE-T's, but not the same matrix."""
    powers = [1]
    while len(powers) < 63:
        doubled = powers[-1] << 1
        powers.append(doubled ^ 0b1000011 if doubled & 64 else doubled)
    checks = [
        [64 * j + (powers[i + j] ^ c) for j in range(32)] for i in range(6) for c in range(64)
    ]
    return Code.from_checks(2048, checks, name="rs-2048-1723")


def built_in_code(name: str) -> Code | None:
    name = name.lower()
    if name == "demo":
        return demo_code()
    if name == "rs-2048-1723":
        return reed_solomon_code()
    if match := re.fullmatch(r"peg-(\d{1,18})-(\d{1,9})-(\d{1,9})(?:-(\d{1,18}))?", name):
        n, variable_degree, check_degree, seed = (int(part or 0) for part in match.groups())
        return peg_code(n, variable_degree, check_degree, seed=seed)
    if name == C2.name:
        return c2_code()
    if match := re.fullmatch(r"5g-bg(\d)-z(\d{1,9})(?:-rows(\d{1,9}))?", name):
        return nr.nr_code(int(match[1]), int(match[2]), int(match[3]) if match[3] else None)
    return next(filter(None, (series.code(name) for series in SERIES)), None)


def built_in_codes() -> list[Listing]:
    """Every code with a fixed name. `peg-N-DV-DC[-SEED]` and `5g-bgG-zZ-rowsR` give more."""
    later = [listing for series in SERIES[1:] for listing in series.listings()]
    return [*_OWN, *_WIFI.listings(), *_nr_listings(), *later, C2]


def family_names(name: str) -> list[str] | None:
    """The members of a family, by size and then by rate; 5G's by base graph and then by size."""
    members = families().get(name.lower())
    return None if members is None else list(members)


@cache
def families() -> dict[str, list[str]]:
    """A family is named by what its members' names begin with."""
    prefixes = ["802.11n", "5g", "5g-bg1", "5g-bg2", "wimax"]
    prefixes += [f"{series.prefix}-{size}" for series in _DVB for size in series.rates()]
    names = [listing.name for listing in built_in_codes()]
    return {
        prefix: [name for name in names if name.startswith(f"{prefix}-")]
        for prefix in [*prefixes, "ccsds-ar4ja"]
    }


def _nr_listings() -> Iterator[Listing]:
    for graph, (information, rows) in nr.NR_SHAPES.items():
        columns = information + rows
        rate_sent = information / (columns - nr.NR_PUNCTURED_COLUMNS)
        for size in nr.NR_LIFTINGS:
            yield Listing(
                f"5g-bg{graph}-z{size}",
                "5G NR",
                columns * size,
                information * size,
                rate_sent,
                size,
            )
