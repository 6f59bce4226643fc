import hashlib
from collections import Counter, defaultdict
from itertools import pairwise

import pytest

import flightrec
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
    assert not scenario.warnings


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
    later_columns = ["flight_minutes", "cycles"]
    assert all(scenario.disruptions[column].null_count == len(scenario.disruptions) for column in later_columns)
    tables = (scenario.flights, scenario.aircraft, scenario.disruptions.drop_columns(later_columns))
    cells = [[list(map(str, row.values())) for row in table.to_pylist()] for table in tables]
    assert hashlib.sha256(repr(cells).encode()).hexdigest()[:16] == digest
