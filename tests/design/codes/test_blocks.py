import numpy as np
import pytest

from ldpcgen import Code, InputError, decode, describe, design_decoder, load_code, load_design
from ldpcgen.design.evolution.ensemble import Ensemble
from support import SAMPLES, code_named, command, dense, random_staircase, shared_file


def rebuilt(blocks):
    """The checks that the blocks stand for."""
    checks = {}
    for (row, lane), check in np.ndenumerate(blocks.checks):
        checks[check] = sorted(
            blocks.bits[column, (lane + shift) % blocks.lifting]
            for column, shift in blocks.rows[row]
            if (row, column, shift, lane) != blocks.missing
        )
    return tuple(tuple(checks[check]) for check in sorted(checks))


@pytest.mark.parametrize(
    ("name", "lifting", "step"),
    [("stairs", 6, 4), ("dvb-s2-16200-r89", 360, 5), ("shifts", 6, 1), ("peg-24-3-6", 1, 1)],
)
def test_the_blocks_give_the_matrix_back(name, lifting, step):
    code = code_named(name)
    assert (code.blocks.lifting, code.blocks.step) == (lifting, step)
    assert rebuilt(code.blocks) == code.checks


@pytest.mark.parametrize("seed", range(12))
def test_any_group_size_is_found_and_gives_each_class_its_degree(seed):
    code, lifting = random_staircase(seed)
    blocks = code.blocks
    assert blocks.lifting % lifting == 0 and rebuilt(blocks) == code.checks
    ensemble = Ensemble.of(code, blocks.step)
    assert (ensemble.check_degrees[ensemble.check_classes] == blocks.check_degrees).all()
    degrees = ensemble.variable_degrees[ensemble.variable_classes]
    assert (degrees == code.graph.variable_degrees).all()


@pytest.mark.parametrize(("row", "bit"), [(5, 17), (0, 41), (7, 20)])
def test_one_more_one_spoils_the_blocks(row, bit):
    checks = list(code_named("stairs").checks)
    checks[row] = [*checks[row], bit]
    facts = describe(Code.from_checks(42, checks))
    assert (facts["lifting"], facts["interleaving"]) == (None, 1)


def test_a_users_matrix_shows_its_blocks(capsys):
    np.savetxt("h.txt", dense(code_named("stairs")), "%d")
    facts = command(capsys, "info", "h.txt", "--lifting", 6)
    assert (facts["lifting"], facts["interleaving"]) == (6, 4)
    with pytest.raises(InputError, match="circulants of size 2"):
        load_code("h.txt", lifting=2)


@pytest.mark.full
def test_the_public_dvb_matrix_shows_its_blocks():
    blocks = load_code(shared_file("DVB-S2_64800x32400.alist")).blocks
    assert (blocks.lifting, blocks.step, blocks.missing) == (360, 90, (0, 179, 359, 0))


def test_only_layered_hardware_designs_follow_the_permutation():
    code, options = code_named("stairs"), {"bits": 3, "iterations": 2, "design_ebn0": 3.0}
    assert design_decoder(code, "oms", **options, schedule="layered").blocks is code.blocks
    assert design_decoder(code, "oms", **options).blocks.lifting == 1
    assert design_decoder(code, "bp", schedule="layered").blocks.lifting == 1


def test_a_design_of_version_3_keeps_its_rows_as_layers():
    """The values are those of the version that wrote the file."""
    design = load_design(SAMPLES / "design_v3_stairs.json")
    found = decode(design, np.arange(42 * 3).reshape(3, 42) * 5 % 11 % 8).posteriors
    assert design.fingerprint == "c8da0c387408552089e13227c5558a75"
    assert found[0, :12].tolist() == [-2, -4, 3, -2, 3, 3, -1, 3, -4, 1, -3, 2]
    assert abs(found).sum() == 215
