"""`flightrec export roadef`, on a plan that is written out here."""

from datetime import UTC, datetime

import pytest
from typer.testing import CliRunner

from flightrec.cli.main import app
from flightrec.formats.datasets.roadef import read_roadef
from flightrec.scenario.day import unix_minute
from flightrec.scenario.schema import PASSENGER_PLAN, PLAN
from tests.roadef.instances import PROP, with_maintenance, write_instance
from tests.roadef.random_plans import table_of, write_plans

TRIPS = {
    "4": [("6-20060107", "E"), ("10-20060107", None)],
    "3": [("11-20060107", None)],
    "6": [("ferry 1", "E")],
    "2": [("4-20060107", "E")],
    "9": [("1-20060107", "E")],
}


def at(day, hour):
    return unix_minute(datetime(2006, 1, day, hour, tzinfo=UTC))


@pytest.fixture
def export(tmp_path):
    day = read_roadef(write_instance(tmp_path / "source"), passengers=True)._day
    flown = [
        {"flight": "6-20060107", "status": "flown", "tail": "K#1", "departure": at(7, 14)},
        {"flight": "4-20060107", "status": "flown", "tail": "J#2", "departure": at(8, 20)},
    ]
    ferry = {"status": "ferry", "tail": "P#1"}
    ferries = [
        ferry | {"flight": "ferry 1", "origin": "CCC", "destination": "BBB", "departure": at(7, 23)},
        ferry | {"flight": "ferry 2", "origin": "BBB", "destination": "AAA", "departure": at(8, 9)},
    ]
    cancelled = [{"flight": n, "status": "cancelled"} for n in day.open if n not in ("6-20060107", "4-20060107")]
    groups = [
        {"itinerary": name, "group": 1, "passengers": booking.size, "flight": flight, "cabin": cabin}
        | {"status": "rebooked" if flight else "stranded"}
        for name, booking in day.passengers.bookings.items()
        for flight, cabin in TRIPS.get(name, [(None, None)])
    ]
    write_plans(tmp_path / "result", table_of([*flown, *ferries, *cancelled], PLAN), table_of(groups, PASSENGER_PLAN))

    def export(**files):
        source = write_instance(tmp_path / "source", **files)
        arguments = ["export", "roadef", tmp_path / "result", "--source", source, "--out", tmp_path / "out"]
        return CliRunner().invoke(app, list(map(str, arguments)))

    return export


def test_the_rotations(export, tmp_path):
    assert export().exit_code == 0
    lines = (tmp_path / "out/sol_rotations.csv").read_text().splitlines()
    assert lines[:4] == [
        "1 AAA BBB 08:00 09:00 0 07/01/06 J#1",
        "2 BBB CCC 12:00 13:10 0 07/01/06 cancelled",
        "3 CCC AAA 13:40 15:40 2 07/01/06 cancelled",
        "4 AAA FAR 20:00+1 02:00+2 0 07/01/06 J#2",
    ]
    assert lines[32:] == [
        "11 BBB AAA 21:00 22:00 0 09/01/06 TranspCom#1",
        "12 CCC BBB 23:00 00:10+1 0 07/01/06 P#1",
        "13 BBB AAA 09:00 10:00 0 08/01/06 P#1",
        "#",
    ]


def test_the_itineraries(export, tmp_path):
    assert export().exit_code == 0
    assert (tmp_path / "out/sol_itineraries.csv").read_text().splitlines() == [
        "5 A 90.0 2 cancelled",
        "8 R 300.0 2 cancelled",
        "1 A 100.5 4 1 07/01/06 E cancelled",
        "2 A 200.0 6 4 07/01/06 E",
        "3 R 50.0 5 11 07/01/06 B",
        "4 A 80.0 3 6 07/01/06 E 10 07/01/06 E",
        "6 A 60.0 7 12 07/01/06 E",
        "7 A 70.0 2 1 07/01/06 E cancelled",
        "9 A 40.0 9 1 07/01/06 E",
        "#",
    ]


@pytest.mark.parametrize(
    ("files", "removed", "words"),
    [
        ({}, "passenger_plan.csv", "Import the instance with --passengers"),
        ({}, "plan.csv", "holds no plan.csv"),
        ({"alt_flights": ["6 07/01/06 -1"]}, None, "Give --source the instance that was solved"),
        ({"itineraries": ["77 A 10 1 6 07/01/06 E"]}, None, "Give --source the instance that was solved"),
        (
            {"aircraft": with_maintenance(PROP, "CCC-09/01/06-10:00-09/01/06-12:00-900")},
            None,
            "misses the maintenance of P#1 at CCC",
        ),
    ],
)
def test_what_cannot_be_exported(export, tmp_path, files, removed, words):
    if removed:
        (tmp_path / "result" / removed).unlink()
    outcome = export(**files)
    assert (outcome.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert words in outcome.output
