"""The solver against brute force."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.testing import FEATURES, assert_valid_plan, scenarios
from tests.properties.brute_force import optimum
from tests.properties.examples import effort, mixtures
from tests.properties.relaxing import alone
from tests.solver.tuning import as_a_large_day, recover_with, tuned

# The features that tie aircraft together, and so can leave a gap above the linear program.
COUPLING = ["max_swaps", "overlapping_limits", "movement_limit", "constraints", "families", "long_delays", "no_tail"]

BESIDE_LIMITS = [
    *("crowded_airport", "daily_parking_limit", "flying_limits", "overlapping_maintenance", "ferries", "families"),
    *("trust_schedule", "through_flights", "past_flights", "in_the_air", "long_delays", "spare", "outage"),
]

# A tiny scenario would never reach the code that solves large ones, so its thresholds are lowered.
# Each method has its parameters, and what is switched off in the search tree.
NO_HEURISTICS = {"tree.find_plans": lambda *_: None}
METHODS = {
    "usual": (tuned(), {}),
    "branching_alone": (tuned(tree={"most_enumerated": 0}), NO_HEURISTICS),
    "quick_pricing": (tuned(colgen={"small_pricing": 0}), {}),
    "as_a_large_day": (as_a_large_day(), NO_HEURISTICS),
    "enumeration_alone": (tuned(), {"nodes.find_splits": lambda *_: [], **NO_HEURISTICS}),
}


def rounding(cost):
    return 1e-6 + 1e-9 * abs(cost)


def assert_solved_exactly(scenario, method="usual"):
    parameters, switched_off = METHODS[method]
    with pytest.MonkeyPatch.context() as patch:
        for name, value in switched_off.items():
            patch.setattr(f"flightrec.solver.search.{name}", value)
        compare_with_brute_force(scenario, parameters)


def compare_with_brute_force(scenario, parameters):
    best = optimum(scenario)
    if best is None:
        with pytest.raises(flightrec.InputError):
            recover_with(parameters, scenario)
        return
    assert_valid_plan(scenario, best.plan, cost=best.cost)
    result = recover_with(parameters, scenario)
    assert_valid_plan(scenario, result.plan, cost=result.cost)
    assert result.cost == pytest.approx(best.cost, abs=rounding(best.cost))
    assert result.lower_bound <= best.cost + rounding(best.cost)
    assert result.status == "optimal"


@pytest.mark.parametrize("feature", FEATURES)
@effort(0.25)
@given(data=st.data())
def test_each_feature_alone_is_solved_exactly(feature, data):
    assert_solved_exactly(data.draw(scenarios(features=alone(feature), min_flights=3)))


@effort(3)
@given(mixtures(FEATURES, most=8))
def test_features_together_are_solved_exactly(scenario):
    assert_solved_exactly(scenario)


@pytest.mark.parametrize("method", METHODS)
@effort(0.8)
@given(scenario=mixtures(COUPLING, always=["spare"], min_flights=5, max_flights=6))
def test_tied_aircraft_are_solved_exactly(method, scenario):
    assert_solved_exactly(scenario, method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rule", ["parking_limit", "crowded_airport", "flying_limits"])
@effort(0.5)
@given(data=st.data())
def test_parking_and_flying_limits_are_solved_exactly_beside_what_they_touch(method, rule, data):
    # With no plan to prune by, a tiny day with ferries can have very many routes to list.
    beside = [name for name in BESIDE_LIMITS if (name, method) != ("ferries", "enumeration_alone")]
    assert_solved_exactly(data.draw(mixtures(beside, always=[rule], most=4, min_flights=4)), method)


@given(mixtures(always=["conflicts"], most=3))
def test_an_error_is_raised_exactly_when_no_plan_exists(scenario):
    assert_solved_exactly(scenario)


@effort(1.2)
@given(mixtures(min_flights=4), st.integers(1, 4), st.sampled_from([0, 0.2]))
def test_an_early_stop_gives_a_valid_plan_and_a_true_bound(scenario, iterations, gap):
    best = optimum(scenario).cost
    try:
        result = flightrec.recover(scenario, gap=gap, max_iterations=iterations, threads=1)
    except flightrec.InputError as error:
        # Only these rule out cancelling everything. The error must not claim that they conflict.
        assert len(scenario.locks) or len(scenario.constraints)
        assert "stopped before it found a plan" in str(error)
        return
    assert_valid_plan(scenario, result.plan, cost=result.cost)
    assert result.lower_bound - rounding(best) <= best <= result.cost + rounding(best)
    if result.status == "optimal":
        assert result.cost - best <= 1e-4 * result.cost + rounding(best)
