from itertools import product

import numpy as np
import pytest
from scipy.special import erfc

from ldpcgen.design.channels.qam16 import Qam16
from ldpcgen.design.channels.qam64 import Qam64
from ldpcgen.design.channels.qam256 import Qam256

CHANNELS = pytest.mark.parametrize(("kind", "ebn0"), [(Qam16, 4), (Qam64, 8), (Qam256, 12)])


def closed_form(bits, ebn0):
    """Cho and Yoon, IEEE Transactions on Communications 50 (7), 2002, equations 14 and 16."""
    side, total = 2**bits, 0
    distance = np.sqrt(3 * bits * 10 ** (ebn0 / 10) / (side**2 - 1))
    for k, i in product(range(bits), range(side)):
        if i < side - side / 2 ** (k + 1):
            turns = i * 2**k / side
            total += (-1) ** int(turns) * (2**k - int(turns + 0.5)) * erfc((2 * i + 1) * distance)
    return total / side / bits


@CHANNELS
def test_the_density_has_the_closed_forms_bit_error_rate(kind, ebn0):
    for snr_db in (-5, ebn0, ebn0 + 14):
        density = kind(1).level_density([0.3, 2, 9], snr_db)
        assert density.sum() == pytest.approx(1)
        assert density[1].sum() == pytest.approx(closed_form(kind.axis_bits, snr_db), 1e-9, 0)


@CHANNELS
def test_the_demapper_follows_the_closed_form_and_the_density(kind, ebn0):
    channel, rng, edges = kind(0.5), np.random.default_rng(1), [0.3, 2, 9]
    snr_db, words = ebn0 + 10 * np.log10(2), rng.integers(0, 2, (401, 499), np.uint8)
    demapped = channel.received(words, snr_db, rng) * (1 - 2.0 * words)
    quick = channel.zero_word_llrs(words.shape, snr_db, rng) / channel.gain(snr_db)
    for values in (demapped[words == 0], demapped[words == 1], quick.ravel()):
        assert np.mean(values < 0) == pytest.approx(closed_form(kind.axis_bits, ebn0), rel=0.04)
        seen = np.bincount(np.searchsorted(edges, abs(values)) + 4 * (values < 0), minlength=8)
        expected = channel.level_density(edges, snr_db).ravel()
        assert seen / len(values) == pytest.approx(expected, abs=0.005)
