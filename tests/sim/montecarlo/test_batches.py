from ldpcgen.sim.montecarlo.batches import BatchRunner, batches, groups
from support import designed


def test_batches_count_the_same_alone_and_in_groups():
    design = designed()
    runner, todo = BatchRunner(design), list(batches(design.code.n, 2.0, 0, 100, 3000))
    assert runner.run(todo) == [point for batch in todo for point in runner.run([batch])]
    long = designed(code="rs-2048-1723")
    todo = list(batches(long.code.n, 2.0, 0, 100, 10**6))
    grouped = list(groups(long, todo))
    assert [batch for group in grouped for batch in group] == todo
    assert len(grouped[0]) <= 2 < len(grouped[-2])
