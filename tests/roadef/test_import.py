"""How each of the challenge's rules comes out in a scenario."""

from datetime import UTC, datetime

import pytest
from typer.testing import CliRunner

from flightrec import InputError, read_scenario
from flightrec.cli.main import app
from flightrec.formats.datasets.roadef import read_roadef
from flightrec.scenario.day import unix_minute
from tests.roadef.instances import DENSE_JET, FILES, JET, PROP, with_maintenance, write_instance

both_imports = pytest.mark.parametrize("passengers", [False, True])


def at(day, hour, minute=0):
    return unix_minute(datetime(2006, 1, day, hour, minute, tzinfo=UTC))


@pytest.fixture
def read(tmp_path):
    def read(passengers=True, **files):
        return read_roadef(write_instance(tmp_path / "source", **files), passengers=passengers, max_delay=2880)

    return read


def barred(scenario, tail):
    return {rule.flight or rule.destination for rule in scenario._day.restrictions if rule.tail == tail}


@pytest.mark.parametrize(
    ("flags", "max_delay"),
    [([], 360), (["--passengers"], 2880), (["--passengers", "--max-delay", "360"], 360), (["--max-delay", "5"], 5)],
)
def test_the_command_writes_what_is_read(tmp_path, flags, max_delay):
    source = write_instance(tmp_path / "source")
    outcome = CliRunner().invoke(app, ["import", "roadef", str(source), "--out", str(tmp_path / "out"), *flags])
    assert (outcome.exit_code, "Warning" in outcome.output) == (0, False)
    expected = read_roadef(source, passengers="--passengers" in flags, max_delay=max_delay)
    assert read_scenario(tmp_path / "out") == expected


def test_aircraft_and_their_prices(read):
    day = read(config=[*FILES["config"][:-1], "2 3 5"])._day
    jet = day.aircraft["J#1"]
    assert (jet.type, jet.base_type, jet.cabin_seats, jet.hourly_cost) == ("J 2/10/90", "J", (2, 10, 90), 2000)
    assert day.fliers["K"] == ["J 0/0/120", "J 2/10/90", "K"]
    costs = day.settings.costs
    assert (costs.imbalance, costs.base_type_imbalance, costs.family_imbalance) == (5000, 20_000, 75_000)
    assert (costs.delay, costs.cancel, costs.swap, costs.type_change, costs.ferry, costs.rebooking) == (0,) * 6
    assert (len(day.ferry_routes), day.ferry_routes["FAR", "AAA"]) == (8, (360, 0, "I"))
    assert day.passengers.compensation[:3] == [(0, 121, 30), (0, 301, 150), (120, 181, 30)]


def test_needs_become_end_airports(read):
    scenario = read(position=["AAA J 2/10/90 1 K 0/5/40 1 #", "FAR J 0/0/120 1 #", "CCC P 0/0/30 1 #"])
    assert ([plane.end_airport for plane in scenario._day.aircraft.values()], scenario.warnings) == (
        ["AAA", "FAR", "AAA", "CCC"],
        (),
    )
    assert "position.csv does not ask for just the fleet" in read(position=["AAA J 2/10/90 2 #"]).warnings[0]


def test_bookings(read):
    day = read()._day
    terms = {name: (b.delay_cost, b.cancel_cost, b.max_delay) for name, b in day.passengers.bookings.items()}
    unlimited = at(10, 6) - at(7, 8)
    assert terms["1"] == (0.5, 600 + 100.5 + 400, unlimited)  # under way, so at the return rate
    assert terms["2"] == (0.75, 300 + 200 + 600, 36 * 60)
    assert terms["3"] == (0.5, 600 + 50 + 250, unlimited)
    assert terms["4"] == (0.25, 100 + 80 + 400, 18 * 60)
    assert day.passengers.ground["10-20060107"] == ("AAA", "BBB", at(7, 16, 30), at(7, 17, 30))


@both_imports
def test_altered_flights_are_fixed(tmp_path, passengers):
    source = write_instance(tmp_path, alt_flights=["1 07/01/06 130", "6 07/01/06 0", "8 08/01/06 400"])
    day = read_roadef(source, passengers=passengers, max_delay=200)._day
    assert day.locks == {
        "1-20060107": ("J#1", at(7, 10, 10)),
        "6-20060107": ("K#1", at(7, 14)),
        "8-20060108": ("P#1", at(8, 21, 40)),
    }
    assert day.flights["8-20060108"].max_delay == 400


@both_imports
def test_a_through_leg_is_lost_with_its_first(read, passengers):
    flights = read(passengers, alt_flights=["2 08/01/06 -1"])._day.flights
    assert (flights["3-20060107"].must_cancel, flights["3-20060108"].must_cancel) == (False, True)


