"""DPDK's test vectors for 5G NR, read where they lie."""

import re
from dataclasses import dataclass

import numpy as np
import pytest

from ldpcgen import RateMatching
from support import SHARED

FOLDER = SHARED / "vectors"
_CRCS = {"24A": 0x1864CFB, "24B": 0x1800063, "16": 0x11021}


def crc(bits, kind):
    """The parity bits of TS 38.212, 5.1."""
    polynomial, rest = _CRCS[kind], 0
    width = polynomial.bit_length() - 1
    for bit in [*map(int, bits), *[0] * width]:
        rest = rest << 1 | bit
        rest ^= polynomial * (rest >> width)
    return np.array([rest >> place & 1 for place in reversed(range(width))], np.uint8)


@dataclass(frozen=True)
class Vector:
    """One transmission of one block.

    `information` has k - F bits, CRC included. An encoder's vector has the `sent` bits. A
    decoder's has the E `received` LLRs and the `earlier` transmissions, and says if it `decodes`.
    """

    matching: RateMatching
    information: np.ndarray
    sent: np.ndarray | None = None
    received: np.ndarray | None = None
    earlier: "Vector | None" = None
    decodes: bool = True

    @property
    def llrs(self):
        """Of all 68 Z or 52 Z bits, in one row, with the earlier transmissions added."""
        return self.matching.recover(self.received, self.earlier.llrs if self.earlier else None)

    @property
    def rows(self):
        """The fewest base rows that have all of `llrs`."""
        return max(self.matching.rows, self.earlier.rows if self.earlier else 0)

    @property
    def whole_code(self):
        return f"5g-bg{self.matching.graph}-z{self.matching.lifting}"

    @property
    def flags(self):
        m = self.matching
        return [
            *("--filler", m.filler, "--rate-match", m.length, "--rv", m.rv),
            *("--modulation-order", m.modulation_order, "--buffer", m.buffer),
        ]


def vector_files(kind):
    """Parameters for a test: the files of `enc` or of `dec`, or one that skips."""
    absent = pytest.mark.skip(reason=f"DPDK's vectors are not in {SHARED.name}/{FOLDER.name}")
    found = [pytest.param(path, id=path.stem) for path in sorted(FOLDER.glob(f"ldpc_{kind}_*"))]
    return found or [pytest.param(None, marks=absent)]


def fields_of(path):
    _, *parts = re.split(r"(\w+)\s*=", re.sub(r"#.*", "", path.read_text()))
    return dict(zip(parts[::2], map(str.strip, parts[1::2]), strict=True))


def bytes_of(text):
    """A word has its lowest byte first, and the last may be short."""
    words = re.findall(r"0x(\w+)", text)
    data = b"".join(int(word, 16).to_bytes(4, "little") for word in words)
    return np.frombuffer(data, np.uint8)


def read_vector(path):
    fields = fields_of(path)
    names = {"graph": "basegraph", "lifting": "z_c", "filler": "n_filler", "length": "e"}
    names |= {"rv": "rv_index", "modulation_order": "q_m", "buffer": "n_cb"}
    matching = RateMatching(**{ours: int(fields[theirs]) for ours, theirs in names.items()})
    k = {1: 22, 2: 10}[matching.graph] * matching.lifting - matching.filler
    given, wanted = bytes_of(fields["input0"]), bytes_of(fields["output0"])
    encodes = fields["op_type"].endswith("ENC")
    information = np.unpackbits(given if encodes else wanted)[:k]
    if named := re.search(r"CRC_(?:TYPE_)?(24A|24B|16)_(?:ATTACH|DROP)", fields["op_flags"]):
        data = information[: k - int(named[1][:2])]
        information = np.r_[data, crc(data, named[1])]
    if encodes:
        return Vector(matching, information, sent=np.unpackbits(wanted)[: matching.length])
    earlier = None
    if "harq_input0" in fields:
        stem, number = path.stem.rsplit("_", 1)
        earlier = read_vector(path.with_stem(f"{stem}_{int(number) - 1}"))
    received, decodes = given.view(np.int8)[: matching.length], fields["expected_status"] == "OK"
    return Vector(matching, information, received=received, earlier=earlier, decodes=decodes)
