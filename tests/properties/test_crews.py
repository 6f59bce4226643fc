"""Crews: the solver and the checker against brute force."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.testing import CREW_FEATURES, assert_valid_plan
from tests.properties.brute_force_crews import optimum
from tests.properties.crew_days import OF_AIRCRAFT, OF_PASSENGERS, WORKED_OUT, a_deadhead, crew_days
from tests.properties.examples import effort
from tests.properties.test_optimum import rounding

GROUPS = 16  # so that a few features of aircraft share each day
ALWAYS_SOLVABLE = [name for name in OF_AIRCRAFT if name not in ("conflicts", "locks", "constraints")]


def assert_valid(scenario, result):
    plans = {"crew_plan": result.crew_plan, "passenger_plan": result.passenger_plan}
    assert_valid_plan(scenario, result.plan, cost=result.cost, **plans)


def assert_bounded(scenario, **limits):
    """Returns the result and the optimum, where there is a plan."""
    best = optimum(scenario)
    if best is None:
        with pytest.raises(flightrec.InputError):
            flightrec.recover(scenario, threads=1, **limits)
        return None
    result = flightrec.recover(scenario, threads=1, **limits)
    assert_valid(scenario, result)
    assert result.lower_bound - rounding(best.cost) <= best.cost <= result.cost + rounding(best.cost)
    if result.status == "optimal":
        assert result.cost - best.cost <= limits["gap"] * abs(result.cost) + rounding(best.cost)
    return result


def assert_solved_exactly(scenario):
    result = assert_bounded(scenario, gap=0)
    assert result is None or result.status == "optimal"


@pytest.mark.parametrize("name", WORKED_OUT)
def test_a_day_that_is_worked_out_is_solved_as_it_says(name):
    scenario, costs = WORKED_OUT[name]()
    result = flightrec.recover(scenario, gap=0, threads=1)
    assert {kind: cost for kind, cost in result.costs.items() if cost} == costs
    assert result.status == "optimal"
    assert_valid(scenario, result)


def test_two_crews_may_stay_on_one_aircraft_through_a_short_connection():
    """As `a_deadhead`, but with 25 minutes between the legs, so that both crews need the aircraft that they came on."""
    scenario, costs = a_deadhead(back=("09:25", "10:25"), second_tail="T2")
    scenario = scenario.replace(costs={"swap": 120})
    assert optimum(scenario).cost == sum(costs.values()) + 120
    assert_solved_exactly(scenario)


@pytest.mark.parametrize("feature", CREW_FEATURES)
@effort(0.2)
@given(data=st.data())
def test_each_feature_of_crews_is_solved_exactly(feature, data):
    assert_solved_exactly(data.draw(crew_days(feature, most=0)))


@effort(1)
@given(crew_days(beside=["spare", "past_flights", "trust_schedule", "long_delays"]))
def test_features_of_crews_together_are_solved_exactly(scenario):
    assert_solved_exactly(scenario)


@given(crew_days(beside=ALWAYS_SOLVABLE), st.sampled_from([1, 2, 4, 10]), st.sampled_from([0, 0.2]))
def test_an_early_stop_gives_a_valid_plan_and_a_true_bound(scenario, iterations, gap):
    assert assert_bounded(scenario, gap=gap, max_iterations=iterations)


@pytest.mark.parametrize("features", [OF_AIRCRAFT[first::GROUPS] for first in range(GROUPS)], ids="+".join)
@effort(0.12)
@given(data=st.data())
def test_crews_beside_each_rule_of_aircraft_get_a_valid_plan_and_a_true_bound(features, data):
    assert_bounded(data.draw(crew_days(*features, most=2)), gap=0)


@effort(0.4)
@given(crew_days("passengers", "deadheads", beside=[*OF_PASSENGERS, "families"], most=1))
def test_crews_beside_passengers_get_a_valid_plan_and_a_true_bound(scenario):
    assert assert_bounded(scenario, gap=0)
