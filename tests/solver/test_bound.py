"""The bound on flights and passengers together: never above the optimum, and tight where a day is simple."""

from contextlib import closing, contextmanager

import pytest
from hypothesis import given

import flightrec
from flightrec.plan.checker import check_plan
from flightrec.solver import Limits
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.joint.incumbent import JointIncumbent
from flightrec.solver.runs.passenger_bound import can_tighten, tighten
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.demand import read_travel
from flightrec.testing import scenarios
from flightrec.turns.lookup import resolve_turns
from tests.properties.brute_force_passengers import PassengerForce
from tests.properties.examples import effort
from tests.properties.test_optimum import rounding
from tests.properties.test_passengers import SMALL, SOLVABLE_DAYS
from tests.solver.test_exact import day, late_feeder
from tests.solver.tuning import tuned


@contextmanager
def aircraft_first(scenario, threads=1, gap=1e-4, **tuning):
    """An incumbent that holds the best plan for aircraft alone, rebooked."""
    plan = flightrec.recover(scenario.replace(passengers={"rebook": False}), threads=1).plan
    instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
    parameters = tuned(bounding=tuning)
    with closing(Workers(threads)) as workers:
        incumbent = JointIncumbent(instance, read_travel(scenario._day), workers, parameters, gap)
        incumbent.offer(plan)
        yield incumbent


def assert_true_bound(scenario, **tuning):
    best = PassengerForce(scenario).optimum().cost
    with aircraft_first(scenario, gap=0, **tuning) as incumbent:
        if can_tighten(incumbent):
            tighten(incumbent, Limits(iterations=60))
        assert incumbent.bound <= best + rounding(best)
        assert check_plan(scenario._day, incumbent.best.plan, incumbent.instance.turns.table).valid


@given(SOLVABLE_DAYS)
def test_the_bound_is_true_beside_every_rule(scenario):
    assert_true_bound(scenario)


@given(scenarios(features=["passengers", "closure"], **SMALL))
def test_the_bound_is_true_under_the_default_rules(scenario):
    assert_true_bound(scenario)


@effort(0.3)
@given(SOLVABLE_DAYS)
def test_the_bound_is_true_with_no_room_for_labels(scenario):
    assert_true_bound(scenario, most_labels=1)


def assert_tight(scenario, cost):
    with aircraft_first(scenario) as incumbent:
        tighten(incumbent, Limits())
        assert incumbent.cost == pytest.approx(cost)
        assert 0.999 * cost <= incumbent.bound <= cost + rounding(cost)


def test_a_hold_is_found_and_proven():
    assert_tight(late_feeder(), 27 * 10 + 17 * (10 + 20))


def test_seats_limit_those_who_are_rebooked():
    flights = [("F A B", 0, 60), ("G A B", 100, 160)]
    scenario = day(flights, [("F", 50, {}), ("G", 70, {})]).disrupt("cancel", "F")
    assert_tight(scenario, 5000 + 10000 + 30 * (100 + 10) + 20 * 1000)


def test_nobody_leaves_a_trip_that_works():
    flights = [("F A B", 0, 60), ("G A B", 20, 80)]
    scenario = day(flights, [("F", 10, {})]).disrupt("delay", "F", value=100)
    assert_tight(scenario, 100 * (10 + 10))
    with_bumping = scenario.replace(passengers={"bump": True})
    assert_tight(with_bumping, 100 * 10 + 10 * (20 + 10))


def test_an_invented_day_gets_a_better_plan_and_a_close_bound_on_any_number_of_threads():
    scenario = flightrec.generate_scenario(60, seed=1, passengers=True)
    results = []
    for threads in (1, 2):
        with aircraft_first(scenario, threads) as incumbent:
            first = incumbent.cost
            tighten(incumbent, Limits(iterations=220))
            results.append((incumbent.cost, incumbent.bound))
    assert results[0] == results[1]
    assert 0.85 * incumbent.cost < incumbent.bound <= incumbent.cost * (1 + 1e-9) < first


@pytest.mark.parametrize("limit", ["most_copies", "most_bookings"])
def test_too_large_a_day_is_left_alone(limit):
    with aircraft_first(late_feeder()) as usual, aircraft_first(late_feeder(), **{limit: 0}) as large:
        assert can_tighten(usual)
        assert not can_tighten(large)
