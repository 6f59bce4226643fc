"""Passengers: the checker, `rebook` and the joint solve against brute force."""

from collections import Counter
from math import inf

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.api.check import turns_for
from flightrec.plan.checker import check_plan
from flightrec.solver.parameters import DEFAULTS
from flightrec.solver.rebooking.flow import Flow
from flightrec.testing import EXTRA_FEATURES, FEATURES, assert_valid_plan, scenarios
from tests.properties.brute_force_passengers import PassengerForce
from tests.properties.examples import SOLVABLE, effort, mixtures, valid_plans
from tests.properties.test_optimum import assert_solved_exactly, rounding
from tests.solver.tuning import recover_with, tuned

OF_AIRCRAFT = ["hourly_costs", "wider_balances"]
OF_PASSENGERS = [name for name in EXTRA_FEATURES if name not in OF_AIRCRAFT]
ANY_PLAN = [name for name in FEATURES if name not in ("conflicts", "locks", "constraints")]
SMALL = {"min_flights": 3, "max_flights": 4}


def days(beside, **sizes):
    extra = st.lists(st.sampled_from(EXTRA_FEATURES), max_size=4)
    chosen = st.tuples(extra, st.lists(st.sampled_from(beside), max_size=3))
    return chosen.flatmap(lambda names: scenarios(features=["passengers", *names[0], *names[1]], **sizes))


SOLVABLE_DAYS = days(SOLVABLE, **SMALL)


def assert_rebooked_exactly(scenario, plan):
    force = PassengerForce(scenario)
    best = force.rebook(force.legs_of(plan))
    cost = check_plan(scenario._day, plan, turns_for(scenario)).cost + best.cost
    assert_valid_plan(scenario, plan, passenger_plan=force.as_passenger_plan(best.choices), cost=cost)
    result = flightrec.rebook(scenario, plan, gap=0, threads=1)
    assert result.cost == pytest.approx(cost, abs=rounding(cost))
    assert result.status == "optimal"


def assert_recovered_exactly(scenario):
    best = PassengerForce(scenario).optimum()
    result = flightrec.recover(scenario, gap=0, threads=1)
    assert_valid_plan(scenario, result.plan, passenger_plan=result.passenger_plan, cost=result.cost)
    assert result.cost == pytest.approx(best.cost, abs=rounding(best.cost))
    assert result.status == "optimal"


@pytest.mark.parametrize("feature", OF_AIRCRAFT)
@given(data=st.data())
def test_hourly_costs_and_wider_balances_are_solved_exactly(feature, data):
    assert_solved_exactly(data.draw(mixtures([*FEATURES, *OF_AIRCRAFT], always=[feature], most=3, min_flights=3)))


@effort(2)
@given(days(ANY_PLAN, min_flights=4, max_flights=7), st.data())
def test_any_valid_plan_is_rebooked_exactly(scenario, data):
    assert_rebooked_exactly(scenario, data.draw(valid_plans(scenario)))


@given(days(["families", "closure", "spare"], min_flights=5, max_flights=8))
def test_the_aircraft_first_plan_is_rebooked_exactly(scenario):
    alone = flightrec.recover(scenario.replace(passengers={"rebook": False}), threads=1)
    assert_rebooked_exactly(scenario, alone.plan)


@effort(2)
@given(days(["families", "closure", "spare"], min_flights=5, max_flights=8), st.integers(0, 2), st.data())
def test_listing_trips_finishes_a_rebooking_from_any_prices(scenario, rounds, data):
    def improve_a_little(flow, _):
        answers = iter([0] * 2 * rounds)
        improve(flow, lambda _: next(answers, inf))

    improve = Flow.improve
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Flow, "improve", improve_a_little)
        assert_rebooked_exactly(scenario, data.draw(valid_plans(scenario)))


@effort(2)
@given(days(ANY_PLAN, min_flights=4, max_flights=6), st.data())
def test_the_checker_judges_any_choice_of_trips_as_the_brute_force_does(scenario, data):
    plan = data.draw(valid_plans(scenario))
    force = PassengerForce(scenario)
    legs = force.legs_of(plan)
    allowed, room = force.allowed_choices(force.rides(legs))
    best = force.rebook(legs).choices
    turns = turns_for(scenario)
    flight_cost = check_plan(scenario._day, plan, turns).cost
    for place, (booking, _) in enumerate(best):
        permitted = {choice.legs: choice for choice in allowed[force.bookings.index(booking)]}
        for other in force.choices(booking, force.rides(legs))[:6]:
            choices = [*best[:place], (booking, permitted.get(other.legs, other)), *best[place + 1 :]]
            excess = Counter(each for _, choice in choices for each in choice.takes) - Counter(room)
            verdict = check_plan(scenario._day, plan, turns, force.as_passenger_plan(choices))
            assert verdict.valid == (other.legs in permitted and not excess)
            assert verdict.cost == pytest.approx(flight_cost + sum(choice.cost for _, choice in choices))


@pytest.mark.parametrize("feature", OF_PASSENGERS)
@effort(0.2)
@given(data=st.data())
def test_each_feature_of_passengers_is_recovered_exactly(feature, data):
    beside = data.draw(st.sampled_from([[], ["families"]]))
    assert_recovered_exactly(data.draw(scenarios(features=[feature, *beside], **SMALL)))


@given(SOLVABLE_DAYS)
def test_passengers_are_recovered_exactly_beside_every_rule(scenario):
    assert_recovered_exactly(scenario)


@pytest.mark.parametrize("rule", ["crowded_airport", "flying_limits", "overlapping_maintenance", "hourly_turns"])
@effort(0.3)
@given(data=st.data())
def test_passengers_are_recovered_exactly_where_routes_are_intricate(rule, data):
    assert_recovered_exactly(data.draw(scenarios(features=["passengers", "trust_schedule", rule], **SMALL)))


@pytest.mark.parametrize("parameters", [DEFAULTS, tuned(exact={"most_flights": -1})], ids=["usual", "as_a_large_day"])
@given(scenario=days(ANY_PLAN, **SMALL), iterations=st.sampled_from([1, 2, 10]), gap=st.sampled_from([0, 0.2]))
def test_an_early_stop_gives_a_valid_plan_and_a_true_bound(parameters, scenario, iterations, gap):
    best = PassengerForce(scenario).optimum().cost
    result = recover_with(parameters, scenario, gap, iterations)
    assert_valid_plan(scenario, result.plan, passenger_plan=result.passenger_plan, cost=result.cost)
    assert result.lower_bound - rounding(best) <= best <= result.cost + rounding(best)
