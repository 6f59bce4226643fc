"""The checker of crews against brute force."""

from itertools import islice, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flightrec.api.check import turns_for
from flightrec.plan.checker import check_plan
from flightrec.testing import FEATURES, assert_valid_plan
from tests.properties.brute_force_crews import ROLES, CrewForce, as_crew_plan, optimum, timetable_in
from tests.properties.crew_days import OF_PASSENGERS, crew_days
from tests.properties.examples import effort, valid_plans
from tests.properties.reading_crews import operates

ANY_PLAN = [name for name in FEATURES if name not in ("conflicts", "locks", "constraints")]
OFTEN = ["spare", "past_flights", "statuses", "actual_tail", "trust_schedule", "ferries", "families"] * 4


def chains(crew, airport, timetable):
    """Every list of legs that is unbroken from that airport on, whatever its times."""
    yield ()
    for (place, leg), role in product(enumerate(timetable), ROLES):
        if leg["origin"] == airport:
            for rest in chains(crew, leg["destination"], timetable[place + 1 :]):
                yield ({**leg, "crew": crew.name, "role": role}, *rest)


@effort(2)
@given(crew_days(beside=ANY_PLAN + OFTEN, most=5, max_flights=6), st.data())
def test_the_checker_judges_any_legs_of_a_crew_as_the_brute_force_does(scenario, data):
    plan = data.draw(valid_plans(scenario))
    force, timetable, turns = CrewForce(scenario), timetable_in(plan), turns_for(scenario)
    for crew in force.crews:
        legal = [line.legs for line in force.lines(crew, timetable)]
        for legs in [*legal[:20], *islice(chains(crew, crew.at_start.airport, timetable), 20)]:
            verdict = check_plan(scenario._day, plan, turns, crew_plan=as_crew_plan(legs))
            assert all(violation.crew != crew.name for violation in verdict.violations) == (legs in legal)


@given(crew_days(beside=ANY_PLAN + OFTEN, max_flights=5), st.data())
def test_the_checker_covers_and_costs_any_choice_of_legal_lines_as_the_brute_force_does(scenario, data):
    plan = data.draw(valid_plans(scenario))
    force, timetable, turns = CrewForce(scenario), timetable_in(plan), turns_for(scenario)
    flight_cost = check_plan(scenario._day, plan, turns).cost
    needed = sorted(leg["name"] for leg in timetable if force.needs_a_crew(leg))
    drawn = [data.draw(st.sampled_from(list(force.lines(crew, timetable)))) for crew in force.crews]
    for lines in [drawn, *([crewing] for crewing in force.crewings(timetable))]:
        legs = [leg for line in lines for leg in line.legs]
        verdict = check_plan(scenario._day, plan, turns, crew_plan=as_crew_plan(legs))
        assert verdict.valid == (sorted(leg["name"] for leg in legs if operates(leg)) == needed)
        assert verdict.cost == pytest.approx(flight_cost + sum(line.cost for line in lines))


@effort(0.6)
@given(crew_days(beside=ANY_PLAN) | crew_days("passengers", "deadheads", beside=OF_PASSENGERS, most=0))
def test_the_checker_accepts_the_brute_force_optimum_at_its_cost(scenario):
    best = optimum(scenario)
    assert_valid_plan(scenario, best.plan, crew_plan=best.crew_plan, cost=best.cost)