@both_imports
def test_a_through_leg_takes_the_transit_time_of_its_aircraft(read, passengers):
    scenario = read(passengers)
    turns = [row for row in scenario.turns.to_pylist() if row["flight"] == "3-20060107"]
    assert {(row["type"][0], row["minutes"]) for row in turns} == {("J", 20)}
    assert [rule.type for rule in scenario._day.restrictions if rule.flight == "3-20060107"] == ["K"]  # 50 in 30


def test_a_model_with_two_turns_is_two_types_in_the_plain_import(read):
    scenario = read(False, aircraft=[JET, DENSE_JET.replace(" 40 ", " 55 "), *FILES["aircraft"][2:]])
    turns = {row["type"]: row["minutes"] for row in scenario.turns.to_pylist() if not row["flight"]}
    assert [turns[plane.type] for plane in scenario._day.aircraft.values()] == [40, 55, 30, 20]
    assert (scenario.settings.costs.imbalance, scenario.settings.costs.base_type_imbalance) == (0, 20_000)


@both_imports
def test_an_outage_goes_by_date(read, passengers):
    within_a_day = read(passengers, alt_aircraft=["P#1 08/01/06 17:00 08/01/06 18:00"])
    assert within_a_day._day.aircraft["P#1"].outages == [(at(8, 0), at(9, 0))]
    assert barred(within_a_day, "P#1") == {"8-20060108", "9-20060108"}
    overnight = read(passengers, alt_aircraft=["P#1 07/01/06 17:00 08/01/06 06:00"])
    assert barred(overnight, "P#1") == {"9-20060107"}
    assert overnight._day.flights["8-20060107"].max_delay == 15 * 60 - 1


@both_imports
def test_maintenance_counts_past_flying_and_goes_by_date(read, passengers):
    day = read(passengers, aircraft=with_maintenance(JET, "AAA-08/01/06-01:00-08/01/06-07:00-300"))._day
    assert day.aircraft["J#1"].maintenance[0][:5] == ("AAA", at(8, 1), at(8, 7), 360, 240)
    delays = [day.flights[name].max_delay for name in ("6-20060107", "6-20060108", "8-20060107")]
    assert delays == [17 * 60 - 1, 2880, 2880]


def test_a_first_flight_counts_against_the_allowance_even_after_the_maintenance(read):
    scenario = read(aircraft=with_maintenance(DENSE_JET, "AAA-07/01/06-22:00-08/01/06-04:00-100"))
    assert barred(scenario, "J#2") == {"CCC", "FAR"}
    assert scenario._day.flights["7-20060107"].max_delay == 10 * 60 - 1


def test_the_plain_import_has_ferries_only_to_reach_a_maintenance(read):
    aircraft = with_maintenance(PROP, "AAA-08/01/06-06:00-08/01/06-09:00-900")
    assert read(False, aircraft=aircraft).settings.ferry_routes == "off"
    routes = read(False, aircraft=aircraft, alt_flights=["8 07/01/06 -1"])._day.ferry_routes
    assert routes == {("BBB", "AAA"): (60, 300, None), ("CCC", "BBB"): (70, 600, None)}  # direct is out of its range


@both_imports
def test_an_hour_is_under_the_last_cut_that_holds_at_its_start(read, passengers):
    cuts = ["BBB 07/01/06 11:30 07/01/06 15:10 0 9", "BBB 07/01/06 13:00 07/01/06 14:00 5 1"]
    slots = read(passengers, alt_airports=cuts)._day.slots

    def limits(kind):
        own = [slot for slot in slots if (slot.kind, slot.airport) == (kind, "BBB")]
        assert all(slot.start % 60 == 0 and slot.end == slot.start + 60 for slot in own)
        return [min(slot.limit for slot in own if slot.start == at(7, hour)) for hour in range(11, 17)]

    assert (limits("departure_limit"), limits("arrival_limit")) == ([2, 0, 5, 0, 0, 2], [2, 9, 1, 9, 9, 2])


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"itineraries": ["1 A 10 1 77 07/01/06 E"]}, 'itineraries.csv, row 1: "77 07/01/06" is not listed'),
        ({"itineraries": ["1 A 10 1 1 07/01/06 Y"]}, "itineraries.csv, row 1: .* is not in the challenge's format"),
        ({"itineraries": ["1 A 10 1 6 07/01/06 E"] * 2}, 'itineraries.csv, row 2: "1" is listed twice'),
        ({"alt_flights": ["10 07/01/06 -1"]}, "is a ground shuttle"),
        ({"alt_flights": ["77 07/01/06 -1"]}, 'alt_flights.csv, row 1: "77 07/01/06" is not listed'),
        ({"alt_aircraft": ["Z#1 07/01/06 10:00 08/01/06 10:00"]}, 'alt_aircraft.csv, row 1: "Z#1" is not listed'),
        ({"config": [FILES["config"][0], "E D 1", *FILES["config"][2:]]}, "config.csv gives no cost for"),
    ],
)
def test_a_bad_instance(read, files, words):
    with pytest.raises(InputError, match=words):
        read(**files)
