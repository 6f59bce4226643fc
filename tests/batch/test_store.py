import csv

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import flightrec
from flightrec.batch.jobs import Job
from flightrec.batch.store import RESULTS, Store
from flightrec.batch.task import Outcome

SOLVED = Outcome({"status": "optimal", "cost": 5.0}, {"plan.csv": b"flight\n"})


@pytest.mark.parametrize("name", ["../../up", "a/b", "..", "", "x" * 400, "東京"])
def test_any_name_gets_a_folder_inside_the_results(name, tmp_path):
    row = Store(tmp_path).add(Job(name), SOLVED)
    assert (tmp_path / row["plan"]).resolve().parent == tmp_path / "plans"
    assert (tmp_path / row["plan"] / "plan.csv").read_bytes() == b"flight\n"


def test_a_table_without_the_passengers_columns_still_opens(tmp_path):
    store = Store(tmp_path)
    store.add(Job("day"), SOLVED)
    first_release = store.table(["day"]).select(RESULTS.names[: RESULTS.names.index("fingerprint") + 1])
    pq.write_table(first_release, tmp_path / "results.parquet")
    row = Store(tmp_path).finished(Job("day"))
    assert (row["cost"], row["stranded"]) == (5, None)


def test_a_plan_that_was_replaced_after_the_last_save_is_not_finished(tmp_path):
    old, store = Job("day", fingerprint="old"), Store(tmp_path)
    store.add(old, SOLVED)
    store.save()
    assert Store(tmp_path).finished(old)["cost"] == 5
    store.add(Job("day", fingerprint="new"), SOLVED)
    assert Store(tmp_path).finished(old) is None


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pa.table({"mine": [1]}), "not the table of a batch"),
        (RESULTS.empty_table().replace_schema_metadata({"flightrec_batch_format": "2"}), "newer than 1"),
    ],
)
def test_another_table_is_refused_and_left_alone(table, message, tmp_path):
    pq.write_table(table, tmp_path / "results.parquet")
    with pytest.raises(flightrec.InputError, match=message):
        Store(tmp_path)
    assert pq.read_table(tmp_path / "results.parquet").equals(table)


def test_the_csv_copy_is_safe_and_keeps_in_step(tmp_path):
    def copied():
        with (tmp_path / "results.csv").open(encoding="utf-8") as file:
            return [(row["scenario"], row["cost"], row["error"]) for row in csv.DictReader(file)]

    first = Store(tmp_path)
    first.add(Job("=1+1"), SOLVED)
    first.save()
    (tmp_path / "results.csv").unlink()
    resumed = Store(tmp_path)
    assert copied() == [("'=1+1", "5", "")]
    resumed.add(Job("bad"), Outcome.failed("one\ntwo"))
    resumed.save()
    assert copied() == [("'=1+1", "5", ""), ("bad", "", "one two")]


def test_someones_own_results_csv_is_left_alone(tmp_path, caplog):
    (tmp_path / "results.csv").write_text("mine\n")
    store = Store(tmp_path)
    store.add(Job("day"), SOLVED)
    store.save()
    assert (tmp_path / "results.csv").read_text() == "mine\n"
    assert caplog.text.count("results.csv is not kept up to date") == 1
    assert Store(tmp_path).finished(Job("day"))
