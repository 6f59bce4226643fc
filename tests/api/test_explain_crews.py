import pytest
from typer.testing import CliRunner

import flightrec
from flightrec.cli.main import app
from flightrec.testing import assert_valid_plan
from tests.plan.causes.crew_days import crew_day, crew_rows, reserve
from tests.plan.causes.days import disruption, plan_rows

OUT_AND_BACK = "A1 DEN ORD 10:00 12:00 N1\nA2 ORD DEN 13:00 15:00 N1"
TIMES_OUT = (
    "At 14:30, with its other legs as they are,"
    " its crew would run out of hours (C1 would be 35 minutes over its flight duty period on A2)."
)


def timed_out(*reserves):
    """C1 has reported and left, and ORD closes for so long that it cannot fly back."""
    closed = disruption("closure", "ORD", "12:30", "14:30")
    costs = {"cancel": 1500, "imbalance": 0, "crew_position": 0, "deadhead": 300}
    day = {"flights": OUT_AND_BACK, "pairings": {"C1": "A1 A2"}, "start": "2026-03-02T11:00"}
    return crew_day(closed, crews=reserves, costs=costs, **day)


def test_flying_a_cancelled_flight_takes_a_reserve():
    scenario = timed_out(reserve("ORD"))
    found = flightrec.explain(scenario, plan_rows(scenario, A2="cancelled"), "A2", threads=1)
    assert "its crew would run out of hours" in found.cause
    flown = found.alternatives[0]
    assert flown.extra_cost == 90 * 10 + 1000 + 100 - 1500
    assert flown.crews == (
        f"{TIMES_OUT} In the other plan, crew R1 operates A2, with 235 minutes left to its limit."
        " Over the whole day: 1 more crew change, 1 more reserve and 1 more crew left away."
    )
    assert flown.crew_changes.to_pylist() == [{"crew": "R1", "flight": "A2", "given_role": None, "role": "operate"}]
    assert_valid_plan(scenario, flown.plan, crew_plan=flown.crew_plan, cost=found.cost + flown.extra_cost)


def test_with_no_other_crew_it_cannot_be_flown():
    scenario = timed_out()
    flown = flightrec.explain(scenario, plan_rows(scenario, A2="cancelled"), "A2", threads=1).alternatives[0]
    assert (flown.status, flown.crews) == ("impossible", TIMES_OUT)


def test_the_given_crews_are_judged_and_costed():
    scenario = timed_out(reserve("ORD"))
    plan = plan_rows(scenario, A2="14:30")
    with pytest.raises(flightrec.InputError, match=r"(?s)No crew plan is given.*flight duty period"):
        flightrec.explain(scenario, plan, "A2")
    found = flightrec.explain(scenario, plan, "A2", crew_plan=crew_rows({"C1": "(A2)", "R1": "A2"}))
    assert found.cost == 900 + 1000 + 100 + 300
    assert found.crews == "Crew R1 operates A2, with 235 minutes left to its limit. Crew C1 deadheads on it."


def test_the_command_finds_the_crew_plan_and_lists_the_crew_changes(tmp_path):
    scenario = timed_out(reserve("ORD"))
    flightrec.write_scenario(scenario, tmp_path / "day")
    flightrec.recover(scenario, threads=1).write(tmp_path / "out", report=False)
    arguments = ["explain", str(tmp_path / "day"), str(tmp_path / "out" / "plan.csv"), "A2", "--threads", "1"]
    lines = CliRunner().invoke(app, arguments).stdout.splitlines()
    assert "crew_plan.csv" in lines[0]
    assert lines[-4:-2] == ["  Crew  Flight  In the plan  Instead", "  R1    A2      not aboard   operates"]


def test_an_answer_has_both_crews_and_passengers():
    booking = {"itinerary": "I1", "flight": "A2", "passengers": 10}
    scenario = timed_out(reserve("ORD")).replace(itineraries=[booking])
    found = flightrec.explain(scenario, plan_rows(scenario, A2="cancelled"), "A2", threads=1, time_limit=4)
    flown = found.alternatives[0]
    assert flown.crews.startswith(TIMES_OUT)
    assert "10 fewer stranded" in flown.passengers
    plans = {"crew_plan": flown.crew_plan, "passenger_plan": flown.passenger_plan}
    assert_valid_plan(scenario, flown.plan, cost=found.cost + flown.extra_cost, **plans)
