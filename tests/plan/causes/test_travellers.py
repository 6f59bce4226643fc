import pytest

import flightrec
from tests.plan.hub import HELD, hub, plan
from tests.plan.shuttle import CANCELLED, at, disrupted, ferry, shuttle
from tests.plan.shuttle import plan as shuttle_plan


def told(scenario, rows):
    """The action and the cause, by flights."""
    return {a["flights"]: (a["action"], a["cause"]) for a in flightrec.rebook(scenario, rows).actions.to_pylist()}


def test_a_held_flight_says_for_whom_and_is_traced_through_the_inbound():
    assert told(hub(), HELD)["OUT"] == (
        "Hold OUT (ORD–BOS) until 11:15 for 30 passengers",
        "30 minutes late: it is held for 30 passengers from IN, who can leave at 11:15."
        " Traced to the 45-minute hold on IN.",
    )


def test_an_inbound_that_has_left_is_the_root():
    scenario = hub(0, start=at("09:00"), cells={"IN": {"actual_departure": at("08:45")}})
    assert told(scenario, HELD)["OUT"][1].endswith("Traced to the late running of IN.")


def test_a_punctual_inbound_is_not_blamed():
    cause = told(hub(0, passengers={"connection": 60}), plan(IN="08:00", OUT="11:00"))["OUT"][1]
    assert cause == "15 minutes late: it is held for 30 passengers from IN, who can leave at 11:00."


def test_a_flight_that_could_not_leave_sooner_is_not_held():
    scenario = hub().disrupt("outage", "N2", start=at("10:00"), end=at("11:15"))
    assert told(scenario, HELD)["OUT"] == (
        "Delay OUT (ORD–BOS) to 11:15",
        "30 minutes late: N2 is out of service until 11:15.",
    )


def test_a_delay_that_nobody_needs_is_not_a_hold():
    assert "No cause was traced" in told(hub(0), plan(IN="08:00", OUT="11:15"))["OUT"][1]
    waits_anyway = hub().disrupt("delay", "OUT", value=30)
    assert "No cause was traced" in told(waits_anyway, plan(OUT="11:30"))["OUT"][1]


def test_a_flight_may_wait_for_the_passengers_of_a_later_one():
    scenario = hub(0, disruptions=[disrupted("cancel", "LATER")])
    actions = told(scenario, plan(IN="08:00", OUT="14:00", LATER=CANCELLED))
    assert actions["OUT"][1].endswith(
        "20 passengers booked on LATER, who can leave at 14:00. Traced to the cancellation of LATER."
    )
    assert actions["LATER"][0] == "Cancel LATER (ORD–BOS); of its 80 passengers, 20 are rebooked and 60 are stranded"


def test_a_wait_for_those_of_a_delayed_flight_is_traced_through_it():
    scenario = hub(0, disruptions=[disrupted("delay", "LATER", value=200)])
    cause = told(scenario, plan(IN="08:00", OUT="14:00", LATER="17:20"))["OUT"][1]
    assert "No cause was traced" in cause  # their own trip still works, so they stay on it
    cause = told(scenario.replace(passengers={"bump": True}), plan(IN="08:00", OUT="14:00", LATER="17:20"))["OUT"][1]
    assert cause.endswith("booked on LATER, who can leave at 14:00. Traced to the 200-minute hold on LATER.")


@pytest.mark.parametrize(("evening", "is_for_seats"), [(80, True), (60, False)])
def test_a_larger_aircraft_is_named_only_if_its_seats_are_used(evening, is_for_seats):
    scenario = hub(bookings={"through": (30, "IN", "OUT"), "evening": (evening, "LATER")}, cells={"N2": {"seats": 150}})
    cause = told(scenario, plan(OUT=CANCELLED, LATER={"tail": "N2"}))["LATER"][1]
    assert (cause == "Because N2 takes 110 passengers, and N1 has 100 seats.") == is_for_seats
    assert ("seats" in cause) == is_for_seats


def test_a_ferry_with_passengers_is_an_extra_flight():
    scenario = hub(0, disruptions=[disrupted("cancel", "OUT")], ferry_routes="flown")
    rows = plan(ferry("N2", "ORD", "BOS", "10:45"), IN="08:00", OUT=CANCELLED)
    assert told(scenario, rows)["ferry-1"][0] == "Ferry N2 from ORD to BOS"
    assert told(scenario.replace(passengers={"on_ferries": True}), rows)["ferry-1"] == (
        "Fly N2 from ORD to BOS as an extra flight, with 80 passengers",
        "Because it carries 80 passengers booked on OUT. Traced to the cancellation of OUT.",
    )


def test_operating_cost_is_a_cause_only_where_nothing_else_is():
    cells = {"N1": {"hourly_cost": 4000}, "A1": {"passengers": 1}}
    scenario = shuttle(cells, passengers={"rebook": True})
    rows = shuttle_plan(A1=CANCELLED, A2=CANCELLED)
    assert told(scenario, rows)["A1"] == (
        "Cancel A1 (ORD–DEN); its 1 passenger is stranded",
        "Because not flying it saves 8,000 in operating cost.",
    )
    assert all("operating" not in cause for _, cause in told(scenario.disrupt("outage", "N1"), rows).values())
