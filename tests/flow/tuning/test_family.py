from quick_tuning import SMALL, fer_ratio

from ldpcgen import design_decoder, save_family
from ldpcgen.design.families.sources import read_codes
from ldpcgen.tuning.family import tuned_family
from ldpcgen.tuning.schedules.layered import Layered
from support import command

WIDTHS = {"decoder": "min-uniform", "bits": 3, "channel_bits": 5, "internal_bits": None}


def test_each_member_beats_its_untuned_design(capsys):
    codes = read_codes("5g-bg2-z4-rows5,5g-bg2-z4-rows12")
    family = tuned_family(codes, Layered(SMALL, jobs=1), iterations=3, **WIDTHS)
    for code, bound in zip(codes.codes, (0.95, 0.85), strict=True):
        untuned = design_decoder(code, iterations=3, schedule="layered", **WIDTHS)
        assert fer_ratio(family.member(code.name), untuned, 6.0) < bound
    save_family(family, "f.json")
    line = "simulate f.json --code 5g-bg2-z4-rows12 --ebn0 4.5 --max-frames 1e3"
    (point,) = command(capsys, *line.split())["points"]
    (one_iteration,) = command(capsys, *line.split(), "--iterations", "1")["points"]
    assert point["fer"] < 0.1 < one_iteration["fer"]


def test_the_command_designs_a_list_of_codes(capsys):
    names = ["5g-bg2-z2-rows4", "5g-bg2-z4-rows4"]
    options = "--decoder oms --bits 3 --iterations 2 --jobs 1 -o f.json"
    assert command(capsys, "design", ",".join(names), *options.split())["codes"] == names
