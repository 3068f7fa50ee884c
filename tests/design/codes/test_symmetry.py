import numpy as np
import pytest

from ldpcgen import Code, load_code
from ldpcgen.design.codes.symmetry import symmetries


def shuffled(name):
    code = load_code(name)
    order = np.random.default_rng(0).permutation(code.n)
    return Code.from_checks(code.n, [order[list(check)] for check in code.checks])


@pytest.mark.parametrize(
    ("code", "least"),
    [(load_code("demo"), 16), (shuffled("802.11n-648-r56"), 27), (load_code("peg-48-3-6"), 1)],
)
def test_the_group_maps_the_checks_to_themselves_however_the_bits_are_ordered(code, least):
    group = symmetries(code)
    assert len(np.unique(group, axis=0)) == len(group) == least
    for image in group:
        assert {tuple(sorted(image[list(check)])) for check in code.checks} == set(code.checks)
