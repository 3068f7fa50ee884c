import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldpcgen import decode
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.record.messages import quantize_llrs, received_llrs
from ldpcgen.sim.sliced.frame_layout import empty_frames, unpacked
from ldpcgen.sim.sliced.lanes import fast_decoder
from support import (
    LATE_PHASES,
    LAYERED,
    LAYERED_WIDTHS,
    OWN_CHANNELS,
    QUANTIZED,
    code_named,
    designed,
    late_phase_design,
    own_channel_design,
    random_design,
    random_layered,
    seeds,
    with_late_phase,
)


def relative_frames(messages, codewords, bits, ties):
    (count, n), codewords = messages.shape, codewords.astype(int)
    values = messages.astype(int) ^ codewords << bits - 1 | (codewords ^ ties) << bits
    rows = np.packbits(values[:, None] >> np.arange(bits + 1)[:, None] & 1, -1, "little")
    frames = empty_frames(count, n, bits)
    frames.view(np.uint8)[..., : rows.shape[-1]] = rows
    return frames


def assert_like_golden(design, seed, count=700):
    """There are more frames than lanes, so lanes come to be at different iterations."""
    code, rng = design.code, np.random.default_rng(seed)
    words = random_codewords(code, count, rng)
    llrs = np.vstack(
        [received_llrs(design, part, rng.uniform(0, 9), rng) for part in np.split(words, 20)]
    )
    order = rng.permutation(count)
    words, llrs = words[order], llrs[order]
    messages = quantize_llrs(llrs, design.channel_thresholds)
    expected, frames = (
        decode(design, messages),
        relative_frames(messages, words, design.channel_bits, design.ties),
    )
    wrong_bits = np.zeros_like(frames[:, 0])
    decoder = fast_decoder(design)
    decoder.decode(frames, wrong_bits)
    outcome = decoder.decode(frames)
    assert np.array_equal(unpacked(wrong_bits, code.n) ^ words, expected.decisions)
    assert np.array_equal(outcome.iterations, expected.iterations)
    assert np.array_equal(outcome.parity_ok, expected.parity_ok)
    wrong = (expected.decisions != words)[:, code.information_positions]
    assert np.array_equal(outcome.bit_errors, wrong.sum(axis=1))


@pytest.mark.parametrize("examples", [25, pytest.param(200, marks=pytest.mark.full)])
def test_kernels_equal_the_golden_model_for_any_tables(examples):
    @given(
        st.sampled_from(["demo", "shortened", "peg-48-6-12"]),
        st.sampled_from(QUANTIZED),
        st.sampled_from([(2, 4), (3, 4), (3, 8), (3, 10), (4, 8), (5, 6)]),
        seeds,
    )
    @settings(max_examples=examples)
    def check(code, decoder, widths, seed):
        assert_like_golden(random_design(code_named(code), decoder, *widths, 4, seed), seed)

    check()


@pytest.mark.parametrize("decoder", QUANTIZED)
@pytest.mark.parametrize("code", ["demo", "shortened"])
def test_kernels_equal_the_golden_model_for_real_designs(decoder, code):
    assert_like_golden(designed(decoder, 4, code), 0, 1200)


@pytest.mark.parametrize(
    ("code", "decoder", "iterations"),
    [("demo", "uniform-uniform", 19), ("802.11n-648-r56", "min-uniform", 3), ("demo", "oms", 1)],
)
def test_kernels_equal_the_golden_model_past_a_block_of_iterations_or_bits(
    code, decoder, iterations
):
    assert_like_golden(designed(decoder, 3, code, iterations), 0)


@pytest.mark.parametrize(
    ("decoder", "widths"),
    [
        *(("min-uniform", widths) for widths in OWN_CHANNELS[::2]),
        ("uniform-lut", OWN_CHANNELS[-1]),
        pytest.param("nonuniform-nonuniform", (4, 9, 8, 0), marks=pytest.mark.full),
        pytest.param("oms", (4, 8, 8, 1), marks=pytest.mark.full),
    ],
)
def test_kernels_equal_the_golden_model_for_a_channel_of_its_own(decoder, widths):
    assert_like_golden(own_channel_design("shortened", decoder, widths, 4, seed=1), 1)


@pytest.mark.parametrize("phase", LATE_PHASES)
def test_kernels_equal_the_golden_model_with_a_late_phase_and_memory(phase):
    assert_like_golden(late_phase_design("shortened", *phase), 1)


@pytest.mark.parametrize(("decoder", "limit"), [("min-nonuniform", 1), ("oms", 0)])
def test_the_layered_kernel_equals_the_golden_model_in_a_late_phase(decoder, limit):
    design = random_layered(code_named("shifts"), decoder, (4, 5, 5, 6), 4, seed=1)
    design = with_late_phase(design, limit)
    assert_like_golden(design, 1)


@pytest.mark.parametrize("code", ["shifts", "stairs"])
def test_the_kernels_keep_old_messages_and_use_both_minima_as_the_golden_model(code):
    design = random_layered(code_named(code), "min-nonuniform", (4, 5, 5, 6), 4, seed=1)
    assert design.arithmetic.keeps_old and design.both_minima
    assert_like_golden(design, 1)


@pytest.mark.parametrize("examples", [4, pytest.param(120, marks=pytest.mark.full)])
def test_layered_kernels_equal_the_golden_model_for_any_tables(examples):
    @given(
        st.sampled_from(["shifts", "stairs", "shortened", "peg-24-3-6"]),
        st.sampled_from(LAYERED),
        st.sampled_from(LAYERED_WIDTHS),
        seeds,
    )
    @settings(max_examples=examples)
    def check(code, decoder, widths, seed):
        assert_like_golden(random_layered(code_named(code), decoder, widths, 4, seed), seed)

    check()


@pytest.mark.parametrize(
    ("decoder", "code"), [("min-uniform", "shifts"), ("oms", "shortened"), ("oms", "stairs")]
)
def test_layered_kernels_equal_the_golden_model_for_real_designs(decoder, code):
    assert_like_golden(designed(decoder, 3, code, schedule="layered"), 0, 1200)


def test_the_kernels_equal_the_golden_model_on_a_long_code():
    code = code_named("dvb-s2-16200-r89")
    narrow = random_layered(code, "min-nonuniform", (4, 5, 6, 8), 3, 1)
    assert_like_golden(narrow, 0, 20)
    assert_like_golden(designed("oms", 5, code.name, schedule="layered", design_ebn0=4.0), 0, 20)
