from datetime import UTC, datetime

import pytest
from hypothesis import given

import flightrec
from flightrec.api.check import turns_for
from flightrec.formats.plan_reading import read_plan
from flightrec.plan.causes import Change, find_causes, sentences
from flightrec.plan.checker import check_plan
from flightrec.plan.decisions import read_decisions
from flightrec.testing import FEATURES
from tests.plan.causes.days import SHUTTLES, at, day_of, disruption, planned
from tests.properties.brute_force import optimum
from tests.properties.examples import mixtures

UNTRACED = "No cause was traced to a disruption."
RETURN_TRIP = "A1 DEN ORD 10:00 12:00 N1\nA2 ORD DEN 13:00 15:00 N1"
SPARE = {"tail": "S1", "airport": "DEN"}


def trace_causes(day, plan, turns):
    return sentences(find_causes(day, read_decisions(day, plan), turns))


def causes(scenario, ferries=(), **changes):
    return trace_causes(*planned(scenario, ferries, **changes))


def test_an_unchanged_plan_has_no_causes():
    assert causes(day_of()) == {}


def test_a_delay_is_traced_down_a_chain_of_knock_ons():
    scenario = day_of(SHUTTLES, disruption("closure", "DEN", "09:30", "10:52"))
    assert causes(scenario, A1="10:52", A2="13:52", A3="16:52") == {
        "A1": "52 minutes late: DEN is closed until 10:52.",
        "A2": "52 minutes late: N1 comes in late, on A1 at 12:52. Traced to the closure of DEN.",
        "A3": "52 minutes late: N1 comes in late, on A2 at 15:52. Traced to the closure of DEN.",
    }


@pytest.mark.parametrize(
    ("extra", "settings", "reason"),
    [
        ([disruption("closure", "MIA", "16:00", "17:30")], {}, "its destination MIA is closed until 17:30"),
        ([disruption("curfew", "ORD", daily_start="08:30", daily_end="09:30")], {}, "ORD is closed until 15:30"),
        ([disruption("outage", "N2", "12:00", "15:30")], {}, "N2 is out of service until 15:30"),
        ([disruption("delay", "B2", value=30)], {}, "a disruption holds it for 30 minutes"),
        (
            [disruption("maintenance", "N2", "12:00", "20:00", value=210, airport="ORD")],
            {},
            "N2 is in maintenance at ORD",
        ),
        (
            [disruption("departure_limit", "ORD", "13:00", "15:30", value=1, period=150)],
            {},
            "no departure slot is free at ORD just before 15:30",
        ),
        ([disruption("parking_limit", "MIA", None, "17:30", value=0)], {}, "no stand is free at MIA until 17:30"),
        ([], {"locks": [{"flight": "B2", "departure": at("15:30")}]}, "it is locked to leave at 15:30"),
        (
            [],
            {"turn": 210, "trust_schedule": False, "turns": [{"flight": f, "minutes": 60} for f in ("A2", "A3")]},
            "the timetable leaves 180 minutes after B1, and the turn takes 210",
        ),
        (
            [],
            {"constraints": [{"constraint": "wait", "flight": "B2", "measure": "delay", "at_least": 30}]},
            "the constraint wait would break without it",
        ),
    ],
)
def test_what_a_flight_waits_for(extra, settings, reason):
    assert causes(day_of(SHUTTLES, *extra, **settings), B2="15:30") == {"B2": f"30 minutes late: {reason}."}


def test_a_delay_that_nothing_forces_is_not_blamed_on_a_disruption():
    scenario = day_of(SHUTTLES, disruption("closure", "ORD", "14:30", "15:30"))
    assert causes(scenario, B2="15:45") == {"B2": f"45 minutes late. {UNTRACED}"}


def test_a_limit_with_room_to_spare_is_not_blamed():
    scenario = day_of(SHUTTLES, disruption("departure_limit", "ORD", "13:00", "15:30", value=2, period=150))
    assert causes(scenario, B2="15:30") == {"B2": f"30 minutes late. {UNTRACED}"}


def test_the_knock_on_of_an_untraced_delay_says_so():
    found = causes(day_of(RETURN_TRIP), A1="10:20", A2="13:20")
    assert found["A2"] == f"20 minutes late: N1 comes in late, on A1 at 12:20. {UNTRACED}"


def test_a_hold_on_a_flight_that_has_left_is_still_the_cause():
    scenario = day_of(RETURN_TRIP, disruption("delay", "A1", value=20), start=at("11:00"))
    assert causes(scenario, A2="13:20")["A2"].endswith("on A1 at 12:20. Traced to the 20-minute hold on A1.")


def test_both_halves_of_an_exchange_go_back_to_the_outage():
    scenario = day_of(SHUTTLES, disruption("outage", "N1", "12:00", "15:00"))
    found = causes(scenario, A2="N2", A3="N2", B2="N1")
    assert found["A2"] == "On N2, not N1: N1 would be 120 minutes late with A2 (N1 is out of service until 15:00)."
    assert found["A3"].endswith("(it would come in late on A2). Traced to the outage of N1.")
    assert found["B2"] == "On N1, not N2: N2 flies A2 instead. Traced to the outage of N1."


