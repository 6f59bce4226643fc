"""The importers, on small invented files in each format."""

import pytest
from typer.testing import CliRunner

from flightrec import read_scenario
from flightrec.cli.main import app

ROADEF = {
    "config": "07/01/06 06:00 08/01/06 04:00\nE D 0.1 B D 1\nE D 200 B D 900\nE D 600 B D 2700\n"
    "B E D 1\n20000 5000 1000\n1 1 1",
    "aircraft": "J#1 J Jets 0/10/90 300 1 40 20 AAA BBB-07/01/06-20:00-07/01/06-23:00-99\n"
    "K#1 K Jets 0/0/80 200 1 30 15 BBB NULL\nTranspCom#1 TranspCom TranspCom -1/-1/-1 120 0 10 10 AAA NULL",
    "airports": "AAA 0 0 00:00 05:00 2 3 05:00 00:00\nBBB 1 1 00:00 00:00",
    "dist": "AAA BBB 60 D\nBBB AAA 60 D",
    "flights": "1 AAA BBB 08:00 09:00 0\n2 BBB AAA 23:30 00:30+1 1\n3 AAA BBB 08:00 08:30 0",
    "rotations": "1 07/01/06 J#1\n2 07/01/06 J#1\n3 07/01/06 TranspCom#1",
    "itineraries": "1 A 99 10 1 07/01/06 E 2 07/01/06 E\n2 R 99 2 1 07/01/06 B\n3 A 9 5 3 07/01/06 E",
    "position": "BBB J 0/10/90 1 K 0/0/80 1 #",
    "alt_flights": "1 07/01/06 25\n2 07/01/06 -1",
    "alt_aircraft": "K#1 07/01/06 06:00 07/01/06 09:00",
    "alt_airports": "AAA 07/01/06 08:00 07/01/06 09:00 5 0",
}
SABRE = {
    "Schedule": "<s xmlns:n='urn:x'><n:flightInfo><n:id>7</n:id><departureTime>1772438400</departureTime>"
    "<arrivalTime>1772442000</arrivalTime><departureAirport>AAA</departureAirport><arrivalAirport>BBB</arrivalAirport>"
    "<tailNumber>T</tailNumber></n:flightInfo></s>",
    "Aircraft": "<a><aircraft><tailNumber>T</tailNumber><startAvailableTime>1772430000</startAvailableTime>"
    "<endAvailableTime>1772460000</endAvailableTime><startAvailableAirport>AAA</startAvailableAirport>"
    "<endAvailableAirport>AAA</endAvailableAirport></aircraft></a>",
    "AirportClosure": "<c><flow><code>BBB</code><startTime>1772442000</startTime>"
    "<endTime>1772445600</endTime></flow></c>",
    "Parameters": "<parameters><turnTime>1800</turnTime><maxDelayTime>7200</maxDelayTime>"
    "<weightFlightDelay>1</weightFlightDelay><weightCancelFlight>2</weightCancelFlight>"
    "<weightFlightSwap>3</weightFlightSwap><weightViolateBalance>4</weightViolateBalance>"
    "<weightViolatePositioning>5</weightViolatePositioning><weightCancelMaintenance>6</weightCancelMaintenance>"
    "</parameters>",
}
BTS = {
    "records": "FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,TAIL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME\n"
    "2026-03-02,UA,1,N1,ORD,DEN,0800,0930\n2026-03-02,UA,1,N2,DEN,ORD,2300,0210\n2026-03-02,UA,2,,ORD,DEN,0900,1030\n"
    "2026-03-03,UA,1,N1,ORD,DEN,0800,0930\n2026-03-02,AA,5,N5,ORD,DEN,0800,0930\n",
    "plane-data": "tailnum,model\nN1,A320\n",
}


