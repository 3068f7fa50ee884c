import json

import numpy as np
import pytest

from families import mixed_codes, random_code, random_family
from ldpcgen import InputError, decode, load_code, load_design, load_family, save_family, tune
from ldpcgen.design.families.sharing import group_by_base_matrix
from ldpcgen.design.families.sources import names_a_family, read_codes
from support import SAMPLES


def test_codes_of_one_base_matrix_share_a_profile():
    family = random_family(mixed_codes())
    assert [each.codes for each in family.prototypes] == [("a5", "a12"), ("b7",), ("c9",)]
    assert [member.number for member in family.members.values()] == [0, 1, 2, 3]
    assert [
        len(group.codes)
        for group in group_by_base_matrix(read_codes("wimax").codes, has_rows=False)
    ] == [19] * 6


def test_a_member_is_an_ordinary_design_with_its_own_limit():
    family = random_family(mixed_codes())
    member = family.member("b7", iterations=2)
    assert (member.code.punctured, member.iterations) == (tuple(range(7)), 2)
    word = member.code.encode(np.ones(member.code.k, np.uint8))
    assert (decode(member, 15 + 16 * word).decisions == word).all()
    with pytest.raises(InputError, match="classes of its own"):
        tune(member)
    for name, limit, cause in (("a6", 1, "no code a6; choose from a5, b7"), ("a5", 4, "1 to 3")):
        with pytest.raises(InputError, match=cause):
            family.member(name, iterations=limit)


def test_the_sample_of_version_2_has_its_rules_in_every_member(tmp_path):
    family = load_family(SAMPLES / "family_v2.json")
    save_family(family, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (SAMPLES / "family_v2.json").read_text()
    member = family.member("b7")
    assert (member.saturation, member.both_minima) == ("keep-old", (0, 3, 4, 5))


def test_the_sample_of_version_1_opens_and_is_saved_as_it_was(tmp_path):
    family = load_family(SAMPLES / "family_v1.json")
    save_family(family, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (SAMPLES / "family_v1.json").read_text()
    assert family.member("802.11n-648-r5/6").code == load_code("802.11n-648-r56")
    assert family.member("a5").fingerprint == "88557320b198af9f2834670ab5982dcc"
    with pytest.raises(InputError, match="holds a family"):
        load_design(SAMPLES / "family_v1.json")


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda f: f["codes"].append("demo"), "in one prototype"),
        (lambda f: f["prototypes"][0]["profiles"][0]["row_tables"].append(0), "each block row"),
        (lambda f: f["prototypes"][1]["profiles"][0].update(row_tables=[9] * 3), "row_tables must"),
        (lambda f: f["arithmetic"]["tables"][0].pop(), "value for each level"),
        (lambda f: f["arithmetic"].update(decoder="lut"), "no decoder"),
        (lambda f: f.update(version=3), "upgrade"),
    ],
)
def test_an_edited_file_is_checked(tmp_path, edit, cause):
    fields = json.loads((SAMPLES / "family_v1.json").read_text())
    edit(fields)
    (tmp_path / "f.json").write_text(json.dumps(fields))
    with pytest.raises(InputError, match=cause):
        load_family(tmp_path / "f.json")


def test_5g_has_a_profile_for_each_number_of_rows_and_its_empty_rows_are_silent():
    family = random_family("5g-bg2")
    assert len(family.members) == 51 * 39
    member = family.member("5g-bg2-z3-rows9")
    values = member.tables.variables.translation[0][list(member.check_classes[::3])]
    assert member.code.m == 27 and not values[4:, 0].any()
    assert family.member("5g-bg2-z3-rows42").code.name == "5g-bg2-z3"


def test_lists_and_what_is_refused(tmp_path):
    (tmp_path / "a,b").write_text("")
    assert [names_a_family(s) for s in ("802.11N", "x,y", "a,b", "demo")] == [1, 1, 0, 0]
    assert len(read_codes("802.11n, demo").codes) == 13
    for sources, cause in (("demo,demo", "2 codes are named demo"), ("demo,", "spare comma")):
        with pytest.raises(InputError, match=cause):
            read_codes(sources)
    partly = random_code("p", 2, 4, 5, 0).model_copy(update={"punctured": (0,)})
    for code, cause in ((load_code("peg-24-3-6"), "not quasi-cyclic"), (partly, "part of a block")):
        with pytest.raises(InputError, match=cause):
            group_by_base_matrix([code], has_rows=False)