def test_a_needless_exchange_is_not_blamed_on_an_outage_elsewhere():
    scenario = day_of(SHUTTLES, disruption("outage", "S1"), spares=[SPARE])
    found = causes(scenario, A2="N2", A3="N2", B2="N1")
    assert [sentence.endswith(UNTRACED) for sentence in found.values()] == [True] * 3


@pytest.mark.parametrize(
    ("extra", "settings", "reason"),
    [
        ([disruption("outage", "N1")], {}, "N1 could not fly A1 (N1 is out of service until further notice)"),
        (
            [],
            {"restrictions": [{"tail": "N1", "airport": "ORD"}]},
            "N1 could not fly A1 (a restriction bars N1 from it)",
        ),
        ([], {"locks": [{"flight": "A1", "tail": "S1"}]}, "A1 is locked to S1"),
        (
            [disruption("maintenance", "N1", "11:00", "14:00", airport="DEN")],
            {},
            "on its own rotation N1 would miss its maintenance at DEN",
        ),
    ],
)
def test_why_a_spare_steps_in(extra, settings, reason):
    scenario = day_of(RETURN_TRIP, *extra, spares=[SPARE], **settings)
    assert causes(scenario, A1="S1", A2="S1")["A1"] == f"On S1, not N1: {reason}."


def test_a_flight_is_cancelled_for_the_sake_of_its_cancelled_return():
    found = causes(day_of(RETURN_TRIP, disruption("cancel", "A2")), A1="cancelled", A2="cancelled")
    assert found == {
        "A1": "Cancelled: N1 could not fly A2 (a disruption cancels it).",
        "A2": "Cancelled: a disruption cancels it.",
    }


def test_a_cancellation_goes_back_to_the_missing_aircraft_and_not_to_a_nearer_delay():
    flights = (
        "A1 ORD BOS 10:00 12:00 N1\nB1 ORD MIA 10:00 12:00 N2\nC0 SEA ORD 09:00 10:00 N3\nC1 ORD DEN 10:30 12:00 N3"
    )
    scenario = day_of(flights, disruption("outage", "N1"), disruption("delay", "C0", value=60))
    found = causes(scenario, C0="10:00", A1="N3 12:00", C1="N2", B1="cancelled")
    assert found["B1"] == "Cancelled: N2 flies C1 instead. Traced to the outage of N1."


def test_a_flight_is_cancelled_so_that_the_fleet_ends_where_it_should():
    scenario = day_of("A1 DEN ORD 10:00 12:00 N1\nB1 ORD DEN 10:00 12:00 N2", disruption("outage", "N1"))
    found = causes(scenario, A1="cancelled", B1="cancelled")
    assert found["B1"] == "Cancelled: N2 ends at ORD in place of N1. Traced to the outage of N1."


def test_a_cancellation_pairs_with_an_earlier_one_the_other_way():
    scenario = day_of("A1 DEN ORD 10:00 12:00 N1\nB1 ORD DEN 14:00 16:00 N2", disruption("outage", "N1"))
    assert causes(scenario, A1="cancelled", B1="cancelled")["B1"] == (
        "Cancelled: A1 is cancelled, which leaves ORD an aircraft short and DEN one over. Traced to the outage of N1."
    )


def test_faults_of_the_timetable_are_named_as_such():
    scenario = day_of("A1 DEN ORD 10:00 12:00 N1\nA2 ORD BOS 11:30 14:00 N1\nA3 MIA SEA 16:00 18:00 N1")
    assert causes(scenario, A2="12:00", A3="cancelled") == {
        "A2": "30 minutes late: the timetable has it leave before A1 lands.",
        "A3": "Cancelled: N1 could not fly A3 (it would be at BOS, not at MIA). "
        "Traced to a break in the rotation of N1.",
    }


def test_a_ferry_and_the_wait_for_it_go_back_to_the_flight_that_it_rescues():
    routes = {"ferries": [{"origin": "SEA", "destination": "DEN", "minutes": 30}], "ferry_routes": "listed"}
    scenario = day_of(RETURN_TRIP, disruption("outage", "N1"), spares=[{"tail": "S1", "airport": "SEA"}], **routes)
    found = causes(scenario, ["S1 SEA DEN 09:00"], A1="S1 10:30", A2="S1 13:30")
    assert found["ferry-1"] == "Flown empty: ferry-1 brings S1 towards A1. Traced to the outage of N1."
    assert found["A1"].endswith("30 minutes late: it waits for S1, in on ferry-1 at 09:30. Traced to the outage of N1.")


