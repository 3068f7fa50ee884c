"""Built-in codes, constructed when they are asked for."""

import re
from pathlib import Path

from .alist import read_alist
from .code import Code
from .errors import InputError
from .files import PathLike
from .peg import peg_code


def demo_code() -> Code:
    """A quasi-cyclic (3, 6) code of 96 bits without 4-cycles."""
    lifting = 16
    shifts = [[0] * 6, list(range(6)), [3 * j * (j + 1) // 2 for j in range(6)]]
    checks = [
        [lifting * j + (row + shift) % lifting for j, shift in enumerate(block_row)]
        for block_row in shifts
        for row in range(lifting)
    ]
    return Code.from_checks(6 * lifting, checks, name="demo", lifting=lifting)


def reed_solomon_code() -> Code:
    """A (2048, 1723) code of the same construction as 10GBASE-T's, but not the same matrix."""
    powers = [1]
    while len(powers) < 63:
        doubled = powers[-1] << 1
        powers.append(doubled ^ 0b1000011 if doubled & 64 else doubled)
    checks = [[64 * j + (powers[i + j] ^ c) for j in range(32)] for i in range(6) for c in range(64)]
    return Code.from_checks(2048, checks, name="rs-2048-1723")


def load_code(source: PathLike) -> Code:
    """The code in an alist file, or the built-in code of that name."""
    name = str(source)
    if Path(name).is_file():
        return read_alist(name)
    if name == "demo":
        return demo_code()
    if name == "rs-2048-1723":
        return reed_solomon_code()
    if match := re.fullmatch(r"peg-(\d{1,9})-(\d{1,9})-(\d{1,9})(?:-(\d{1,18}))?", name):
        n, variable_degree, check_degree, seed = (int(part or 0) for part in match.groups())
        return peg_code(n, variable_degree, check_degree, seed=seed)
    raise InputError(
        f"{name} is neither a file nor a built-in code; try demo, rs-2048-1723 or peg-8000-3-6"
    )
