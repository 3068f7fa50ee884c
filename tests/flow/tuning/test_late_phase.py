import pytest
from quick_tuning import small_tuner, tuned

from ldpcgen import Design, decode
from ldpcgen.design.search.late_phase import LatePhase, first_phases
from ldpcgen.tuning.floor import FloorTuner
from ldpcgen.tuning.late_phase import in_words
from support import designed


@pytest.mark.parametrize("schedule", ["flooding", "layered"])
@pytest.mark.parametrize("iterations", [1, 2, 3, 40])
def test_every_phase_that_suits_a_design_gives_a_valid_one(schedule, iterations):
    design = designed("oms", 3, "peg-24-3-6", iterations, schedule=schedule, design_ebn0=3.0)
    starts = [phase for phase in first_phases(design) if phase.suits(design)]
    assert bool(starts) == (iterations > 2)
    for phase in (each for start in starts[-1:] for each in start.neighbours(iterations)):
        if phase.suits(design):
            changed = Design(**phase.added_to(design).model_dump())
            assert changed.stages[0] == design.stages[0] and changed.stages != design.stages


def test_a_summing_check_node_gets_only_the_halved_channel():
    design = designed("uniform-uniform", iterations=6)
    assert [each for each in first_phases(design) if each.suits(design)] == [
        LatePhase(halved=frozenset({4, 5}))
    ]


def test_only_satisfied_checks_are_limited_and_only_in_their_iteration():
    design = designed("oms", 4, "peg-24-3-6", 3, design_ebn0=3.0)
    limited = LatePhase(frozenset({1}), 1).added_to(design)
    # A third of the bits are wrong, and all are reliable.
    messages = [7 + 8 * (bit % 3 == 0) for bit in range(24)]
    before, after = (decode(each, messages, trace=True) for each in (design, limited))
    satisfied = (before.to_checks[0, 1] >> 3).reshape(-1, 6).sum(axis=1) % 2 == 0
    old, new = (each.to_variables[0, 1].reshape(-1, 6) for each in (before, after))
    assert (after.to_variables[0, 0] == before.to_variables[0, 0]).all()
    assert (new[~satisfied] == old[~satisfied]).all() and (new >> 3 == old >> 3).all()
    assert (new[satisfied] % 8 == (old[satisfied] % 8).clip(max=1)).all() and (new != old).any()


def test_the_words_count_iterations_from_one():
    assert in_words(LatePhase(frozenset({3}), 2, frozenset({3, 4}))) == (
        "Added a late phase: satisfied checks send at most level 2 in iteration 4; "
        "channel levels are halved in iterations 4-5."
    )


def test_a_target_adds_a_late_phase_that_lowers_the_floor():
    start = tuned(designed("oms", 4, "peg-504-3-6", 20, channel_bits=5, design_ebn0=3.0))
    tuner = FloorTuner(start, small_tuner(start))
    lowered, reason = tuner.lower(1e-7, static=False)
    before, after = (tuner.estimate(each, 4.7, None).fer for each in (start, lowered))
    assert reason.startswith("Added a late phase") and lowered.has_late_phase
    assert 0 < after < before / 4