@pytest.fixture
def run(tmp_path):
    def run(kind, files, *flags, out="out"):
        (tmp_path / "source").mkdir(exist_ok=True)
        for name, text in files.items():
            path = tmp_path / "source" / f"{name}.{'xml' if kind == 'sabre' else 'csv'}"
            path.write_text(f"{text}\n#\n" if kind == "roadef" else text)
        return CliRunner().invoke(app, ["import", kind, str(tmp_path / "source"), "--out", str(tmp_path / out), *flags])

    return run


def test_roadef(run, tmp_path):
    outcome = run("roadef", ROADEF, "--max-delay", "90")
    for text in (outcome.output, (tmp_path / "out/scenario.toml").read_text()):
        assert "Rebooking is not modelled" in text
    day = read_scenario(tmp_path / "out")._day
    first, second = day.flights.values()
    assert (first.passengers, first.delay_cost, first.cancel_cost, first.held, first.max_delay) == (12, 3, 7400, 25, 90)
    assert (second.block, second.through_from, second.must_cancel) == (60, first, True)
    assert day.fliers == {"J": ["J", "K"], "K": ["J", "K"]}
    jet = day.aircraft["J#1"]
    assert (jet.seats, jet.range, jet.end_airport, jet.available_until) == (100, 300, "BBB", day.end)
    assert (jet.maintenance[0].minutes, day.aircraft["K#1"].outages) == (180, [(day.start, day.start + 18 * 60)])

    def limit(kind, hour):
        slots = [slot for slot in day.slots if (slot.kind, slot.airport) == (f"{kind}_limit", "AAA")]
        return min(slot.limit for slot in slots if slot.start == day.start + (hour - 6) * 60)

    assert [limit("departure", hour) for hour in (7, 8, 9, 24)] == [2, 5, 2, 0]
    assert [limit("arrival", hour) for hour in (7, 8, 9)] == [3, 0, 3]


def test_sabre(run, tmp_path):
    assert run("sabre", SABRE).exit_code == 0
    day = read_scenario(tmp_path / "out")._day
    assert (day.settings.turn, day.settings.max_delay, day.settings.costs.position) == (30, 120, 5)
    assert (day.flights["7"].block, day.closures) == (60, {"BBB": [(day.start + 60, day.start + 120)]})


def test_bts(run, tmp_path):
    assert run("bts", BTS, "--carrier", "ua", "--date", "2026-03-02").exit_code == 0
    flights = read_scenario(tmp_path / "out").flights.to_pylist()
    assert [(f["flight"], f["tail"], f["type"], f"{f['departure']:%d %H:%M}") for f in flights] == [
        ("UA1-ORD", "N1", "A320", "02 14:00"),
        ("UA2-ORD", None, "A320", "02 15:00"),
        ("UA1-DEN", "N2", "unknown", "03 06:00"),
    ]


@pytest.mark.parametrize(
    ("kind", "files", "flags", "words"),
    [
        ("roadef", ROADEF | {"rotations": "1 07/01/06 J#1\n2 07/01/06 Z#1"}, [], 'rotations.csv, row 2: "Z#1"'),
        ("roadef", ROADEF | {"config": "07/01/06"}, [], "config.csv"),
        ("sabre", SABRE | {"Aircraft": "<a>"}, [], "Aircraft.xml: is not XML"),
        ("sabre", SABRE | {"Parameters": "<parameters/>"}, [], "has no <turnTime>"),
        ("sabre", {}, [], "does not exist"),
        ("bts", BTS, [], "--carrier: AA, UA"),
        ("bts", BTS, ["--carrier", "UA", "--date", "2026-04-01"], "2026-03-02 to 2026-03-03"),
    ],
)
def test_a_bad_source(run, tmp_path, kind, files, flags, words):
    outcome = run(kind, files, *flags)
    assert (outcome.exit_code, (tmp_path / "out").exists()) == (2, False)
    assert words in outcome.output


def test_the_source_is_never_overwritten(run, tmp_path):
    assert run("roadef", ROADEF, out="source").exit_code == 2
    assert (tmp_path / "source/flights.csv").read_text().startswith("1 AAA BBB")
