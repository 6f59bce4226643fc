from pathlib import Path

import pyarrow.parquet as pq
import pytest

import flightrec
from tests.cli.test_commands import run, summary
from tests.plan.hub import HELD, HELD_COST, MISSED_COST, hub


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flightrec.write_scenario(hub(), "day")
    flightrec.rebook(hub(), HELD).write("held", format="xlsx", report=False)


def drop_the_hold():
    path = Path("held/plan.csv")
    path.write_text(path.read_text().replace("11:15", "10:45").replace("13:15", "12:45"))


def test_check_says_which_passenger_plan_it_used():
    assert f"as in {Path('held/passenger_plan.csv')}" in run("check day held/plan.csv").stdout
    assert "as in the sheet passenger_plan of" in run("check day held/plan.xlsx").stdout
    Path("held/passenger_plan.csv").rename("mine.csv")
    assert "as in mine.csv" in run("check day held/plan.csv --passengers mine.csv").stdout
    alone = run("check day held/plan.csv").stdout
    assert f"It costs {HELD_COST:,}" in alone
    assert "rebooked at the least cost" in alone


def test_an_edited_plan_is_pointed_to_rebook_which_mends_it():
    drop_the_hold()
    refused = run("check day held/plan.csv", 1).stdout
    assert "connection: itinerary through" in refused
    assert "`flightrec rebook`" in refused
    assert "Nothing is written" in run("rebook day held/plan.csv").stdout
    assert "160 passengers: 130 as booked, 20 rebooked, 10 stranded" in run("rebook day held/plan.csv --out new").stdout
    assert summary("new")["cost"] == MISSED_COST
    assert f"It costs {MISSED_COST:,}" in run("check new/as-solved new/plan.csv").stdout


def test_solve_takes_a_seed_and_says_what_deciding_together_saved():
    assert "over deciding the aircraft first" in run("solve day --seed 3 --max-iterations 0 --out out").stdout
    assert summary("out")["sequential_cost"] == MISSED_COST


def test_a_batch_counts_passengers_and_solves_again_for_another_seed():
    line = "batch day --workers 1 --max-iterations 0 --out many"
    assert "stranded" in run(line).stdout
    (row,) = pq.read_table("many/results.parquet").to_pylist()
    assert (row["passengers"], row["sequential_cost"]) == (160, MISSED_COST)
    assert flightrec.check(hub(), "many/plans/day/plan.csv", passenger_plan="many/plans/day/passenger_plan.csv").valid
    assert "1 kept" in run(line).stdout
    assert "1 solved" in run(f"{line} --seed 1").stdout


def test_replan_and_explain_take_the_passenger_plan_beside_the_plan():
    assert "passenger_plan.csv" in run("explain day held/plan.csv LATER").stdout
    run("replan day held/plan.csv --start 12:00 --max-iterations 0 --out later")
    assert summary("later")["passengers"]["booked"] == 80
    drop_the_hold()
    for line in ("replan day held/plan.csv --start 12:00 --out later", "explain day held/plan.csv LATER"):
        assert "make a new one with `rebook`" in run(line, 2).stderr


def test_the_master_is_refused_before_the_solve():
    assert "about aircraft" in run("solve day --mps master.mps --out out", 2).stderr
    assert not Path("out").exists()
