import pytest

from flightrec import check, check_routes, replan
from tests.plan.shuttle import CANCELLED, SWAPPED, at, disrupted, ferry, plan, shuttle


def due(airport="ORD", start="13:00", value=60, **limits):
    return disrupted("maintenance", "N1", start, airport=airport, value=value, **limits)


def faults(rows, maintenance, **settings):
    return [violation.message for violation in check(shuttle(disruptions=[maintenance], **settings), rows).violations]


def test_the_first_leg_over_each_limit_is_named_with_the_excess():
    assert faults(plan(), due(flight_minutes=240, cycles=2)) == []
    assert faults(plan(), due(flight_minutes=100, cycles=1)) == [
        "A1 on N1 takes the aircraft 20 flight minutes over the 100 allowed before its maintenance at ORD",
        "A2 on N1 takes the aircraft 1 cycle over the 1 allowed before its maintenance at ORD",
    ]


def test_the_limit_is_the_tails_and_not_its_rotations():
    assert faults(plan(**SWAPPED), due(flight_minutes=120)) == []


def test_the_count_ends_at_the_first_stay_that_does_the_maintenance():
    assert faults(plan(), due(start="07:00", cycles=0)) == []
    assert len(faults(plan(), due(start="07:01", cycles=0))) == 1


def test_a_maintenance_that_is_done_limits_nothing():
    assert faults(plan(), due(start="07:00", cycles=0), start=at("09:00")) == []


def test_a_flight_that_is_in_the_air_at_the_start_does_not_count():
    assert faults(plan(), due(flight_minutes=120, cycles=1), start=at("09:00")) == []


def test_a_ferry_counts():
    rows = plan(ferry("N1", "DEN", "ORD", "11:00"), A2=CANCELLED)
    [fault] = faults(rows, due(flight_minutes=239), ferry_routes="flown")
    assert fault.startswith("ferry-1 on N1 takes the aircraft 1 flight minute over")


def test_a_missed_maintenance_is_charged_and_limits_the_whole_route():
    scenario = shuttle(disruptions=[due("MSP", cycles=1)], costs={"maintenance": 7})
    routes = [
        {"tail": "N1", "flights": ["A1"], "departures": [at("08:00")]},
        {"tail": "N1", "flights": ["A1", "A2"], "departures": [at("08:00"), at("11:00")]},
    ]
    assert check_routes(scenario, routes).to_pylist() == [
        {"valid": True, "cost": 7, "rules": []},
        {"valid": False, "cost": 7, "rules": ["flying_limit"]},
    ]


def allowed(scenario):
    return [(row["flight_minutes"], row["cycles"]) for row in scenario.disruptions.to_pylist()]


@pytest.mark.parametrize("waves", [["15:00"], ["09:00", "09:30", "12:00", "14:30", "15:00"]])
def test_a_replan_takes_each_flight_and_ferry_off_once(waves):
    scenario = shuttle(disruptions=[due("DEN", "16:00", flight_minutes=400, cycles=5)], ferry_routes="flown")
    for start in waves:
        scenario = replan(scenario, plan(ferry("N1", "ORD", "DEN", "14:00")), start=at(start))
    assert allowed(scenario) == [(40, 2)]


def test_a_replan_leaves_blanks_and_new_rows_alone_and_stops_at_zero():
    scenario = shuttle(disruptions=[due(flight_minutes=240), due(cycles=2)])
    actuals = [{"flight": "A1", "actual_arrival": at("12:30")}]
    wave = replan(scenario, plan(), start=at("09:00"), actuals=actuals, disruptions=[due(cycles=2)])
    assert allowed(wave) == [(0, None), (None, 1), (None, 2)]


def test_a_replan_takes_off_what_the_tail_flew_in_place_of_its_own():
    wave = replan(shuttle(disruptions=[due(flight_minutes=240)]), plan(**SWAPPED), start=at("09:00"))
    assert allowed(wave) == [(180, None)]


def test_a_flight_that_turns_out_not_to_have_left_is_given_back():
    wave = replan(shuttle(disruptions=[due(flight_minutes=240, cycles=2)]), plan(), start=at("08:10"))
    assert allowed(wave) == [(120, 1)]
    actuals = [{"flight": "A1", "actual_departure": at("08:40")}]
    assert allowed(replan(wave, plan(), start=at("08:20"), actuals=actuals)) == [(240, 2)]
