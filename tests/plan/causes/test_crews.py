import re

import pytest
from hypothesis import assume, given

from flightrec.api.check import turns_for
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.actions import trace_plan
from flightrec.plan.causes import Change, sentences
from flightrec.plan.checker import check_plan
from flightrec.plan.crews.rosters import list_rosters
from flightrec.plan.tabulating import tabulate
from tests.plan.causes.crew_days import ACROSS, ON_THEIR_TAILS, crew_day, reserve, traced
from tests.plan.causes.days import at, disruption
from tests.properties.brute_force_crews import optimum
from tests.properties.crew_days import crew_days
from tests.properties.examples import effort

ALONE = {"C1": "A1 A2"}
CLOSED = disruption("closure", "ORD", "12:30", "14:30")
HELD = disruption("delay", "A1", value=30)
TIMES_OUT = "its crew would run out of hours (C1 would be 35 minutes over its flight duty period on A2)"


def told(*arguments, **changes):
    return sentences(traced(*arguments, **changes).causes)


def test_a_cancellation_names_the_crew_the_limit_and_the_minutes():
    found = told(crew_day(CLOSED, pairings=ALONE), A1="cancelled", A2="cancelled", B2="14:30")
    assert found["A2"] == f"Cancelled: {TIMES_OUT} if it left at 14:30. Traced to the closure of ORD."
    assert found["A1"] == f"Cancelled: {TIMES_OUT} if A2 left at 14:30. Traced to the closure of ORD."


def test_a_flight_that_goes_with_one_that_has_no_crew_is_traced_through_it():
    scenario = crew_day(disruption("crew_outage", "C2"), pairings={"C1": "A1", "C2": "A2"})
    assert told(scenario, A1="cancelled", A2="cancelled")["A1"] == (
        "Cancelled: A2, in the same rotation of N1, is cancelled. Traced to the absence of crew C2."
    )


def test_a_duty_that_was_planned_too_long_is_its_own_root():
    causes = traced(crew_day(pairings=ALONE, longest=300), A2="cancelled").causes
    assert causes[Change("move", "A2")].root == "the duty limits of crew C1"


def test_a_delay_is_not_blamed_for_flying_time():
    crews = [{"crew": "C1", "flight_minutes_left": 200}]
    cause = traced(crew_day(CLOSED, pairings=ALONE, crews=crews, longest=600), A2="cancelled", B2="14:30").causes
    assert "40 minutes over its flying time left" in cause[Change("move", "A2")].sentence
    assert cause[Change("move", "A2")].root == "the duty limits of crew C1"


def test_a_crew_that_times_out_is_relieved_and_rides_home():
    scenario = crew_day(CLOSED, pairings=ALONE, crews=[reserve("ORD")])
    causes = traced(scenario, {"C1": "A1 (A2)", "R1": "A2"}, A2="14:30", B2="14:30").causes
    assert causes[Change("crew", "A2")].sentence == f"With crew R1, not C1: {TIMES_OUT}. Traced to the closure of ORD."
    assert causes[Change("deadhead", "A2", "C1")].because == (
        "Because A2 brings crew C1 towards DEN, where it is to end. Traced to the closure of ORD."
    )


def test_a_flight_waits_so_that_its_crew_reports_later():
    scenario = crew_day(disruption("delay", "A2", value=90), pairings=ALONE)
    assert told(scenario, A1="10:35", A2="14:30")["A1"] == (
        f"35 minutes late: {TIMES_OUT} if it left at 10:00. Traced to the 90-minute hold on A2."
    )


def test_a_flight_waits_for_a_crew_that_must_rest_first():
    scenario = crew_day(CLOSED, pairings=ALONE, crew={"rest": 300}, max_delay=400, end=at("23:00"))
    assert told(scenario, A2="18:00", B2="14:30")["A2"] == (
        f"300 minutes late: {TIMES_OUT} if it left at 14:30, so it rests first. Traced to the closure of ORD."
    )


def test_a_long_wait_within_a_duty_is_not_called_a_rest():
    scenario = crew_day(CLOSED, pairings=ALONE, crew={"rest": 150}, max_delay=100)
    assert TIMES_OUT in told(scenario, A2="cancelled", B2="14:30")["A2"]


def test_a_late_landing_lengthens_a_planned_rest():
    flights = "A1 DEN ORD 10:00 12:00 N1\nA2 ORD DEN 19:00 21:00 N1"
    scenario = crew_day(HELD, flights=flights, pairings=ALONE, crew={"rest": 360})
    assert told(scenario, A1="10:30", A2="19:30")["A2"] == (
        "30 minutes late: its crew is still resting (the rest of C1 after A1 lasts until 18:45)."
        " Traced to the 30-minute hold on A1."
    )


