from pathlib import Path

import pytest

import flightrec
from flightrec.plan.causes import find_causes, sentences
from flightrec.plan.decisions import read_decisions
from tests.plan.causes.days import SHUTTLES, at, day_of, disruption, plan_rows, planned

OLD = disruption("closure", "DEN", "09:30", "11:00")
DELAYED = {"A1": "11:00", "A2": "14:00", "A3": "17:00"}
SPARE = {"tail": "S1", "airport": "ORD"}


def causes(scenario, announced, ordered=(), ferries=(), **changes):
    day, plan, turns = planned(
        scenario.replace(announced=plan_rows(scenario, ordered, **announced)), ferries, **changes
    )
    return sentences(find_causes(day, read_decisions(day, plan), turns))


def test_cancellations_are_traced_to_the_grounding_and_not_to_delays_that_were_accepted():
    monday = Path(__file__).parents[2] / "cases/day/monday.csv"
    scenario = flightrec.read_scenario(monday, date="2027-01-11", timezone="Europe/London", start="08:00")
    result = flightrec.recover(scenario.disrupt("closure", "GLA", start="08:00", end="11:00"))
    longer = {"kind": "closure", "target": "GLA", "start": "10:30", "end": "12:00"}
    for start, news in (("10:30", longer), ("13:00", {"kind": "outage", "target": "G-HLAD"})):
        result = flightrec.recover(flightrec.replan(result.scenario, result.plan, start=start, disruptions=[news]))
    cancelled = [action["cause"] for action in result.actions.to_pylist() if action["kind"] == "cancel"]
    assert cancelled
    assert all("G-HLAD is out of service" in cause or "the outage of G-HLAD" in cause for cause in cancelled)


def test_a_further_delay_is_traced_to_what_is_new_and_an_old_one_keeps_its_cause():
    found = causes(
        day_of(SHUTTLES, OLD, disruption("delay", "A2", value=90)), DELAYED, A1="11:00", A2="14:30", A3="17:30"
    )
    assert found["A1"] == "60 minutes late: DEN is closed until 11:00."
    assert found["A2"] == "90 minutes late, 30 more than announced: a disruption holds it for 90 minutes."
    assert found["A3"].endswith("on A2 at 16:30. Traced to the 90-minute hold on A2.")


def test_an_old_closure_that_the_news_pushes_a_flight_into_comes_second():
    scenario = day_of(SHUTTLES, disruption("closure", "ORD", "15:10", "16:00"), disruption("delay", "B2", value=20))
    expected = "60 minutes late: a disruption holds it for 20 minutes, and then ORD is closed until 16:00."
    assert causes(scenario, {}, B2="16:00") == {"B2": expected}


def test_a_flight_that_goes_back_to_its_own_tail_is_traced_to_the_announced_one():
    scenario = day_of(SHUTTLES, disruption("outage", "S1"), spares=[SPARE])
    expected = "On N2, not S1 as announced: S1 could not fly B2 (S1 is out of service until further notice)."
    assert causes(scenario, {"B2": "S1"}) == {"B2": expected}


def test_an_announced_ferry_is_part_of_the_rotation():
    spare = {"tail": "S1", "airport": "DEN"}
    scenario = day_of(SHUTTLES, disruption("closure", "DEN", "10:30", "13:00"), spares=[spare], ferry_routes="flown")
    found = causes(scenario, {"B2": "S1"}, ["S1 DEN ORD 11:00"])
    assert found["B2"].startswith("On N2, not S1 as announced: S1 would be 60 minutes late with B2")
    assert found["B2"].endswith("Traced to the closure of DEN.")


def test_a_flight_that_loses_its_slot_is_traced_through_the_one_that_takes_it():
    limit = disruption("departure_limit", "ORD", "15:00", "17:00", value=1)
    found = causes(
        day_of(SHUTTLES, limit, disruption("delay", "A2", value=120)), {}, A2="15:00", A3="18:00", B2="16:00"
    )
    assert found["B2"].endswith("just before 16:00. Traced to the 120-minute hold on A2.")


@pytest.mark.parametrize(
    ("ended", "reason", "root"),
    [
        (("closure", "DEN"), "DEN is open again from 10:20", "the reopening of DEN"),
        (("outage", "N1"), "N1 is back in service from 10:20", "the return of N1 to service"),
    ],
)
def test_what_gets_better_is_traced_to_the_end_of_a_disruption(ended, reason, root):
    scenario = day_of(SHUTTLES, disruption(*ended, "09:30", "10:20"))
    sooner = {"A1": "10:20", "A2": "13:20", "A3": "16:20"}
    found = causes(scenario, DELAYED, **sooner)
    assert found["A1"] == f"Brought forward by 40 minutes, to leave 20 minutes late: {reason}."
    assert found["A2"].endswith(f"N1 comes in sooner, on A1 at 12:20. Traced to {root}.")
    found = causes(scenario, dict.fromkeys(DELAYED, "cancelled"), **sooner)
    assert found["A1"] == f"Reinstated, 20 minutes late: {reason}."
    assert found["A2"].endswith(f"N1 now comes in on A1 at 12:20. Traced to {root}.")


def test_a_change_that_nothing_new_calls_for_says_so():
    found = causes(day_of(SHUTTLES, OLD), DELAYED, **dict.fromkeys(DELAYED, "cancelled"))
    assert found["A1"].endswith("(DEN is closed until 11:00). Nothing new was found that calls for the change.")


def test_a_late_arrival_is_the_news_for_the_flights_that_were_to_follow_it():
    scenario = day_of(SHUTTLES, OLD)
    actuals = [{"flight": "A1", "actual_arrival": at("13:30")}]
    wave = flightrec.replan(scenario, plan_rows(scenario, **DELAYED), start=at("12:00"), actuals=actuals)
    day, plan, turns = planned(wave, A2="14:30", A3="17:30")
    assert sentences(find_causes(day, read_decisions(day, plan), turns))["A3"].endswith("the late running of A1.")
