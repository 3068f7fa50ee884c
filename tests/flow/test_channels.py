import csv
import json
from pathlib import Path

import channels
import numpy as np
import pytest

from ldpcgen import Hardware, decode, export, save_design, simulate, verify
from ldpcgen.design.channels.fitting import fitted_channel
from ldpcgen.design.codes.code import random_codewords
from ldpcgen.design.record.mismatch import on_channel
from ldpcgen.sim.montecarlo.batches import BatchRunner
from ldpcgen.sim.sliced.frame_layout import absolute_frames
from support import code_named, command, designed, needs_icarus, read_levels, refusal, shared_file


def for_read_levels():
    return designed(channel=fitted_channel(*read_levels()), design_ebn0=3.0)


def test_bsc_is_simulated_by_crossover_as_decode_takes_hard_bits(capsys):
    design, rng = designed(channel="bsc", design_ebn0=5.0), np.random.default_rng(0)
    save_design(design, "d.json")
    (point,) = command(capsys, "simulate", "d.json", "--crossover", 0.05, "--errors", 900)["points"]
    words = random_codewords(design.code, 500, rng)
    np.save("hard.npy", words ^ (rng.random(words.shape) < 0.05))
    command(capsys, "decode", "d.json", "hard.npy", "--input-format", "hard", "-o", "out.npy")
    wrong = (np.load("out.npy") != words)[:, design.code.information_positions].any(axis=1)
    assert (design.channel_bits, point["crossover"]) == (1, 0.05)
    assert 0.1 < point["fer"] < 0.7 and wrong.mean() == pytest.approx(point["fer"], abs=0.07)


def test_another_channel_has_results_of_its_own(capsys):
    save_design(designed(), "d.json")
    own, other = (
        command(capsys, "simulate", "d.json", "--ebn0", 3, "--channel", name)
        for name in ("awgn", "qam16")
    )
    assert own["results"] != other["results"] and designed().fingerprint[:8] in own["results"]
    assert other["points"][0]["fer"] > 2 * own["points"][0]["fer"]


def test_measured_frames_depend_on_the_bit_that_was_sent():
    design = for_read_levels()
    snr_db = design.channel.measured_snr_db
    frames = BatchRunner(design)._source.draw(snr_db, [(2000, np.random.default_rng(0))])
    messages, words = absolute_frames(frames, design.ties)
    raw, bits = read_levels()
    llrs = design.channel.llrs_of(raw, design.snr_db)
    assert not design.code.syndrome(words).any()
    for bit in (0, 1):
        drawn = np.mean(messages[words == bit] >= design.channel_levels)
        assert drawn == pytest.approx(np.mean(llrs[bits == bit] < 0), abs=0.005)


def test_decode_takes_raw_values_as_the_sheet_says(capsys):
    design, rng = for_read_levels(), np.random.default_rng(0)
    save_design(design, "d.json")
    words = random_codewords(design.code, 40, rng)
    np.save(
        "raw.npy",
        raw := np.where(words, *rng.normal([[[60]], [[100]]], [[[20]], [[8]]], (2, *words.shape))),
    )
    command(capsys, "decode", "d.json", "raw.npy", "-o", "out.npy")
    export(design, "rtl", Hardware(arch="folded", parallelism=1))
    table = json.loads(Path("rtl/ldpc_decoder.json").read_text())["channel"]["raw_input"]
    messages = np.take(table["messages"], np.searchsorted(table["edges"], raw, "right"))
    assert (np.load("out.npy") == decode(design, messages).decisions).all()
    assert (np.load("out.npy") == words).all(axis=1).mean() > 0.7
    (point,) = command(capsys, "simulate", "d.json")["points"]
    assert point["ebn0"] == design.channel.measured_snr_db


def test_other_samples_go_through_the_designs_own_table():
    design, (raw, bits) = for_read_levels(), read_levels()
    with pytest.warns(UserWarning, match="wrong sign"):
        drifted = on_channel(design, fitted_channel(raw - 15, bits))
    before, after = (simulate(d, d.channel.measured_snr_db)[0].fer for d in (design, drifted))
    assert after > 0.9 > 0.3 > before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("design demo --channel qam32", "choose from awgn, bsc"),
        ("design demo --channel bsc --channel-bits 3", "one bit"),
        ("design 802.11n --channel bsc", "only for awgn"),
        ("simulate d.json", "--crossover"),
        ("simulate d.json --crossover 0.5", "the crossover is 0.5"),
        ("simulate d.json --crossover 0.1 --channel awgn", "not for awgn"),
        ("simulate d.json --crossover 0.1 --ebn0 3", "give one"),
        ("verilog d.json --llr-bits 6", "hard bits"),
    ],
)
def test_what_does_not_fit_a_channel_is_refused(capsys, arguments, cause):
    save_design(designed(channel="bsc", design_ebn0=5.0), "d.json")
    assert cause in refusal(capsys, *arguments.split())


@pytest.mark.full
@needs_icarus
@pytest.mark.parametrize("code", ["demo", "shortened"])
@pytest.mark.parametrize(
    ("schedule", "arch"),
    [*(("flooding", arch) for arch in ("parallel", "folded", "unrolled")), ("layered", "folded")],
)
def test_every_architecture_takes_hard_bits(schedule, arch, code):
    design = designed(code=code, schedule=schedule, channel="bsc", design_ebn0=6.0)
    assert verify(design, Hardware(arch=arch), frames=8, simulator="icarus").passed


@pytest.mark.full
def test_layered_bp_is_as_good_as_published_min_sum_on_bsc():
    rows = csv.DictReader(shared_file("layered_reference.csv").read_text().splitlines())
    rows = [row for row in rows if row["channel"] == "bsc"]
    code = code_named("WIMAX_288_576.alist")
    assert len(rows) == 5
    for row in rows:
        point = channels.on_bsc(code, float(row["ebn0_or_crossover"]))
        # A published rate rests on about 100 errors, so only its interval can be held to.
        counts = {key: int(row[key]) for key in ("frames", "frame_errors")}
        assert point.fer_interval[1] < point.model_copy(update=counts).fer_interval[1]


@pytest.mark.full
@pytest.mark.parametrize("channel_bits", [3, 5])
@pytest.mark.parametrize("sampled_at", [2.0, 4.0])
def test_a_million_gaussian_samples_are_as_good_as_awgn(sampled_at, channel_bits):
    needed = channels.from_samples(sampled_at, channel_bits)
    assert needed[1:] == pytest.approx([needed[0]] * 2, abs=0.02)
