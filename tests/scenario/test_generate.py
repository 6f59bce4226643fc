import hashlib
from collections import Counter, defaultdict
from itertools import pairwise

import pytest

import flightrec
from flightrec.scenario.additions import ADDED_COLUMNS
from flightrec.scenario.generate_network import block_minutes

NETWORKS = ["hub", "point-to-point"]


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("flights", [1, 2, 7, 50, 801])
def test_it_has_exactly_the_open_flights_asked_for(flights, network):
    for seed in range(3):
        assert len(flightrec.generate_scenario(flights, seed=seed, network=network)._day.open) == flights


def test_the_seed_decides_the_day():
    assert flightrec.generate_scenario(60, seed=1) == flightrec.generate_scenario(60, seed=1)
    assert flightrec.generate_scenario(60, seed=1) != flightrec.generate_scenario(60, seed=2)


@pytest.mark.parametrize("network", NETWORKS)
def test_rotations_chain_and_some_aircraft_are_spare(network):
    scenario = flightrec.generate_scenario(400, network=network)
    rotations = defaultdict(list)
    for flight in scenario.flights.to_pylist():
        rotations[flight["tail"]].append(flight)
    for earlier, later in (pair for legs in rotations.values() for pair in pairwise(legs)):
        assert earlier["destination"] == later["origin"] != later["destination"]
        assert (later["departure"] - earlier["arrival"]).total_seconds() >= 30 * 60
    assert scenario.aircraft.num_rows == len(rotations) + 1
    assert scenario._day.past
    assert all(warning.startswith("IN THE AIR") for warning in scenario.warnings)  # its closure has such flights


def test_only_a_hub_network_sends_every_flight_through_a_hub():
    def share_at_hubs(network):
        flights = flightrec.generate_scenario(800, network=network)._day.open.values()
        return sum(bool({flight.origin, flight.destination} & {"ORD", "DEN"}) for flight in flights) / 800

    assert share_at_hubs("hub") == 1
    assert share_at_hubs("point-to-point") < 0.7


def test_fleets_and_disruptions_grow_with_size_unless_fixed():
    def counts(scenario):
        kinds = Counter(scenario.disruptions["kind"].to_pylist())
        return len(scenario.aircraft["type"].unique()), kinds["closure"], kinds["delay"]

    assert counts(flightrec.generate_scenario(800)) == (4, 1, 10)
    assert counts(flightrec.generate_scenario(3200)) == (16, 4, 40)
    assert counts(flightrec.generate_scenario(3200, hubs=2, fleets=1)) == (1, 1, 40)


def test_block_times_follow_distance_and_wind():
    assert 320 <= block_minutes("JFK", "LAX") <= 390
    assert block_minutes("LAX", "JFK") < block_minutes("JFK", "LAX")
    assert 50 <= block_minutes("ORD", "DTW") <= 80


def test_every_bad_argument_is_named():
    with pytest.raises(flightrec.InputError) as caught:
        flightrec.generate_scenario(0, network="star", hubs=99, fleets=1.5)
    assert [fault.value for fault in caught.value.faults] == ["star", "0", "99", "1.5"]


@pytest.mark.parametrize(
    ("arguments", "digest"),
    [
        ({"flights": 800}, "8df917e650aba297"),
        ({"flights": 300, "seed": 5, "network": "point-to-point"}, "82e338691c37d3d0"),
        ({"flights": 2000, "seed": 1, "hubs": 40}, "8e91583168442376"),
    ],
)
def test_a_seed_gives_the_day_of_the_first_release(arguments, digest):
    scenario = flightrec.generate_scenario(**arguments)
    tables = []
    for name in ("flights", "aircraft", "disruptions"):
        table = getattr(scenario, name)
        assert all(table[column].null_count == len(table) for column in ADDED_COLUMNS[name])
        tables.append(table.drop_columns(list(ADDED_COLUMNS[name])))
    cells = [[list(map(str, row.values())) for row in table.to_pylist()] for table in tables]
    assert hashlib.sha256(repr(cells).encode()).hexdigest()[:16] == digest


