import numpy as np
import pytest
from scipy.special import ndtr

from ldpcgen import InputError
from ldpcgen.design.channels.awgn import Awgn
from ldpcgen.design.channels.fitting import fitted_channel
from ldpcgen.design.channels.measured import Measured
from support import read_levels


def test_gaussian_samples_give_the_gaussian_channel_at_other_snrs_too():
    rng, awgn, llrs = np.random.default_rng(0), Awgn(0.5), np.array([1, 2.5, 5])
    bits = (rng.random(300_000) < 0.3).astype(np.uint8)
    channel = Measured(0.5, fitted_channel(700 - 40 * awgn.received(bits, 3, rng), bits))
    assert channel.measured_snr_db == pytest.approx(3, abs=0.04)
    for snr_db in (1, 3, 5):
        ours, exact = (c.level_density(llrs / c.gain(snr_db), snr_db) for c in (channel, awgn))
        assert ours == pytest.approx(exact, rel=0.1)


def test_an_asymmetric_channel_errs_as_its_samples_do():
    channel = Measured(0.5, fitted_channel(*read_levels()))
    # The densities of N(100, 8) and N(60, 20) meet at 85.2, and again at 130.1.
    signs = np.sign(channel.llrs_of(np.array([40, 84, 87, 115]), channel.measured_snr_db))
    assert signs.tolist() == [-1, -1, 1, 1]
    wrong = channel.bit_densities([], channel.measured_snr_db)[:, 1, 0]
    assert wrong == pytest.approx([ndtr(-14.5 / 8), ndtr(-25.5 / 20)], rel=0.08)


def test_llrs_need_not_rise_with_the_level():
    rng = np.random.default_rng(0)
    level = rng.integers(0, 4, 60_000)
    model = fitted_channel(rng.normal(level, 0.25), np.array([1, 0, 0, 1], np.uint8)[level])
    channel = Measured(0.5, model)
    llrs = channel.llrs_of(np.array([0, 0.4, 0.6, 1, 2, 2.4, 2.6, 3]), channel.measured_snr_db)
    assert llrs[[1, 2, 5, 6]] == pytest.approx([-1.6, 1.6, 1.6, -1.6], abs=0.3)
    assert (llrs[[0, 3, 4, 7]] * [-1, 1, 1, -1] > 5).all()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda raw, bits: (raw[:900], bits[:900]), "900 samples are too few"),
        (lambda raw, bits: (raw, 0 * bits), "of the bit 1 are too few"),
        (lambda raw, bits: (raw + 500.0 * bits, bits), "0 wrong decisions"),
        (lambda raw, bits: (raw[1:], bits[:-1]), "next to nothing"),
        (lambda raw, bits: (0 * raw, bits), "the same"),
    ],
)
def test_samples_that_show_no_channel_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        fitted_channel(*change(*read_levels()))
