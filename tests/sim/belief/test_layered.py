import numpy as np

from ldpcgen.sim.belief.layered import Layered
from support import designed


def test_layered_belief_propagation_equals_the_textbook():
    design = designed("bp", None, iterations=5, schedule="layered")
    llrs = design.channel.zero_word_llrs((60, design.code.n), 2.0, np.random.default_rng(0))
    code, expected = design.code, []
    for posteriors in llrs.astype(float):
        c2v, iterations = [np.zeros(len(check)) for check in code.checks], 0
        while not iterations or (iterations < 5 and code.syndrome(posteriors < 0).any()):
            iterations += 1
            for row, check in enumerate(map(list, code.checks)):
                extrinsic = posteriors[check] - c2v[row]
                factors = np.tanh(extrinsic / 2)
                c2v[row] = 2 * np.arctanh(np.clip(factors.prod() / factors, -1 + 2e-9, 1 - 2e-9))
                posteriors[check] = extrinsic + c2v[row]
        expected.append((iterations, (posteriors < 0)[code.information_positions].sum()))
    outcome = Layered(design).decode(llrs)
    assert list(zip(outcome.iterations, outcome.bit_errors, strict=True)) == expected
    assert 0 < np.count_nonzero(outcome.bit_errors) < 60
