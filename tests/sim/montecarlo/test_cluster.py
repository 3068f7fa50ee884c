import pickle
import subprocess
import sys
from types import SimpleNamespace

import pytest

from ldpcgen import ToolError, load_results, simulate
from ldpcgen.sim.montecarlo import cluster as ours
from ldpcgen.sim.montecarlo import workers
from support import designed

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")


def counts(points):
    return [point.model_dump(exclude={"seconds"}) for point in points]


@pytest.fixture
def empty():
    with distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        processes=False,
    ) as cluster:
        yield cluster


@pytest.mark.parametrize("limit", [{"max_seconds": 0.05}, {}])
def test_without_workers_it_says_so_and_gives_up(empty, monkeypatch, limit):
    monkeypatch.setattr(workers, "_POLL_SECONDS", 0.01)
    monkeypatch.setattr(ours, "_PATIENCE_SECONDS", 1e9 if limit else 0.05)
    lines = set()
    with pytest.raises(ToolError, match=r"no worker for 0\.05 s"):
        address = empty.scheduler_address
        simulate(designed(), 5, **limit, cluster=address, progress=lambda line, _: lines.add(line))
    assert lines == {"waiting for a worker to join the cluster"}


def test_a_worker_with_other_code_is_refused_at_any_batch(empty, monkeypatch):
    task, submit = ours._portable_task(), ours._Cluster.submit

    def submit_to_a_changed_worker(cluster, job):
        if job[-1][0].start >= 2048:
            cluster._task = lambda _, *rest: task("another digest", *rest)
        return submit(cluster, job)

    empty.scale(1)
    monkeypatch.setattr(ours._Cluster, "submit", submit_to_a_changed_worker)
    with pytest.raises(ToolError, match=r"worker tcp://127\.0\.0\.1:\d+ has other ldpcgen code"):
        simulate(designed(), 9, cluster=empty.scheduler_address, results="r.json")
    assert load_results("r.json", designed())[0].frames == 2048


def test_a_workers_error_is_told_whole(empty, monkeypatch):
    def fail(*_):
        raise ValueError("first line\nthe cause")

    empty.scale(1)
    monkeypatch.setattr(ours, "run_job", fail)
    with pytest.raises(ToolError, match="ValueError: first line the cause"):
        simulate(designed(), 5, cluster=empty.scheduler_address)


def test_a_task_can_be_read_where_there_is_no_ldpcgen(monkeypatch):
    task = distributed.protocol.pickle.dumps(ours._portable_task())
    for name in [name for name in sys.modules if name.startswith("ldpcgen")]:
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.setattr(distributed, "get_worker", lambda: SimpleNamespace(address="A"))
    assert "worker A has other ldpcgen code, or none" in pickle.loads(task)("", b"", [])


def test_a_cluster_that_loses_a_worker_gives_the_local_counts():
    limits = {"errors": 10**9, "max_frames": 6_000_000}
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True
    ) as cluster:
        start = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        start += [
            "--host",
            "127.0.0.1",
            "--nthreads",
            "1",
            "--no-nanny",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        workers = [subprocess.Popen(start, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=120)
            killed_at = []

            def kill_one(_, share):
                if share > 0.3 and not killed_at:
                    workers[0].kill()
                    killed_at.append(share)

            remote = simulate(
                designed(), 5, **limits, cluster=cluster.scheduler_address, progress=kill_one
            )
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert killed_at[0] < 0.5
    assert counts(remote) == counts(simulate(designed(), 5, **limits))