def test_bookings_leave_the_rest_of_the_day_as_it_is():
    booked = flightrec.generate_scenario(60, seed=3, passengers=True)
    assert booked == flightrec.generate_scenario(60, seed=3, passengers=True)
    assert booked.replace(itineraries=None, cabins=None) == flightrec.generate_scenario(60, seed=3)


@pytest.mark.parametrize("network", NETWORKS)
def test_bookings_fill_four_seats_in_five_and_a_third_connect(network):
    scenario = flightrec.generate_scenario(400, network=network, passengers=True)
    day = scenario._day
    bookings = day.passengers.bookings.values()
    assert {name: sum(seats) for name, seats in day.passengers.booked_seats.items()} == {
        name: flight.passengers for name, flight in day.flights.items()
    }
    seats = sum(day.aircraft[flight.tail].seats for flight in day.flights.values())
    assert 0.78 < sum(booking.size * len(booking.legs) for booking in bookings) / seats < 0.85
    assert 0.3 < sum(b.size for b in bookings if len(b.legs) > 1) / sum(b.size for b in bookings) < 0.34
    assert day.passengers.cabins == ["business", "economy"]
    assert all(warning.startswith("IN THE AIR") for warning in scenario.warnings)  # its closure has such flights


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("flights", [1, 7, 120])
def test_every_invented_booking_connects_and_has_its_seats(flights, network):
    day = flightrec.generate_scenario(flights, network=network, passengers=True)._day
    for booking in day.passengers.bookings.values():
        for first, second in pairwise(day.flights[leg.flight] for leg in booking.legs):
            assert first.destination == second.origin
            assert second.departure - first.departure - first.block >= day.settings.passengers.connection
    for name, booked in day.passengers.booked_seats.items():
        seats = day.aircraft[day.flights[name].tail].cabin_seats
        assert all(heads <= room for heads, room in zip(booked, seats, strict=True))


def test_invented_bookings_cost_nothing_on_an_undisrupted_day():
    scenario = flightrec.generate_scenario(60, passengers=True).replace(disruptions=None, turn=30)
    result = flightrec.recover(scenario, time_limit=20)
    assert (result.status, result.cost) == ("optimal", 0)
    assert set(result.passenger_plan["status"].to_pylist()) == {"booked"}


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize(("flights", "days"), [(1, 1), (150, 1), (200, 3)])
def test_invented_crews_can_fly_the_undisrupted_schedule_as_planned(flights, days, network):
    scenario = flightrec.generate_scenario(flights, network=network, days=days, crews=True, seed=days)
    assert sorted(scenario.pairings["flight"].to_pylist()) == sorted(scenario.flights["flight"].to_pylist())
    assert any(crew.is_reserve for crew in scenario._day.crews.by_name.values())
    assert all(warning.startswith("IN THE AIR") for warning in scenario.warnings)  # its closure has such flights
    quiet = scenario.replace(disruptions=None, turn=30, trust_schedule=False, start=None)
    plan = [row | {"status": "flown"} for row in quiet.flights.to_pylist()]
    verdict = flightrec.check(quiet, plan, crew_plan=quiet.pairings)
    assert (verdict.violations, verdict.cost) == ((), 0)


def test_crews_and_passengers_change_nothing_else_nor_each_other():
    both = flightrec.generate_scenario(60, crews=True, passengers=True)
    assert both.replace(crews=None, pairings=None) == flightrec.generate_scenario(60, passengers=True)
    assert both.replace(itineraries=None, cabins=None) == flightrec.generate_scenario(60, crews=True)


def test_over_several_days_crews_rest_and_change_aircraft():
    day = flightrec.generate_scenario(300, days=3, crews=True)._day
    assert len(day.open) == 300
    assert 2 * 1440 < max(flight.departure for flight in day.open.values()) - day.start < day.end - day.start
    legs = ([day.flights[leg.flight] for leg in crew.planned] for crew in day.crews.by_name.values())
    gaps = [(b.departure - a.departure - a.block, a.tail != b.tail) for own in legs for a, b in pairwise(own)]
    assert {(gap > 600, changes) for gap, changes in gaps} >= {(True, True), (False, True), (False, False)}
    with pytest.raises(flightrec.InputError, match="from 1 to 14"):
        flightrec.generate_scenario(days=0)
