import re

import pytest

import ldpcgen
from ldpcgen import save_design
from ldpcgen.cli import execute
from support import designed

STEPS = (
    "design_decoder run simulate load_failures verify synthesize place_and_route compare explore"
)


@pytest.mark.parametrize(
    ("line", "flags"),
    [
        (
            "design demo --decoder bp --bits 3 --internal-bits 8 --design-ebn0 2 --iterations 5",
            "--bits --internal-bits --design-ebn0",
        ),
        ("design demo --decoder bp --channel-bits 5", "--channel-bits"),
        ("design demo --decoder oms --bits 3 --internal-bits 6 --jobs 1", "--internal-bits"),
        ("design demo --decoder min-lut --bits 3 --internal-bits 6 --jobs 1 --tune", ""),
        (
            "run demo --decoder bp --arch parallel --top t --frames 20 --seed 1",
            "--arch --top --frames",
        ),
        ("run demo --decoder oms --bits 3 --arch parallel --frames 20 --jobs 1", ""),
        ("simulate d.json --ebn0 3 --no-save -o r.json", "--results"),
        ("verify d.json --replay f.npz --frames 20 --seed 1", "--frames"),
        ("synth d.json --device 85k --clock-mhz 50 --arch folded", "--device --clock-mhz"),
        ("synth d.json --target ecp5 --place --device 85k --clock-mhz 50", ""),
        ("synth d.json --nodes-only --arch folded --lanes 2", "--arch --lanes"),
        ("compare bp.json --arch folded --target ecp5", "--arch --target"),
        ("compare bp.json d.json --arch folded --target ecp5", ""),
        ("explore demo --decoders bp --bits 3 --tune", "--bits --tune"),
        ("explore demo --decoders oms,min-lut --bits 3 --internal-bits 6", "--internal-bits"),
        ("explore demo --decoders bp --channel-bits 5 --rank area", "--channel-bits --rank"),
        ("explore demo --internal-bits 6", ""),
    ],
)
def test_each_option_without_effect_gets_a_line_before_the_work(capsys, monkeypatch, line, flags):
    def stop(*_, **__):
        raise LookupError

    save_design(designed(), "d.json")
    save_design(designed("bp", None), "bp.json")
    for step in STEPS.split():
        monkeypatch.setattr(ldpcgen, step, stop)
    with pytest.raises(LookupError):
        execute(line.split())
    printed = capsys.readouterr().err
    assert (
        re.findall(r"^ldpcgen: warning: (\S+) has no effect with", printed, re.M) == flags.split()
    )
    assert printed.count("\n") == len(flags.split())


def test_channel_bits_that_min_sum_cannot_use_get_a_warning(capsys):
    line = "design demo --decoder oms --bits 3 --channel-bits 8 --design-ebn0 3"
    assert execute(line.split()) == 0
    assert "more than --channel-bits 5" in capsys.readouterr().err
