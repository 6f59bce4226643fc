"""The bound on flights and passengers together: never above the optimum, and tight where a day is simple."""

from functools import partial
from math import inf

import pytest
from hypothesis import given

import flightrec
from flightrec.plan.checker import check_plan
from flightrec.solver import Limits
from flightrec.solver.joint.bound.relaxation import JointRelaxation
from flightrec.solver.runs.passenger_bound import can_tighten, tighten
from flightrec.solver.support.clock import Clock
from flightrec.testing import scenarios
from tests.properties.brute_force_passengers import PassengerForce
from tests.properties.examples import effort
from tests.properties.test_optimum import rounding
from tests.properties.test_passengers import SMALL, SOLVABLE_DAYS
from tests.solver.stages import after_aircraft_first
from tests.solver.test_exact import day, late_feeder
from tests.solver.tuning import tuned


def tightened(scenario, limits, gap=1e-4, threads=1, **tuning):
    def stage(incumbent):
        if can_tighten(incumbent):
            tighten(incumbent, limits)

    return after_aircraft_first(scenario, stage, tuned(bounding=tuning), gap=gap, threads=threads)


def assert_true_bound(scenario, **tuning):
    best = PassengerForce(scenario).optimum().cost
    incumbent = tightened(scenario, Limits(iterations=60), gap=0, **tuning)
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


@effort(0.5)
@given(SOLVABLE_DAYS)
def test_the_bound_is_true_where_the_dive_begins_before_the_root_has_settled(scenario):
    assert_true_bound(scenario, dive_from=-1, dive_error=inf)


def assert_tight(scenario, cost):
    incumbent = tightened(scenario, Limits())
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
    one, two = (tightened(scenario, Limits(iterations=220), threads=threads) for threads in (1, 2))
    assert (one.cost, one.bound) == (two.cost, two.bound)
    assert 0.85 * one.cost < one.bound <= one.cost * (1 + 1e-9) < after_aircraft_first(scenario).cost


def test_damping_gives_a_bound_where_slots_are_scarce():
    scenario = flightrec.generate_scenario(150, passengers=True).replace(turn=40)
    hub = max(scenario._day.clocks, key=scenario.flights["origin"].to_pylist().count)
    scenario = scenario.disrupt("movement_limit", hub, value=9, end="2099-01-01")
    limits = Limits(iterations=40)
    damped = tightened(scenario, limits)
    undamped = tightened(scenario, limits, first_damping=1, most_damping=1)
    assert undamped.bound < 0.1 * damped.cost < damped.bound


class SteppedClock(Clock):
    """Only the test moves it."""

    left = 100.0

    def remaining(self):
        return self.left


@pytest.mark.parametrize(("iterations", "dives"), [(700, True), (100, False)])
def test_a_dive_is_begun_only_with_time_to_end_it(iterations, dives, monkeypatch):
    clock = SteppedClock()
    iterate = JointRelaxation.iterate

    def timed(relaxation):
        iterate(relaxation)
        clock.left -= 100 / iterations

    monkeypatch.setattr(JointRelaxation, "iterate", timed)
    scenario = flightrec.generate_scenario(60, seed=1, passengers=True)
    incumbent = after_aircraft_first(scenario, partial(tighten, limits=Limits()), gap=1e-4, clock=clock)
    assert (incumbent.cost < after_aircraft_first(scenario).cost) == dives
    assert clock.left > 30  # for annealing


@pytest.mark.parametrize("limit", ["most_copies", "most_bookings"])
def test_too_large_a_day_is_left_alone(limit):
    assert can_tighten(after_aircraft_first(late_feeder()))
    assert not can_tighten(after_aircraft_first(late_feeder(), parameters=tuned(bounding={limit: 0})))
