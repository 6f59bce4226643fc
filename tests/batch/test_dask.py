"""On a real scheduler and two worker processes, all on loopback."""

import logging
import os
import subprocess
import sys
from functools import partial

import pytest

import flightrec

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    processes = []
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(*arguments, **environment):
        command = [sys.executable, "-m", "dask", *arguments, *local, "--scheduler-file", tmp_path / "scheduler.json"]
        processes.append(
            subprocess.Popen(command, cwd=tmp_path, env=os.environ | environment, stderr=subprocess.DEVNULL)
        )
        return processes[-1]

    try:
        start("scheduler", "--port", "0")
        start_worker = partial(start, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        workers = [start_worker() for _ in range(2)]
        with distributed.Client(scheduler_file=tmp_path / "scheduler.json", set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, {worker.pid: worker for worker in workers}, start_worker
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_worker_killed_in_mid_run_costs_no_scenario(cluster, day, tmp_path):
    client, processes, _ = cluster
    pids, killed = client.run(os.getpid), []
    sweep = flightrec.what_if(day, ground="all", minutes=[120, 360])

    def kill_a_busy_worker(row):
        busy = [address for address, tasks in client.processing().items() if tasks]
        if busy and not killed:
            killed.append(processes[pids[busy[0]]])
            killed[0].kill()

    table = flightrec.recover_many(
        sweep, tmp_path / "out", scheduler=client.scheduler.address, callback=kill_a_busy_worker
    )
    assert killed
    assert len(client.nthreads()) == 1
    assert set(table["status"].to_pylist()) == {"optimal"}
    assert table["cost"].to_pylist() == [flightrec.recover(scenario).cost for scenario in sweep.values()]
    for row in table.to_pylist():
        assert flightrec.check(sweep[row["scenario"]], tmp_path / "out" / row["plan"] / "plan.csv").cost == row["cost"]

    again = flightrec.recover_many([day], tmp_path / "again", scheduler=client)
    assert again["cost"][0] == table["cost"][0]
    assert client.status == "running"


def test_losing_every_worker_is_told_and_one_of_another_version_is_refused(cluster, day, tmp_path):
    client, processes, start_worker = cluster
    (other := tmp_path / "site/flightrec-9.9.dist-info").mkdir(parents=True)
    (other / "METADATA").write_text("Metadata-Version: 2.1\nName: flightrec\nVersion: 9.9\n")
    notices = []

    class SendAnotherWorker(logging.Handler):
        def emit(self, record):
            notices.append(record.getMessage())
            start_worker(PYTHONPATH=str(other.parent))

    def kill_all(row):
        for process in processes.values():
            process.kill()

    sweep, log = flightrec.what_if(day, ground="all", minutes=[120, 360]), logging.getLogger("flightrec.batch.cluster")
    log.addHandler(handler := SendAnotherWorker())
    try:
        with pytest.raises(flightrec.InputError, match=r"has flightrec version 9\.9 .* but this machine has"):
            flightrec.recover_many(sweep, tmp_path / "out", scheduler=client, callback=kill_all)
    finally:
        log.removeHandler(handler)
    assert [notice[:23] for notice in notices] == ["No Dask worker is there"]
    assert 0 < len(list(tmp_path.glob("out/plans/*/plan.csv"))) < len(sweep)
