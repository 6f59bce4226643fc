"""A later wave carries on any valid plan with crews."""

from datetime import UTC, datetime
from itertools import pairwise

import pyarrow as pa
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import flightrec
from flightrec.api.crewing import completed_crew_plan
from flightrec.testing import FEATURES
from tests.properties.brute_force_crews import CrewForce, as_crew_plan, optimum, timetable_in
from tests.properties.crew_days import crew_days
from tests.properties.examples import effort, valid_plans
from tests.properties.reading import rows

BESIDE = [name for name in FEATURES if name not in ("conflicts", "locks", "constraints")]
OFTEN = ["spare", "past_flights", "trust_schedule", "ferries", "families"] * 5
OF_CREWS = ("crew_change", "deadhead", "reserve", "crew_position")


@st.composite
def plans_in_force(draw):
    scenario = draw(crew_days(beside=BESIDE + OFTEN, most=4))
    day = scenario._day
    # A hold or an actual time can put a past flight after the next one, which a later wave sorts in another way.
    assume(all(a.left <= b.left for plane in day.aircraft.values() for a, b in pairwise(plane.past)))
    for crew in day.crews.by_name.values():
        left = [day.flights[leg.flight].left or day.start for leg in crew.planned]
        assume(left == sorted(left))
    plan = draw(valid_plans(scenario))
    if crewings := CrewForce(scenario).crewings(timetable_in(plan)):
        return scenario, plan, as_crew_plan(crewings[0].legs)
    return scenario, *optimum(scenario)[1:]


def rest_of(plan, crew_plan, minute):
    ahead = {row["flight"] for row in rows(plan) if row.get("departure", minute) >= minute}
    return pa.Table.from_pylist([row for row in crew_plan.to_pylist() if row["flight"] in ahead], crew_plan.schema)


def hours(scenario, plan, crew_plan):
    table = completed_crew_plan(scenario._day, plan, crew_plan)
    return {(row["crew"], row["flight"]): (row["report"], row["minutes_left"]) for row in table.to_pylist()}


@effort(0.8)
@given(plans_in_force(), st.data())
def test_with_no_news_the_crew_plan_stays_valid_with_the_same_hours_and_no_new_cost(in_force, data):
    scenario, plan, crew_plan = in_force
    day = scenario._day
    for minute in sorted(data.draw(st.lists(st.integers(day.start, day.end - 1), min_size=1, max_size=3))):
        before = flightrec.check(scenario, plan, crew_plan=crew_plan)
        wave = flightrec.replan(scenario, plan, start=datetime.fromtimestamp(minute * 60, UTC), crew_plan=crew_plan)
        # Who needs a third pilot is decided afresh, from the duties in force.
        assume(not any(crew.augmented for each in (scenario, wave) for crew in each._day.crews.by_name.values()))
        rest = rest_of(plan, crew_plan, minute)
        after = flightrec.check(wave, plan, crew_plan=rest)
        assert after.violations == ()
        assert [after.costs[kind] for kind in OF_CREWS] == pytest.approx([0, 0, 0, before.costs["crew_position"]])
        assert hours(wave, plan, rest).items() <= hours(scenario, plan, crew_plan).items()
        assert wave._day.crews.operator.keys() == day.crews.operator.keys() & wave._day.open.keys()
        scenario, crew_plan = wave, rest
