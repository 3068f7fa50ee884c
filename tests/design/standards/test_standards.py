import re

import numpy as np
import pytest

from ldpcgen import built_in_codes, describe, load_code
from support import SHARED

LISTED = {each.name: each for each in built_in_codes()}
QUICK = ["wimax-672-r23b", "wimax-672-r34b", "ccsds-c2", "ccsds-ar4ja-1024-r12", "dvb-t2-16200-r45"]


def sections(file):
    path = SHARED / "standards" / file
    if not path.exists():
        pytest.skip(f"the standards' tables are not in {SHARED.name}/standards")
    for section in path.read_text().split("\n[")[1:]:
        head, *lines = section.strip().split("\n")
        yield head, [line.split() for line in lines if not line.startswith("#")]


def require_as_listed(name):
    code, listed = load_code(name), LISTED[name]
    assert (code.name, code.n, code.k, code.rate) == (name, listed.n, listed.k, listed.rate)
    if name != "ccsds-c2":
        assert code.information_positions.tolist() == list(range(code.k))
    return code


@pytest.mark.parametrize("name", QUICK)
def test_a_code_of_each_standard_is_as_listed_and_free_of_four_cycles(name):
    assert describe(require_as_listed(name))["four_cycles"] == 0


@pytest.mark.full
def test_every_code_is_as_listed():
    for name in LISTED:
        if not name.startswith(("demo", "rs", "peg")):
            require_as_listed(name)


def test_dvb_sizes_are_those_of_the_rate_identifiers():
    short = {"14": 3240, "12": 7200, "34": 11880, "45": 12600, "56": 13320}
    for name, listed in LISTED.items():
        if match := re.fullmatch(r"dvb-\w+-(\d+)-r(\d+)", name):
            n, rate = int(match[1]), match[2]
            cut = len(rate) // 2
            k = n * int(rate[:cut]) // int(rate[cut:])
            assert (listed.n, listed.k) == (n, short.get(rate, k) if n == 16200 else k), name


def test_ar4ja_punctures_its_last_m_bits():
    code = load_code("ccsds-ar4ja-1024-r1/2")
    assert (code.n, code.lifting, code.punctured) == (2560, 128, tuple(range(2048, 2560)))


@pytest.mark.full
@pytest.mark.filterwarnings("ignore:.*took k")
@pytest.mark.parametrize("standard", ["s2", "s2x", "t2"])
def test_dvb_codes_equal_the_address_tables(standard, tmp_path):
    names = [name for name in LISTED if name.startswith(f"dvb-{standard}-")]
    for head, lines in sections(f"dvb_{standard}.txt"):
        n, k, ones = map(int, re.findall(r" (\d+)", head))
        (tmp_path / "table").write_text("\n".join(map(" ".join, lines)))
        code = load_code(tmp_path / "table", format="dvb", length=n)
        alike = [name for name in names if (LISTED[name].n, LISTED[name].k) == (n, k)]
        (name,) = [name for name in alike if load_code(name).checks == code.checks]
        names.remove(name)
        assert code.edges == ones
    assert not names


@pytest.mark.parametrize(
    "k", [1024, *(pytest.param(k, marks=pytest.mark.full) for k in (4096, 16384))]
)
def test_ar4ja_equals_the_standards_permutations(k):
    _, (_, blocks), (_, permutations), *_ = sections("ccsds.txt")
    for rate, columns in (("12", 5), ("23", 7), ("45", 11)):
        size, ones = k // (columns - 3), set()
        i, quarter = np.arange(size), size // 4
        for row, cells in enumerate(blocks):
            for column, cell in enumerate(cells[-columns:]):
                for term in re.findall(r"\w+", cell):
                    at = i
                    if term != "I":
                        _, theta, *phis = permutations[int(term) - 1]
                        phi = np.array([p.split(",")[size.bit_length() - 8] for p in phis], int)
                        j = i // quarter
                        at = quarter * ((int(theta) + j) % 4) + (phi[j] + i) % quarter
                    ones ^= set(zip(row * size + i, column * size + at, strict=True))
        graph = load_code(f"ccsds-ar4ja-{k}-r{rate}").graph
        assert set(zip(graph.edge_check, graph.edge_variable, strict=True)) == ones