def test_a_ferry_to_maintenance():
    due = disruption("maintenance", "N1", "18:00", "22:00", airport="ORD")
    found = causes(day_of(RETURN_TRIP, due, ferry_routes="flown"), ["N1 DEN ORD 16:00"])
    assert found == {"ferry-1": "Flown empty: ferry-1 brings N1 towards its maintenance at ORD."}


def test_a_flight_waits_for_another_to_leave_its_stand():
    scenario = day_of(SHUTTLES, disruption("parking_limit", "ORD", value=1))
    assert causes(scenario, B1="11:00") == {"B1": "60 minutes late: no stand is free at ORD until 13:00."}


@pytest.mark.parametrize(
    ("start", "reason"),
    [
        (None, "N2 could not fly B2 (no stand is free at MIA until further notice)"),
        ("22:00", "after B2, N2 would have no stand at MIA from 22:00 on"),
    ],
)
def test_a_cancellation_for_want_of_a_stand(start, reason):
    scenario = day_of(SHUTTLES, disruption("parking_limit", "MIA", start, value=0))
    assert causes(scenario, B2="cancelled") == {"B2": f"Cancelled: {reason}."}


def test_a_ferry_that_frees_a_stand():
    scenario = day_of(
        RETURN_TRIP,
        disruption("parking_limit", "ORD", value=1),
        spares=[SPARE | {"airport": "ORD"}],
        ferry_routes="flown",
    )
    found = causes(scenario, ["S1 ORD DEN 09:00", "S1 DEN ORD 12:00"])
    assert found["ferry-1"] == "Flown empty: ferry-1 takes S1 away, as stands are short at ORD from 12:00 until 13:00."


def test_a_swap_that_keeps_an_aircraft_within_its_flying_limit():
    due = disruption("maintenance", "N1", "19:00", airport="DEN", value=60, flight_minutes=200)
    found = causes(day_of(RETURN_TRIP, due, spares=[SPARE]), A1="S1", A2="S1")
    over = "40 flight minutes over the 200 allowed before its maintenance at DEN"
    assert found["A1"] == f"On S1, not N1: on its own rotation A2 would take N1 {over}."


def test_a_cancellation_for_want_of_cycles():
    due = disruption("maintenance", "N2", "19:00", airport="ORD", value=60, cycles=1)
    over = "1 cycle over the 1 allowed before its maintenance at ORD"
    assert causes(day_of(SHUTTLES, due), B2="cancelled") == {
        "B2": f"Cancelled: on its own rotation B2 would take N2 {over}."
    }


def test_a_wait_for_a_maintenance_that_cannot_be_left_until_the_evening():
    due = disruption("maintenance", "N1", airport="DEN", value=90, cycles=1)
    assert causes(day_of(RETURN_TRIP, due), A1="10:30", A2="13:30")["A1"] == (
        "30 minutes late: N1 is in maintenance at DEN, due before it flies A2."
    )


def test_times_are_on_each_airports_clock():
    scenario = day_of(
        "A1 DEN ORD 10:00 13:00 N1",
        disruption("closure", "ORD", "12:00", "13:30"),
        timezone="local",
        start=datetime(2026, 3, 2, 16, tzinfo=UTC),
    )
    assert causes(scenario, A1="10:30") == {"A1": "30 minutes late: its destination ORD is closed until 13:30."}


def test_a_chain_of_a_thousand_knock_ons():
    def time(minute):
        return datetime.fromtimestamp(1_800_000_000 + 60 * minute, UTC)

    flights = [
        {"flight": f"F{n}", "origin": "AB"[n % 2], "destination": "BA"[n % 2], "tail": "N1"}
        | {"departure": time(20 * n), "arrival": time(20 * n + 10)}
        for n in range(1200)
    ]
    scenario = flightrec.Scenario(flights, turn=10).disrupt("delay", "F0", value=5)
    plan = read_plan([{"flight": row["flight"], "tail": "N1", "delay": 5} for row in flights], scenario._day)
    found = trace_causes(scenario._day, plan, turns_for(scenario))
    assert found["F1199"].endswith("Traced to the 5-minute hold on F0.")


@given(mixtures([name for name in FEATURES if name not in ("conflicts", "zero_costs")]))
def test_in_an_optimal_plan_each_change_has_a_cause_and_each_delay_a_reason(scenario):
    day, turns = scenario._day, turns_for(scenario)
    plan = read_plan(optimum(scenario).plan, day)
    assert check_plan(day, plan, turns).valid
    found = find_causes(day, read_decisions(day, plan), turns)
    for row in plan.to_pylist():
        flight = day.open.get(row["flight"])
        moved = row["status"] != "flown" or row["tail"] != flight.tail
        late = row["status"] == "flown" and row["departure"].timestamp() > flight.departure * 60
        assert (Change("move", row["flight"]) in found, Change("delay", row["flight"]) in found) == (moved, late)
        if late and not (day.constraints or day.announced):
            assert found[Change("delay", row["flight"])].because != UNTRACED
