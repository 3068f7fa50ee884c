"""The paper's figures at full size, and what uniform quantization loses in them.

python benchmarks/paper.py MACKAY_8000_MATRIX
"""

import sys
from collections.abc import Sequence
from statistics import mean

from kept import KEPT, show

from ldpcgen import Code, load_code, reproduce
from ldpcgen.paper.figures import Distance
from ldpcgen.paper.reproduction import Reproduction

# Scenario 1 is judged by its FER, and scenario 2 by its BER.
COLUMNS = {
    f"{bits} bits, scenario {number}": (bits, rate)
    for number, rate in ((1, "fer"), (2, "ber"))
    for bits in (4, 3)
}


def loss_db(distances: Sequence[Distance], decoder: str, bits: int, rate: str) -> float:
    """Against nonuniform-nonuniform, as the mean over the table's error rates."""

    def needed(name: str) -> float:
        wanted = name, bits, rate
        return mean(d.ebn0 for d in distances if (d.decoder, d.bits, d.rate) == wanted)

    return needed(decoder) - needed("nonuniform-nonuniform")


def measure(mackay: Code) -> Reproduction:
    return reproduce(KEPT / "paper", load_code("802.3an"), mackay, full=True)


def main(mackay: str) -> None:
    found = measure(load_code(mackay))
    print(*found.information, sep="\n", end="\n\n")
    table = [["loss in dB", *COLUMNS]]
    for decoder in ("nonuniform-uniform", "uniform-uniform"):
        losses = (loss_db(found.distances, decoder, *column) for column in COLUMNS.values())
        table.append([decoder, *(f"{loss:.3f}" for loss in losses)])
    show(table)
    print("Wrote", *found.files, sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
