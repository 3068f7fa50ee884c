from collections.abc import Iterator
from itertools import groupby
from textwrap import wrap

import ldpcgen

from ..command import Output

_MAX_SIZES, _WIDTH = 3, 60


def _patterns() -> Iterator[tuple[str, str]]:
    from ldpcgen.design.standards.catalog import SERIES

    yield "5g-bgG-zZ[-rowsR]", "G 1, 2; 51 sizes Z from 2 to 384; the first R base rows, from 4"
    for series in SERIES:
        rates_by_size = series.rates()
        for rates, group in groupby(rates_by_size, rates_by_size.__getitem__):
            sizes = list(map(str, group))
            if len(sizes) > _MAX_SIZES:
                sizes[2:-1] = ["..."]
            choices = f"R {', '.join(rates)}"
            if len(sizes) == 1:
                yield f"{series.prefix}-{sizes[0]}-rR", choices
            else:
                letter = series.letter
                yield f"{series.prefix}-{letter}-rR", f"{letter} {', '.join(sizes)}; {choices}"
    yield "ccsds-c2", "n 8176, k 7156"
    yield "rs-2048-1723", "built as 10GBASE-T's code is, but not its matrix"
    yield "peg-N-DV-DC[-SEED]", "a regular code of any size, as peg-8000-3-6"
    yield "demo", "quasi-cyclic, n 96"


def codes() -> Output:
    """List the built-in codes."""
    from ldpcgen.design.standards.catalog import families

    rows = [
        ["" if index else pattern, line]
        for pattern, choices in _patterns()
        for index, line in enumerate(wrap(choices, _WIDTH))
    ]
    return Output(
        {"codes": [each._asdict() for each in ldpcgen.built_in_codes()], "families": families()},
        [["name", "choices"], *rows],
        "A rate's slash may be left out: 802.11n-1944-r56, wimax-2304-r34b, dvb-s2-64800-r12.",
        *wrap(f"Families: {', '.join(families())}.", 90, break_on_hyphens=False),
        "--json lists every code, with its n, k, rate and lifting size.",
    )
