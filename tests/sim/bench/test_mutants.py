import faults
import pytest


@pytest.mark.full
@pytest.mark.parametrize("core", faults.CORES)
def test_verify_catches_95_percent_of_the_faults_that_change_behaviour(core):
    changing = [mutant for mutant in faults.measure(core) if mutant.differs]
    missed = [mutant for mutant in changing if not mutant.finding]
    caught = len(changing) - len(missed)
    assert caught >= 34 and caught >= 0.95 * len(changing), missed
