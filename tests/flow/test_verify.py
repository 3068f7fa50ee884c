import re
from pathlib import Path

import pytest

from ldpcgen import Design, Hardware, InputError, verify
from ldpcgen.rtl import write_verilog
from support import PAPER_DECODERS, QUANTIZED, code_named, designed, needs_icarus, random_design

SMALL = "peg-24-3-6"


def assert_passes(design, hardware=None, frames=16, **options):
    result = verify(design, hardware, frames=frames, **options)
    assert (result.passed, result.details, result.frames) == (True, (), frames)
    assert 0 < result.failed_frames < frames and result.timing
    return result


@pytest.mark.parametrize(
    ("decoder", "bits"),
    [
        *((name, bits) for name in PAPER_DECODERS for bits in (3, 4)),
        ("oms", 4),
        ("min-uniform", 2),
        ("oms", 5),
    ],
)
def test_every_decoder(decoder, bits):
    assert assert_passes(designed(decoder, bits, SMALL, 3, design_ebn0=2.0)).unit_cases > 300


@pytest.mark.parametrize(
    ("decoder", "code", "options"),
    [
        ("min-uniform", "demo", {"lanes": 1, "parallelism": 16}),
        ("oms", "shortened", {"parallelism": 1, "lanes": 4}),
        ("uniform-nonuniform", "shortened", {"parallelism": 2, "llr_bits": 7, "llr_scale": 4}),
        ("nonuniform-uniform", "5g-bg2-z9-rows5", {"parallelism": 3, "lanes": 1}),
    ],
)
def test_folded(decoder, code, options):
    assert_passes(designed(decoder, 3, code, 3), Hardware(arch="folded", **options))


@pytest.mark.parametrize(
    ("decoder", "lanes"),
    [("min-uniform", None), ("uniform-lut", 12), ("nonuniform-nonuniform", 5), ("oms", None)],
)
def test_unrolled(decoder, lanes):
    result = assert_passes(
        designed(decoder, 3, SMALL, 3, design_ebn0=2.0), Hardware(arch="unrolled", lanes=lanes), 24
    )
    assert {each["period"] for each in result.timing} == {-(-24 // (lanes or 24))}


def test_punctured_and_shortened_bits_in_parallel():
    assert_passes(
        designed("min-uniform", 3, "shortened", 3), Hardware(lanes=9, llr_bits=6, llr_scale=2)
    )


@needs_icarus
@pytest.mark.parametrize("arch", ["parallel", "folded", "unrolled"])
def test_under_icarus_where_registers_start_unknown(arch):
    assert_passes(
        designed(code="5g-bg2-z2-rows4", iterations=2), Hardware(arch=arch), simulator="icarus"
    )


def test_a_synthesized_netlist():
    assert_passes(
        designed(code="5g-bg2-z2-rows4", iterations=2), Hardware(arch="folded"), netlist=True
    )


def test_one_changed_table_entry_fails_and_leaves_a_waveform():
    design = designed("min-uniform", 3, SMALL, 3, design_ebn0=2.0)
    fields = design.model_dump()
    first, *rest = fields["stages"][0]["variable"]["translation"][0]
    fields["stages"][0]["variable"]["translation"] = [[first + 9, *rest]]
    result = verify(
        design, write_verilog(Design(**fields), "rtl"), frames=100, waveform="wrong.vcd"
    )
    assert not result.passed and result.mismatches
    assert any("variable_node" in line for line in result.details)
    assert any(
        re.search(r"frame \d+: the decision at position \d+", line) for line in result.details
    )
    assert "m_axis_tdata" in Path(result.waveform).read_text()


def test_a_fault_in_the_stream_logic_fails():
    design = designed("oms", 3, SMALL, 3)
    made = write_verilog(design, "rtl", Hardware(lanes=8))
    top = made.folder / made.files[-1]
    top.write_text(top.read_text().replace(".ready(m_axis_tready)", ".ready(1'b1)"))
    assert any("stalls" in line for line in verify(design, made).details)


@pytest.mark.full
@pytest.mark.parametrize("arch", ["folded", "unrolled"])
@pytest.mark.parametrize("decoder", QUANTIZED)
def test_every_kind_of_node_in_the_other_architectures(decoder, arch):
    if arch == "folded" and decoder.endswith("lut"):
        pytest.skip("lut nodes cannot be folded")
    code = code_named("shortened" if arch == "folded" else SMALL)
    design = random_design(
        code, decoder, 3 if decoder.endswith("lut") else 4, 6, 3, seed=len(decoder)
    )
    result = verify(design, Hardware(arch=arch, parallelism=2 if arch == "folded" else None))
    assert (result.passed, result.details) == (True, ())


@pytest.mark.full
@pytest.mark.parametrize(
    ("code", "arch"),
    [
        ("802.11n-648-r12", "parallel"),
        ("5g-bg2-z8-rows12", "parallel"),
        ("802.11n-1944-r56", "folded"),
        ("5g-bg2-z64", "folded"),
        ("CCSDS_64_128.alist", "folded"),
    ],
)
def test_standard_codes(code, arch):
    assert_passes(designed(code=code, iterations=10), Hardware(arch=arch))


def test_one_changed_bit_in_a_folded_decoders_rom_fails():
    made = write_verilog(designed(), "rtl", Hardware(arch="folded"))
    rom = made.folder / "ldpc_decoder_channel_rom.v"
    word = re.search(r"words\[8\] = \d+'h(\w+);", text := rom.read_text())
    rom.write_text(f"{text[: word.start(1)]}{int(word[1], 16) ^ 1:x}{text[word.end(1) :]}")
    assert any(
        "channel_rom" in line and "address=8" in line for line in verify(designed(), made).details
    )


def test_frames_that_an_llr_input_cannot_give_are_not_replayed():
    with pytest.raises(InputError, match="too coarse"):
        verify(designed(), Hardware(llr_bits=6, llr_scale=0.5), replay=[4] * 96)
