import numpy as np
import pytest

from ldpcgen import Code, Design, InputError, decode, decode_llrs
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.sim.golden.layered import with_both_minima
from support import code_named, designed


def by_hand(check, variable_quantizer, decoder):
    """Two checks on four bits, with 3-bit messages: 0 to 3 are positive, 4 to 7 negative."""
    variable = {
        "channel": [[1, 3, 6, 9]] * 2,
        "translation": [[1, 3, 5, 7]],
        "quantizers": [variable_quantizer] * 2,
    }
    return Design(
        decoder=decoder,
        bits=3,
        internal_bits=5,
        iterations=1,
        design_ebn0=0,
        channel_thresholds=(1, 2, 3),
        stages=[{"check": check, "variable": variable}],
        variable_classes=(0, 1, 1, 0),
        check_classes=(0, 0),
        code=Code.from_checks(4, [[0, 1, 2], [1, 2, 3]]),
    )


def test_minimum_and_uniform_nodes_worked_by_hand():
    result = decode(by_hand({}, {"shift": 1}, "min-uniform"), [1, 5, 3, 1], trace=True)
    assert result.to_variables[0, 0].tolist() == [5, 1, 5, 1, 5, 5]
    # Bit 1 has the sums -3 + 3 = 0, which its type reads as negative; bit 2 has 9 - 3.
    assert result.to_checks[0, 1].tolist() == [1, 4, 3, 4, 3, 1]
    # Bits 0 and 3 both total zero, and are of different types.
    assert result.decisions.tolist() == [[0, 0, 0, 1]]
    assert (result.parity_ok.tolist(), result.iterations.tolist()) == ([False], [1])


def test_summing_check_and_threshold_nodes_worked_by_hand():
    check = {"translation": [[9, 4, 1, 0]] * 2, "quantizers": [{"shift": 2, "offset": 3}]}
    result = decode(
        by_hand(check, {"thresholds": [2, 5, 9]}, "uniform-nonuniform"), [0, 6, 3, 3], trace=True
    )
    # The other inputs add up to 1, 9, 10 and 0, 1, 1; a small sum is a high level.
    assert result.to_variables[0, 0].tolist() == [6, 0, 4, 3, 6, 6]
    assert result.to_checks[0, 1].tolist() == [0, 0, 1, 6, 2, 3]


@pytest.mark.parametrize("code", ["demo", "shortened"])
def test_llrs_of_either_sign_convention_and_length(code):
    design = designed(code=code, iterations=8)
    code = design.code
    words = random_codewords(code, 5, np.random.default_rng(0))
    llrs = 9.0 - 18.0 * words
    llrs[:, 20] *= -0.1
    assert (decode_llrs(design, llrs).decisions == words).all()
    result = decode_llrs(design, -llrs[:, code.transmitted_positions], positive_is_one=True)
    assert (result.decisions == words).all() and result.parity_ok.all()


@pytest.mark.parametrize(
    ("function", "frames"),
    [(decode, [0] * 95), (decode, [8] * 96), (decode_llrs, [np.nan] * 96), (decode_llrs, [1.0])],
)
def test_wrong_frames(function, frames):
    assert code_named("demo").n == 96
    with pytest.raises(InputError):
        function(designed(), frames)


def test_the_table_of_both_minima_lowers_only_the_edges_that_did_not_send_min1():
    table, negative = (0, 0, 4, 0), 4
    for v2c, min_sum, expected in (
        ([2, 3, negative + 3], [negative + 3, negative + 2, 2], [negative + 3, negative + 1, 1]),
        ([2, 2, 3], [2, 2, 2], [2, 2, 1]),
        ([1, 2, 3], [2, 1, 1], [2, 1, 1]),
    ):
        assert with_both_minima(table, np.array(v2c), np.array(min_sum)).tolist() == expected
