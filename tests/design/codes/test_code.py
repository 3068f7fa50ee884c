import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldpcgen import Code, InputError, describe, load_code
from support import code_named, dense, seeds


def plain_rank(matrix):
    rows, rank = [int("".join(map(str, row)), 2) for row in matrix], 0
    while rows:
        if pivot := rows.pop():
            rank += 1
            rows = [row ^ pivot if row & pivot & -pivot else row for row in rows]
    return rank


@given(seeds, st.integers(6, 90), st.integers(0, 3))
@settings(max_examples=60)
def test_rank_and_encoder_agree_with_plain_elimination(seed, n, shortened):
    rng = np.random.default_rng(seed)
    matrix = (rng.random((rng.integers(2, min(n, 24)), n)) < 0.2).astype(np.uint8)
    matrix[rng.integers(len(matrix), size=n), np.arange(n)] = 1
    matrix[matrix.sum(axis=1) < 2, :2] = 1
    redundant = matrix[0] ^ matrix[1]
    matrix = np.vstack([matrix, matrix[0]])
    if redundant.sum() > 1:
        matrix = np.vstack([matrix, redundant])
    code = load_code(matrix, shortened=range(shortened))
    assert code.k == n - shortened - plain_rank(matrix[:, shortened:])
    information = rng.integers(0, 2, (11, code.k))
    words = code.encode(information) if code.k else np.zeros((11, n), int)
    assert not (words.astype(int) @ matrix.T % 2).any()
    assert (words[:, code.information_positions] == information).all()
    assert not words[:, :shortened].any()


def test_four_cycles_are_counted():
    assert describe(load_code([[1, 1, 1, 0], [1, 1, 1, 1], [0, 0, 1, 1]]))["four_cycles"] == 4


@pytest.mark.parametrize(
    ("checks", "options", "cause"),
    [
        ([[0, 1], [2, 2]], {}, "repeats"),
        ([[0, 1], [2, 3]], {}, "outside"),
        ([[0, 1]], {}, "column 2"),
        ([[0, 1, 2]], {"punctured": [1], "shortened": [1]}, "both"),
        ([[0, 1, 2]], {"lifting": 3}, "circulants"),
    ],
)
def test_wrong_checks(checks, options, cause):
    with pytest.raises(InputError, match=cause):
        Code.from_checks(3, checks, **options)


def test_lifting_is_found_only_where_there_is_one():
    matrix = dense(code_named("802.11n-648-r56"))
    assert load_code(matrix).lifting == 27
    assert load_code(matrix[:, [1, 0, *range(2, 648)]]).lifting is None
