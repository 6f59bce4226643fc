"""A2 has 60 minutes on the ground for a turn of 40, which a quarter of the time takes 100."""

import pytest

import flightrec
from tests.plan.shuttle import CANCELLED, at, disrupted, plan, shuttle
from tests.simulation.spreads import use_spread

ONLY_A = {"B1": CANCELLED, "B2": CANCELLED}


@pytest.fixture(autouse=True)
def spread(monkeypatch):
    use_spread(monkeypatch, 0, 0, 0, 60)


def risk(scenario, *further_rows, **edits):
    return flightrec.check(scenario.replace(robust=True), plan(*further_rows, **ONLY_A | edits)).costs["risk"]


def test_risk_is_no_cost_unless_it_is_asked_for():
    assert "risk" not in flightrec.check(shuttle(), plan()).costs


def test_a_connection_costs_its_expected_slip_at_its_flights_price():
    assert risk(shuttle()) == 10 * 40 / 4
    assert risk(shuttle({"A2": {"delay_cost": 3}})) == 3 * 40 / 4
    assert risk(shuttle(), A2="11:40") == 0
    assert risk(shuttle(), A2="11:38") == 10  # half a minute rounds up


def test_a_trusted_connection_is_priced_too():
    assert risk(shuttle(turn=80)) == 10 * (20 + 60 / 4)


def test_the_flight_that_is_planned_next_adds_what_its_spare_time_does_not_absorb():
    third = {"flight": "A3", "origin": "ORD", "destination": "DEN", "tail": "N1", "arrival": at("16:00")}
    flights = [*shuttle().flights.to_pylist(), third | {"departure": at("14:00")}]
    cancelled = {"flight": "A3"} | CANCELLED
    assert risk(shuttle().replace(flights=flights), cancelled) == 10 * (40 + 20) / 4


def test_a_closure_that_a_slip_would_run_into_adds_its_length():
    assert risk(shuttle(disruptions=[disrupted("closure", "ORD", "13:40", "15:00")])) == 10 * (40 + 80) / 4
    assert risk(shuttle(disruptions=[disrupted("closure", "ORD", "13:41", "15:00")])) == 10 * 40 / 4
    assert risk(shuttle(disruptions=[disrupted("closure", "DEN", "11:30")])) == 10 * (40 + 240) / 4
