import csv

import pytest

import flightrec
from flightrec.batch.jobs import list_jobs
from flightrec.batch.task import CREW_COLUMNS
from tests.properties.crew_days import a_deadhead


@pytest.fixture(scope="module")
def crewed():
    return a_deadhead()[0]


def test_a_sweep_takes_each_flying_crew_off_in_turn(crewed):
    assert list(flightrec.what_if(crewed, sick="all")) == ["base", "sick-C1"]
    sweep = flightrec.what_if(crewed, sick=["r1"], minutes=90)
    start = crewed._day.start
    assert sweep["sick-R1-90"]._day.crews.by_name["R1"].outages == [(start, start + 90)]


def test_only_a_crew_of_the_scenario_can_fall_sick(crewed, day):
    with pytest.raises(flightrec.InputError, match="is no crew of this scenario"):
        flightrec.what_if(crewed, sick="C9")
    with pytest.raises(flightrec.InputError, match="the scenario has none"):
        flightrec.what_if(day, sick="all")


def test_the_fingerprint_sees_each_crew_table_and_setting(crewed):
    changes = [
        {},
        {"pairings": crewed.pairings.slice(1)},
        {"crews": crewed.crews.slice(1)},
        {"duty_limits": None},
        {"crew": {"rest": 601}},
        {"costs": {"deadhead": 1}},
    ]
    jobs = list_jobs([crewed.replace(**change) for change in changes], {}, {})
    assert len({job.fingerprint for job in jobs}) == len(changes)


def test_a_crew_plan_is_stored_counted_and_solved_again_if_it_is_lost(crewed, day, tmp_path):
    def run():
        rows = []
        flightrec.recover_many({"crewed": crewed, "plain": day}, tmp_path, workers=1, threads=1, callback=rows.append)
        return {row["scenario"]: row for row in rows}

    rows = run()
    assert [rows["crewed"][column] for column in CREW_COLUMNS] == [1, 2, 1, 0, 0]
    assert {rows["plain"][column] for column in CREW_COLUMNS} == {None}
    stored = tmp_path / "plans" / "crewed" / "crew_plan.csv"
    assert len(list(csv.DictReader(stored.read_text(encoding="utf-8-sig").splitlines()))) == 4
    assert run()["crewed"] == rows["crewed"] | {"reused": True}
    stored.unlink()
    assert {name: row["reused"] for name, row in run().items()} == {"crewed": False, "plain": True}
    assert stored.is_file()
