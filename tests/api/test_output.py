import csv
import json
import pickle
import zipfile

import pytest

import flightrec
from flightrec import InputError
from tests.plan.shuttle import at, disrupted, plan, shuttle

CLOSED = [disrupted("closure", "DEN", "10:30", "11:30")]


@pytest.fixture(scope="module")
def result():
    names = {"A1": {"flight": "=1+1"}, "B1": {"flight": "0012"}, "B2": {"flight": "北京 7"}}
    return flightrec.recover(
        shuttle(names, disruptions=CLOSED, timezone="local", turns=[{"flight": "北京 7", "minutes": 70}])
    )


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("format", ["csv", "parquet", "xlsx"])
def test_each_format_checks_at_the_results_cost(result, tmp_path, format):
    result.write(tmp_path, format=format)
    verdict = flightrec.check(result.scenario, tmp_path / f"plan.{format}", turns=tmp_path / "turns.csv")
    assert (verdict.valid, verdict.cost) == (True, 300)
    assert sorted(json.loads((tmp_path / "summary.json").read_text())["files"]) == sorted(contents(tmp_path))


def test_times_are_on_each_airports_clock_with_an_offset(result, tmp_path):
    result.write(tmp_path, report=False)
    with (tmp_path / "plan.csv").open(encoding="utf-8") as file:
        row = next(row for row in csv.DictReader(file) if row["flight"] == "A2")
    assert (row["departure"], row["arrival"]) == ("2026-03-02T04:30:00-07:00", "2026-03-02T07:30:00-06:00")


def test_no_name_becomes_a_formula(result, tmp_path):
    result.write(tmp_path, format="xlsx")
    assert "\n'=1+1," in (tmp_path / "plan.csv").read_text(encoding="utf-8")
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as book:
        assert b"<t>=1+1</t>" in book.read("xl/sharedStrings.xml")
        assert not any(b"<f>" in book.read(name) for name in book.namelist())


def test_summary(result):
    summary = result.summary()
    assert (summary["format"], summary["status"], summary["cost"], summary["saving"]) == (1, "optimal", 300, 0)
    assert summary["on_time_rate"] == 0.75
    counted = {name: count for name, count in summary["counts"].items() if count}
    expected = {"flights": 4, "aircraft": 2, "flown": 4, "on_time": 3, "delayed": 1, "delay_minutes": 30, "at_risk": 1}
    assert counted == expected
    assert pickle.loads(pickle.dumps(result)).summary() == summary


def test_missed_maintenance_comes_first_among_the_warnings():
    summary = flightrec.recover(
        shuttle(disruptions=[disrupted("maintenance", "N1", "07:00", "08:00", airport="MSP")])
    ).summary()
    stay = {"tail": "N1", "airport": "MSP", "start": at("07:00").isoformat(), "end": at("08:00").isoformat()}
    assert summary["missed_maintenance"] == [stay]
    assert summary["warnings"][0].startswith("MISSED MAINTENANCE: N1")


def test_a_failed_write_leaves_the_earlier_result_whole(result, tmp_path, monkeypatch):
    flightrec.recover(shuttle()).write(tmp_path)
    before = contents(tmp_path)

    def full_disk(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("flightrec.report.page.render_page", full_disk)
    with pytest.raises(InputError, match="No space left"):
        result.write(tmp_path)
    assert contents(tmp_path) == before


def test_only_an_earlier_results_own_files_are_removed(tmp_path):
    for name in ("notes.txt", "plan.parquet"):
        (tmp_path / name).write_text("mine")
    flightrec.recover(shuttle(announced=plan())).write(tmp_path, format="xlsx")
    assert {"plan.xlsx", "report.html", "changes.csv"} <= contents(tmp_path).keys()
    flightrec.recover(shuttle()).write(tmp_path, report=False)
    assert not {"plan.xlsx", "report.html", "changes.csv"} & contents(tmp_path).keys()
    assert contents(tmp_path)["notes.txt"] == contents(tmp_path)["plan.parquet"] == b"mine"


def test_a_scenarios_folder_a_newer_result_and_an_unknown_format_are_refused(result, tmp_path):
    flightrec.write_scenario(result.scenario, tmp_path / "day")
    with pytest.raises(InputError, match="holds a scenario"):
        result.write(tmp_path / "day")
    with pytest.raises(InputError, match="not a plan format"):
        result.write(tmp_path, format="pdf")
    (tmp_path / "summary.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match="format 2"):
        result.write(tmp_path)
