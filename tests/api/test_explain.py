import pickle

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import flightrec
from flightrec.testing import FEATURES, assert_valid_plan
from tests.plan.causes.days import SHUTTLES, at, day_of, disruption, plan_rows
from tests.properties.brute_force import optimum
from tests.properties.examples import effort, mixtures

TRIPS = """
    A1 DEN ORD 10:00 12:00 N1
    A2 ORD DEN 13:00 15:00 N1
    B1 DEN SEA 10:30 12:00 N2
    B2 SEA DEN 13:00 14:30 N2
"""


def answers(explanation):
    return {answer.question: answer.reason or answer.extra_cost for answer in explanation.alternatives}


def test_keeping_a_flight_on_time_costs_a_swap():
    scenario = day_of(TRIPS, disruption("outage", "N1", end="10:10"))
    found = flightrec.explain(scenario, plan_rows(scenario, A1="10:10", A2="13:10"), "A1")
    assert found.decision == "A1 (DEN–ORD), planned for 10:00 on N1, leaves at 10:10 on N1."
    assert (found.cause, found.cost) == ("10 minutes late: N1 is out of service until 10:10.", 200)
    [on_time] = found.alternatives
    assert (on_time.question, on_time.status, on_time.extra_cost) == ("on_time", "optimal", 200)
    assert on_time.least_extra_cost == pytest.approx(200, abs=0.5)
    changes = on_time.changes.select(["flight", "given_tail", "tail"]).to_pylist()
    assert sorted(" ".join(row.values()) for row in changes) == ["A1 N1 N2", "A2 N1 N2", "B1 N2 N1", "B2 N2 N1"]
    assert_valid_plan(scenario, on_time.plan, cost=400)
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_cancelled_flight_could_fly_late_or_on_time():
    scenario = day_of(TRIPS, disruption("outage", "N1"), max_delay=330, costs={"cancel": 2000})
    found = flightrec.explain(scenario, plan_rows(scenario, A1="cancelled", A2="cancelled"), "A1")
    # N2 flies the A trip in place of its own, which costs two swaps.
    assert answers(found) == {"flown": 200, "on_time": 200}


def test_a_swap_is_worth_the_delay_that_it_saves():
    scenario = day_of(SHUTTLES, disruption("outage", "N1", "12:00", "15:00"))
    found = flightrec.explain(scenario, plan_rows(scenario, A2="N2", A3="N2", B2="N1"), "A2")
    assert answers(found) == {"planned_tail": 2 * 120 * 10 - 300}


@pytest.mark.parametrize(
    ("blow", "changes", "expected"),
    [
        (
            disruption("closure", "MIA", "16:00", "17:30"),
            "15:30",
            {"on_time": "its destination MIA is closed until 17:30"},
        ),
        (disruption("cancel", "B2"), "cancelled", dict.fromkeys(["flown", "on_time"], "a disruption cancels it")),
    ],
)
def test_what_no_aircraft_could_do(blow, changes, expected):
    scenario = day_of(SHUTTLES, blow)
    assert answers(flightrec.explain(scenario, plan_rows(scenario, B2=changes), "B2")) == expected


def test_what_the_fleet_cannot_do():
    scenario = day_of(SHUTTLES, disruption("outage", "N2", end="10:30"))
    [on_time] = flightrec.explain(scenario, plan_rows(scenario, B1="10:30"), "B1").alternatives
    assert (on_time.status, on_time.plan, on_time.extra_cost) == ("impossible", None, None)
    assert on_time.reason == "no valid plan allows it, whatever else changes"


def test_what_another_lock_forbids():
    scenario = day_of(
        TRIPS, disruption("outage", "N1", end="10:10"), locks=[{"flight": "B1", "tail": "N2"}], max_delay=60
    )
    found = flightrec.explain(scenario, plan_rows(scenario, A1="10:10", A2="13:10"), "A1")
    assert answers(found) == {"on_time": "it conflicts with the lock on B1"}


def test_a_bad_option_is_not_taken_for_an_answer():
    with pytest.raises(flightrec.InputError, match="time_limit"):
        flightrec.explain(day_of(), plan_rows(day_of(), B2="15:30"), "B2", time_limit=-1)


def test_a_lock_gives_way_to_the_question_about_it():
    scenario = day_of(SHUTTLES, locks=[{"flight": "B2", "departure": at("15:30")}])
    assert answers(flightrec.explain(scenario, plan_rows(scenario, B2="15:30"), "B2")) == {"on_time": -300}


def test_equally_cheap_choices_elsewhere_are_left_as_they_are():
    spares = [{"tail": f"S{n}", "airport": "LAX"} for n in (1, 2, 3)]
    flights = TRIPS + "C1 LAX PHX 10:00 11:00 N3\nC2 PHX LAX 12:00 13:00 N3"
    scenario = day_of(flights, disruption("outage", "N1", end="10:10"), disruption("outage", "N3"), spares=spares)
    for spare in ("S1", "S2", "S3"):
        plan = plan_rows(scenario, A1="10:10", A2="13:10", C1=spare, C2=spare)
        [on_time] = flightrec.explain(scenario, plan, "A1").alternatives
        assert sorted(on_time.changes["flight"].to_pylist()) == ["A1", "A2", "B1", "B2"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("B2", "It flies as planned."), (" b2", "It flies as planned."), ("A1", "It left before recovery began")],
)
def test_a_flight_that_is_not_changed(name, cause):
    scenario = day_of(start=at("11:00"))
    found = flightrec.explain(scenario, plan_rows(scenario), name)
    assert found.cause.startswith(cause)
    assert found.alternatives == ()


def test_an_unknown_flight_gets_suggestions():
    with pytest.raises(flightrec.InputError, match="Did you mean B1 or B2"):
        flightrec.explain(day_of(), plan_rows(day_of()), "B")


def test_an_invalid_plan_is_refused_with_the_rule_that_it_breaks():
    with pytest.raises(flightrec.InputError, match="turn: A2"):
        flightrec.explain(day_of(), plan_rows(day_of(), A1="10:30"), "A1")


@effort(1)
@given(mixtures([name for name in FEATURES if name not in ("conflicts", "locks")]), st.data())
def test_each_answer_is_the_optimum_under_its_lock(scenario, data):
    assume(scenario._day.open)
    best = optimum(scenario)
    name = data.draw(st.sampled_from(list(scenario._day.open)))
    [row] = [row for row in scenario.flights.to_pylist() if row["flight"] == name]
    locks = {"flown": {}, "on_time": {"departure": row["departure"]}, "planned_tail": {"tail": row["tail"]}}
    for answer in flightrec.explain(scenario, best.plan, name, gap=0).alternatives:
        try:
            locked = scenario.replace(locks=[{"flight": name, **locks[answer.question]}])
            expected = optimum(locked)
        except flightrec.InputError:
            expected = None
        assert (answer.status == "impossible") == (expected is None)
        if expected:
            assert answer.extra_cost == pytest.approx(expected.cost - best.cost, abs=1e-6)
            assert_valid_plan(locked, answer.plan, cost=expected.cost)


def test_a_wait_for_a_stand_and_what_it_would_cost_to_let_another_wait():
    scenario = day_of(SHUTTLES, disruption("parking_limit", "ORD", value=1))
    explanation = flightrec.explain(scenario, plan_rows(scenario, B1="11:00"), "B1")
    assert explanation.cause == "60 minutes late: no stand is free at ORD until 13:00."
    assert [(other.question, other.extra_cost) for other in explanation.alternatives] == [("on_time", 300)]
