import numpy as np
import pytest
import scipy.stats

from ldpcgen.sim.sliced.frame_layout import absolute_frames, empty_frames
from ldpcgen.sim.sliced.random_frames import codeword_pool, draw_frames
from support import code_named, random_design


def test_drawn_frames_follow_the_density_far_below_16_bits():
    design = random_design(code := code_named("rs-2048-1723"), "oms", 3, 4, 1, 0)
    density = np.array([[0.1, 0.2, 0.3, 0.39], [0.0099, 9.3e-5, 6e-6, 1e-6]])
    frames = empty_frames(20_000, code.n, 3)
    draw_frames(frames, density, codeword_pool(design, 0), np.random.default_rng(1))
    parts = (absolute_frames(part, design.ties) for part in np.split(frames, 20))
    counts = sum(np.bincount((given ^ 4 * sent).ravel(), minlength=8) for given, sent in parts)
    assert scipy.stats.chisquare(counts, density.ravel() * len(frames) * code.n).pvalue > 0.01
    words = absolute_frames(frames[:300], design.ties)[1]
    assert not code.syndrome(words).any()
    assert len(np.unique(words, axis=0)) > 290 and words.mean() == pytest.approx(0.5, abs=0.01)
