import pytest

import flightrec
from flightrec.testing import assert_route_breaks, assert_valid_plan, assert_valid_route

NOON = "2026-03-02T12:00Z"
FLIGHT = {"flight": "F1", "origin": "A", "destination": "B", "departure": NOON, "arrival": "2026-03-02T13:00Z"}


@pytest.fixture
def scenario():
    return flightrec.Scenario([FLIGHT | {"tail": "T1"}], turn=30, max_delay=20)


def route(minute):
    return {"tail": "T1", "flights": ["F1"], "departures": [f"2026-03-02T12:{minute:02}Z"]}


def plan(minute):
    return [{"flight": "F1", "status": "flown", "tail": "T1", "departure": f"2026-03-02T12:{minute:02}Z"}]


@pytest.mark.parametrize(("assert_valid", "leaving_at"), [(assert_valid_route, route), (assert_valid_plan, plan)])
def test_a_failure_names_the_rule_or_the_cost(scenario, assert_valid, leaving_at):
    assert_valid(scenario, leaving_at(5), cost=50)
    with pytest.raises(AssertionError, match="costs 50, not 0: delay 50"):
        assert_valid(scenario, leaving_at(5), cost=0)
    with pytest.raises(AssertionError, match="not valid:\n  too_late: F1 on T1"):
        assert_valid(scenario, leaving_at(21))


def test_a_route_must_break_the_named_rule_and_no_other(scenario):
    assert_route_breaks(scenario, route(21), "too_late")
    with pytest.raises(AssertionError, match="should break 'too_late' alone, but it is valid"):
        assert_route_breaks(scenario, route(20), "too_late")
    with pytest.raises(AssertionError, match="closure: F1 on T1"):
        assert_route_breaks(scenario.disrupt("closure", "A"), route(21), "too_late")


def test_a_passenger_plan_is_judged_with_its_flights(scenario):
    booked = scenario.replace(itineraries=[{"itinerary": "P", "flight": "F1", "passengers": 3}])
    aboard = {"itinerary": "P", "group": 1, "passengers": 3, "flight": "F1", "status": "booked"}
    assert_valid_plan(booked, plan(5), passenger_plan=[aboard], cost=65)
    assert_valid_plan(booked, plan(5), cost=65)
    with pytest.raises(AssertionError, match="not valid:\n  booking: itinerary P has 2 passengers"):
        assert_valid_plan(booked, plan(5), passenger_plan=[aboard | {"passengers": 2}])