def test_a_flight_waits_for_the_reserve_of_a_sick_crew():
    scenario = crew_day(disruption("crew_outage", "C1"), crews=[reserve("DEN")])
    assert told(scenario, {"C2": "B1 B2", "R1": "A1 A2"}, A1="11:15", A2="13:45")["A1"] == (
        "75 minutes late: its crew is not yet called out (R1 cannot report before 10:30)."
        " Traced to the absence of crew C1. With crew R1, not C1: its crew is absent (C1 is out until further notice)."
    )


def test_a_flight_waits_for_a_crew_that_deadheads():
    scenario = crew_day(disruption("crew_outage", "C1", "13:30"), crews=[reserve("DEN")])
    found = told(scenario, {"C1": "A1", "C2": "B1 B2", "R1": "(A1) A2"}, A1="11:15", A2="13:45")
    assert found["A1"].startswith("75 minutes late: a crew that deadheads on it is not yet called out (R1 ")
    assert found["A1"].count("Traced to the absence of crew C1.") == 2


@pytest.mark.parametrize(
    ("legs", "changes", "headline"),
    [
        (None, {"B2": "13:10"}, "10 minutes late: "),
        (None, {"B2": "N1", "A2": "N2"}, "On N1, not N2: with N2, "),
        (ON_THEIR_TAILS, {}, "With crew C2, not C1: "),
    ],
)
def test_a_late_crew_explains_a_delay_a_swap_or_another_crew(legs, changes, headline):
    assert told(crew_day(HELD, pairings=ACROSS), legs, A1="10:30", **changes)["B2"] == (
        f"{headline}its crew arrives late (C1 comes in on A1 at 12:30, and needs 40 minutes to change aircraft)."
        " Traced to the 30-minute hold on A1."
    )


def test_a_punctual_crew_needs_time_to_change_aircraft():
    scenario = crew_day(pairings=ACROSS, crew={"connection": 70}, trust_schedule=False)
    assert told(scenario, A2="13:10", B2="13:10")["B2"] == (
        "10 minutes late: its crew needs time to change aircraft (C1 comes in on A1 at 12:00, and needs 70 minutes)."
    )


def test_a_crew_whose_inbound_is_cancelled_is_elsewhere():
    scenario = crew_day(disruption("cancel", "A1"), pairings=ACROSS)
    assert told(scenario, A1="cancelled", B2="cancelled", A2="N2")["B2"] == (
        "Cancelled: its crew is elsewhere (C1 is at DEN, as its inbound flight A1 is cancelled)."
        " Traced to the cancellation of A1."
    )


def test_a_crew_is_needed_on_another_flight():
    scenario = crew_day(disruption("crew_outage", "C1", "12:30"))
    assert told(scenario, {"C1": "A1", "C2": "B1 A2"}, B2="cancelled")["B2"] == (
        "Cancelled: its crew is needed on another flight (C2 operates A2). Traced to the absence of crew C1."
    )


def test_no_crew_is_blamed_for_what_it_could_fly():
    found = told(crew_day(), A2="13:20", B2="cancelled")
    assert [text for text in found.values() if "crew" in text] == []


@effort(0.5)
@given(crew_days())
def test_in_an_optimal_plan_each_delay_has_a_reason_and_what_is_said_of_hours_is_true(scenario):
    best = optimum(scenario)
    assume(best)
    day, turns = scenario._day, turns_for(scenario)
    plan = read_plan(best.plan, day)
    decisions, causes, actions = trace_plan(day, plan, turns, crew_plan=best.crew_plan)
    assert all(cause.root for change, cause in causes.items() if change.kind == "delay")
    for tail, route in decisions.routes.items():
        for place, leg in enumerate(route):
            if "crew" in getattr(causes.get(Change("delay", leg.name)), "because", "").split(". Traced")[0]:
                sooner = leg._replace(departure=leg.departure - 1, arrival=leg.arrival - 1)
                hurried = tabulate(day, decisions.routes | {tail: [*route[:place], sooner, *route[place + 1 :]]})
                blamed = re.search(r"[CR]\d", causes[Change("delay", leg.name)].because)[0]
                assert blamed in {v.crew for v in check_plan(day, hurried, turns, crew_plan=best.crew_plan).violations}
    # Whoever gains or loses a leg is called about it.
    called = {(crew, flight) for action in actions for crew in action.crews for flight in action.flights}
    for name, roster in list_rosters(day, decisions, best.crew_plan).items():
        planned = {leg[:2] for leg in roster.crew.planned if leg.flight in day.open}
        changed = planned ^ {(leg.name, leg.operates) for leg in roster.open_legs}
        assert {(name, flight) for flight, _ in changed} <= called
