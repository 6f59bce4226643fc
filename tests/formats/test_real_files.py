from pathlib import Path

import pytest

from flightrec import read_scenario
from flightrec.formats.datasets.roadef import read_roadef
from flightrec.formats.datasets.sabre import read_sabre

SHARED = Path(__file__).parents[3] / "shared"
pytestmark = pytest.mark.skipif(not (SHARED / "data").is_dir(), reason="needs the public data sets")


def test_huawei_workbooks():
    alone, folder = (read_scenario(SHARED / "data/huawei2017c" / name) for name in ("Schedules.xlsx", ""))
    assert alone.flights == folder.flights
    assert (alone.flights.num_rows, folder.aircraft.num_rows, len(folder._day.fliers)) == (749, 151, 9)
    assert folder._day.closures == {"OVS": [(1461348000 // 60, 1461358800 // 60)]}
    for name, flight in read_scenario(SHARED / "scenarios/huawei-q1")._day.flights.items():
        read = alone._day.flights[name]
        assert (read.departure, read.block, read.tail, read.type) == (flight.departure, flight.block, flight.tail, "9")


def test_tunisair_export():
    day = read_scenario(SHARED / "data/tunisair/schedule.csv")._day
    first = day.flights["TU 0700-DJE-20160504"]
    assert (len(day.open), first.block, first.tail, first.type) == (9333, 50, "TU 32AIMF", "32A")


@pytest.mark.parametrize("number", [1, 2])
def test_sabre(number):
    assert read_sabre(SHARED / f"data/sabre2016/Scn{number}") == read_scenario(SHARED / f"scenarios/sabre-{number}")


@pytest.mark.parametrize(("name", "flights", "aircraft"), [("A01", 464, 81), ("A05", 928, 81), ("B01", 2556, 251)])
def test_roadef(name, flights, aircraft):
    scenario = read_roadef(SHARED / "data/roadef2009" / name)
    assert (scenario.flights.num_rows, scenario.aircraft.num_rows, scenario.warnings) == (flights, aircraft, ())
