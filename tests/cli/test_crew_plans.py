"""The crew plan among a result's files, and as `check` and `rebook` find and read it."""

from pathlib import Path

import pyarrow.parquet as pq
import pytest

import flightrec
from tests.cli.test_commands import run, summary
from tests.plan.crews.days import crew_plan, crewed, plan

DAY = crewed(
    "0012 ORD DEN 09:00 11:00 N1 007",
    "B DEN ORD 12:00 14:00 N1 007",
    cells={"R": {"airport": "ORD", "timezone": "UTC"}},
    aircraft=[{"tail": "N1", "seats": 10}],
    itineraries=[{"itinerary": "full", "flight": "B", "passengers": 10}],
    crew={"max_duty": 390},
)
RELIEVED = crew_plan(**{"0012": "007 R*", "B": "R 007*"})
COST = 100 + 2 * 300 + 1000 + 2 * 1000


@pytest.fixture(autouse=True)
def result(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flightrec.write_scenario(DAY, "day")
    result = flightrec.rebook(DAY, plan(DAY), crew_plan=RELIEVED, threads=1)
    result.write("out", format="xlsx", report=False)
    return result


def test_the_crew_plan_is_written_with_its_duties_and_counted():
    assert Path("out/crew_plan.csv").read_text(encoding="utf-8-sig").splitlines()[2] == (
        "007,B,deadhead,N1,DEN,ORD,2026-03-02T12:00:00+00:00,2026-03-02T14:00:00+00:00,"
        "1,2026-03-02T08:15:00+00:00,375,30"
    )
    assert summary("out")["crews"] == {
        "listed": 2,
        "flying": 2,
        "crew_changes": 1,
        "deadheads": 2,
        "reserves_called": 1,
        "out_of_position": 0,
        "tight_duties": 2,
    }


def test_a_result_without_crews_removes_the_stale_files(result):
    result.write("out", format="parquet", report=False)
    assert pq.read_table("out/crew_plan.parquet").num_rows == 4
    flightrec.rebook(DAY.replace(pairings=None, crews=None), plan(DAY)).write("out", report=False)
    assert list(Path("out").glob("crew*")) == []
    assert not {"crews", "reserve"} & {*summary("out"), *summary("out")["costs"]}


def test_check_says_which_crew_plan_it_used():
    assert f"crews are as in {Path('out/crew_plan.csv')}" in run("check day out/plan.csv").stdout
    assert "crews are as in the sheet crew_plan of" in run("check day out/plan.xlsx").stdout
    Path("out/crew_plan.csv").rename("mine.csv")
    assert f"It costs {COST:,}" in run("check day out/plan.csv --crew-plan mine.csv").stdout
    assert "each crew keeps those of its planned legs" in run("check day out/plan.csv", 1).stdout


def test_rebook_keeps_the_crews():
    printed = run("rebook day out/plan.csv --out again --no-report").stdout
    assert "2 of 2 fly; 1 flight with another crew, 2 new deadheads, 1 reserve called" in printed
    assert Path("again/crew_plan.csv").read_bytes() == Path("out/crew_plan.csv").read_bytes()


def test_names_that_a_spreadsheet_changed_are_restored():
    Path("mine.csv").write_text("Crew;Flight;Role\n7;12;\nr;12;Deadhead\nr;b;OPERATE\n7;b;deadhead\n")
    assert flightrec.check(DAY, plan(DAY), crew_plan="mine.csv").cost == COST


def test_what_cannot_be_a_crew_plan_is_refused():
    Path("mine.csv").write_text("crew,flight,role\n007,B,sleeping\n")
    assert (
        'row 2, column role: "sleeping" is not a role' in run("check day out/plan.csv --crew-plan mine.csv", 2).stderr
    )
    with pytest.raises(flightrec.InputError, match="the scenario has no crews"):
        flightrec.check(DAY.replace(pairings=None, crews=None), plan(DAY), crew_plan=RELIEVED)
