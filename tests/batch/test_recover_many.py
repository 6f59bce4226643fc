import os
import shutil
from dataclasses import replace

import psutil
import pyarrow.parquet as pq
import pytest

import flightrec
from flightrec.batch import recover_many as module
from flightrec.batch.workers import local_workers


def test_plans_equal_single_solves_and_a_rerun_does_only_what_changed(day, tmp_path):
    scenarios = dict(flightrec.what_if(day, close="ORD", minutes=[60, 120, 180])) | {"lost": tmp_path / "nowhere"}
    out, saved = tmp_path / "out", []
    table = flightrec.recover_many(
        scenarios, out, workers=2, callback=lambda _: saved.append(pq.read_table(out / "results.parquet").num_rows)
    )
    *solved, lost = table.to_pylist()
    assert table["scenario"].to_pylist() == list(scenarios)
    assert max(saved[:-1]) > 0, "the table grows during the run"
    assert pq.read_table(out / "results.parquet").sort_by("scenario").equals(table.sort_by("scenario"))
    assert (lost["status"], lost["plan"]) == ("failed", None)
    assert "nowhere" in lost["error"]
    for row in solved:
        single = flightrec.recover(scenarios[row["scenario"]])
        single.write(tmp_path / "single", report=False)
        assert (row["status"], row["cost"]) == ("optimal", single.cost)
        assert (out / row["plan"] / "plan.csv").read_text() == (tmp_path / "single" / "plan.csv").read_text()

    del scenarios["close-ORD-180"]
    scenarios["base"] = day.replace(max_swaps=0)
    shutil.rmtree(out / "plans" / "close-ORD-60")
    rows = []
    flightrec.recover_many(scenarios, out, workers=1, callback=rows.append)
    assert [row["scenario"] for row in rows if row["reused"]] == ["close-ORD-120"]
    assert pq.read_table(out / "results.parquet").num_rows == 5


class Crash:
    """Ends the worker that applies it, as running out of memory would."""

    def apply(self, scenario):
        os._exit(1)

    def _asdict(self):
        return {}


def test_a_scenario_that_kills_its_worker_costs_only_itself(day, tmp_path, monkeypatch):
    monkeypatch.setattr(Crash, "__module__", "__main__")  # so that it travels by value
    listed = module.list_jobs
    monkeypatch.setattr(
        module,
        "list_jobs",
        lambda *given: (replace(job, variation=Crash()) if job.name == "bad" else job for job in listed(*given)),
    )
    table = flightrec.recover_many({"bad": day, "a": day, "b": day}, tmp_path, workers=2)
    assert table["status"].to_pylist() == ["failed", "optimal", "optimal"]
    assert "died" in table["error"][0].as_py()


def test_a_generator_is_read_lazily_and_a_stopped_batch_keeps_its_results(day, tmp_path):
    made = []

    def endless():
        while True:
            made.append(f"day-{len(made)}")
            yield made[-1], day

    def stop(row):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        flightrec.recover_many(endless(), tmp_path, workers=1, callback=stop)
    assert len(made) <= 2
    assert pq.read_table(tmp_path / "results.parquet")["status"].to_pylist() == ["optimal"]


def test_workers_share_the_cores_and_end_with_the_batch(monkeypatch):
    monkeypatch.setattr("loky.cpu_count", lambda: 8)
    with local_workers(None, None, jobs=2) as workers:
        assert workers.threads == 4
        assert workers.submit(os.getenv, "OMP_NUM_THREADS").result() == "4"
        worker = workers.submit(os.getpid).result()
    assert not psutil.pid_exists(worker)


def test_bad_options_are_refused_before_anything_is_written(day, tmp_path):
    with pytest.raises(flightrec.InputError) as caught:
        flightrec.recover_many([day], tmp_path / "out", workers=0, gap=float("nan"), time_limit=-1)
    assert [fault.value for fault in caught.value.faults] == ["0", "-1", "nan"]
    assert not (tmp_path / "out").exists()
