import numpy as np
import pytest

from ldpcgen import Code, Design, InputError, decode, load_code, with_filler
from ldpcgen.design.standards.nr.shape import nr_shape
from support import code_named, random_design, random_layered

NAME = "5g-bg2-z4-rows5"


def test_a_code_is_known_by_its_matrix():
    code = code_named(NAME)
    assert nr_shape(Code.from_checks(code.n, code.checks)) == (2, 4, 5, 0)
    assert nr_shape(load_code("5g-bg1-z5")) == (1, 5, 46, 0)
    assert nr_shape(code_named("shortened")) == (2, 4, 5, 6)
    moved = [*code.checks[:-1], (3, *code.checks[-1][1:])]
    assert moved != list(code.checks)
    assert nr_shape(Code.from_checks(code.n, moved, name=NAME)) is None
    assert nr_shape(load_code(NAME, shortened=[20])) is None
    assert nr_shape(load_code(NAME, punctured=[50])) is None


def test_filler_bits_are_the_last_information_bits():
    code = with_filler(code_named(NAME), 6)
    assert code == code_named("shortened") == with_filler(with_filler(code_named(NAME), 2), 4)
    assert code.information_positions.tolist() == list(range(34))


@pytest.mark.parametrize(
    ("name", "count", "cause"), [(NAME, 33, "0 to 32"), (NAME, -1, "0 to 32"), ("demo", 1, "5G")]
)
def test_filler_that_does_not_fit_is_refused(name, count, cause):
    with pytest.raises(InputError, match=cause):
        with_filler(code_named(name), count)


@pytest.mark.parametrize("layered", [False, True])
def test_filler_bits_get_the_largest_positive_message(layered):
    code = code_named(NAME)
    design = random_design(code, "min-uniform", 3, 6, 3, 0, channel_bits=5)
    if layered:
        design = random_layered(code, "min-uniform", (3, 5, 5, 7), 3, 0)
    filled = Design.model_validate(with_filler(design, 6).model_dump())
    messages = np.random.default_rng(0).integers(0, 32, (20, code.n))
    found = decode(filled, messages, trace=True)
    messages[:, 34:40] = 15
    assert np.array_equal(found.to_variables, decode(design, messages, trace=True).to_variables)
