import pytest

from flightrec import check, replan
from tests.plan.shuttle import CANCELLED, at, disrupted, ferry, plan, shuttle

GROUNDED = dict.fromkeys(("A1", "A2", "B1", "B2"), CANCELLED)
FLEET = [{"tail": "N1"}, {"tail": "N2"}]


def parking(airport, stands, *interval, **cells):
    return disrupted("parking_limit", airport, *interval, value=stands, **cells)


def faults(scenario, rows):
    return [violation.message for violation in check(scenario, rows).violations]


def test_an_aircraft_stands_for_ever_after_its_last_leg():
    assert faults(shuttle(disruptions=[parking("ORD", 1)]), plan()) == [
        "aircraft parked at ORD from 13:00 on: 2, but the limit is 1 (brought by B2, A2)"
    ]


def test_those_already_there_are_no_fault_but_take_up_stands():
    spare = {"tail": "N3", "airport": "ORD", "available_until": at("06:00")}
    scenario = shuttle(aircraft=[*FLEET, spare], disruptions=[parking("ORD", 1, None, "12:00")])
    assert faults(scenario, plan(**GROUNDED)) == []
    assert faults(scenario, plan()) == [
        "aircraft parked at ORD from 11:30 until 12:00: 2, but the limit is 1 (brought by B2)"
    ]
    assert "already at ORD, or in the air to it, than its parking limit of 1: N1, N2, N3" in scenario.warnings[0]
    assert scenario.warnings[0].endswith("none may join them")


def test_one_that_is_in_the_air_takes_its_stand_when_it_lands():
    back = {"origin": "MSP", "destination": "DEN", "minutes": 20}
    settings = {"start": at("09:00"), "ferries": [back], "ferry_routes": "listed", "turn": 0}
    scenario = shuttle(disruptions=[parking("DEN", 1)], **settings)
    assert faults(scenario, plan(ferry("N2", "MSP", "DEN", "09:30"), B2=CANCELLED)) == [
        "aircraft parked at DEN from 10:00 until 11:00: 2, but the limit is 1 (brought by ferry-1)"
    ]
    assert faults(scenario, plan(ferry("N2", "MSP", "DEN", "10:40"), B2=CANCELLED)) == []


def test_a_stretch_is_one_violation_however_the_count_changes():
    assert faults(shuttle(disruptions=[parking("ORD", 0, None, "14:00")]), plan()) == [
        "aircraft parked at ORD from 11:30 until 14:00: 2, but the limit is 0 (brought by B2, A2)"
    ]


def test_each_stretch_is_a_violation_of_its_own():
    scenario = shuttle(disruptions=[parking("MSP", 0)], ferry_routes="flown")
    assert faults(scenario, plan(ferry("N1", "ORD", "MSP", "14:00"))) == [
        "aircraft parked at MSP from 09:30 until 10:30: 1, but the limit is 0 (brought by B1)",
        "aircraft parked at MSP from 15:00 on: 1, but the limit is 0 (brought by ferry-1)",
    ]


def test_a_flight_after_the_end_moves_no_aircraft():
    scenario = shuttle(end=at("10:45"), disruptions=[parking("DEN", 0, "12:00")])
    assert faults(scenario, plan()) == ["aircraft parked at DEN from 12:00 on: 1, but the limit is 0 (brought by A1)"]


@pytest.mark.parametrize(("start", "date"), [(None, "2026-03-03"), ("2026-03-06T12:00Z", "2026-03-07")])
def test_a_nightly_limit_holds_on_a_night_after_recovery_has_ended(start, date):
    scenario = shuttle().disrupt("parking_limit", "ORD", value=1, start=start, daily_start="23:00", daily_end="05:00")
    night = f"from 05:00 on {date} until 11:00 on {date}"
    assert faults(scenario, plan()) == [f"aircraft parked at ORD {night}: 2, but the limit is 1 (brought by A2, B2)"]


def test_after_a_replan_those_that_have_left_for_it_are_already_there():
    news = [parking("ORD", 0)]
    assert faults(replan(shuttle(), plan(), start=at("11:01"), disruptions=news), plan()) == []
    assert faults(replan(shuttle(), plan(), start=at("11:00"), disruptions=news), plan()) == [
        "aircraft parked at ORD from 13:00 on: 2, but the limit is 0 (brought by A2)"
    ]
