"""Notice against brute force, where the plan in force was made without it and so differs from the schedule."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.testing import scenarios
from tests.properties import test_crews, test_optimum
from tests.properties.brute_force_crews import optimum as optimum_with_crews
from tests.properties.brute_force_passengers import PassengerForce
from tests.properties.crew_days import crew_days
from tests.properties.examples import effort, mixtures, valid_plans
from tests.properties.test_coverage import holds_often

BESIDE = ["spare", "outage", "delay", "closure", "families", "no_tail", "long_delays", "movement_limit", "maintenance"]


@st.composite
def with_notice(draw, days, *, announced=True):
    scenario = draw(days)
    changes = {"notice": draw(st.integers(1, 12))}
    if announced:
        changes |= {"announced": draw(valid_plans(scenario)), "costs": {"change": draw(st.sampled_from([0, 7]))}}
    return scenario.replace(**changes)


@pytest.mark.parametrize("always", [[], ["ferries"]])
@effort(0.6)
@given(st.data())
def test_the_optimum_keeps_to_the_plan_in_force(always, data):
    scenario = data.draw(with_notice(mixtures(BESIDE, always=always, most=3, max_flights=4)))
    test_optimum.assert_solved_exactly(scenario, data.draw(st.sampled_from(list(test_optimum.METHODS))))


@effort(0.5)
@given(crew_days("crew_outage", "reserves", beside=["outage", "spare", "ferries"]), st.integers(1, 12))
def test_the_optimum_with_crews(scenario, notice):
    test_crews.assert_solved_exactly(scenario.replace(notice=notice))


def test_it_often_keeps_a_crew_off_a_flight():
    def binds(scenario):
        scenario = scenario.replace(max_swaps=0)
        return optimum_with_crews(scenario).cost > optimum_with_crews(scenario.replace(notice=0)).cost

    assert holds_often(with_notice(crew_days("crew_outage", "reserves", most=0), announced=False), binds)


@effort(0.2)
@given(with_notice(scenarios(features=["passengers", "spare", "outage"], max_flights=3)))
def test_the_optimum_with_passengers(scenario):
    result = flightrec.recover(scenario, gap=0, threads=1)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(PassengerForce(scenario).optimum().cost)
