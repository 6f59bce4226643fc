from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec import InputError, check, replan
from tests.plan.shuttle import CANCELLED, SWAPPED, at, disrupted, ferry, plan, shuttle
from tests.properties.brute_force import optimum
from tests.properties.examples import mixtures


def past(scenario):
    """Who flew each flight that has left, and how many minutes late."""
    return {flight.name: (flight.flown_by, flight.left - flight.departure) for flight in scenario._day.past}


def test_what_the_plan_had_leave_is_past_and_the_rest_is_announced():
    rows = plan(**SWAPPED | {"A1": {"tail": "N2", "departure": at("08:10")}})
    wave = replan(shuttle(max_swaps=5), rows, start=at("09:00"))
    assert past(wave) == {"A1": ("N2", 10), "B1": ("N1", 0)}
    assert wave.announced.select(["flight", "tail"]).to_pydict() == {"flight": ["A2", "B2"], "tail": ["N2", "N1"]}
    assert wave.settings.max_swaps == 3
    verdict = check(wave, rows)
    assert (verdict.valid, verdict.cost) == (True, 200)


def test_a_flight_that_is_overdue_but_has_not_left_stays_open():
    wave = replan(shuttle(), plan(A1="09:30", A2="12:10", B1=CANCELLED, B2=CANCELLED), start=at("09:00"))
    assert set(wave._day.open) == {"A1", "A2", "B1", "B2"}


def test_planned_connections_stay_trusted_after_a_swap():
    wave = replan(shuttle(turn=90), plan(**SWAPPED), start=at("09:00"))
    assert check(wave, plan(**SWAPPED)).valid


def test_a_ferry_that_has_left_is_past_and_its_spare_is_still_wanted_at_home():
    aircraft = [{"tail": "N1"}, {"tail": "N2"}, {"tail": "N3", "airport": "MSP"}]
    route = {"origin": "MSP", "destination": "DEN", "minutes": 90}
    scenario = shuttle(aircraft=aircraft, ferries=[route], ferry_routes="listed", costs={"position": 7, "imbalance": 0})
    rows = plan(ferry("N3", "MSP", "DEN", "07:30"))
    wave = replan(replan(scenario, rows, start=at("08:15")), rows, start=at("09:30"))
    spare = wave._day.aircraft["N3"]
    assert (spare.airport, spare.end_airport, len(spare.past)) == ("DEN", "MSP", 1)
    verdict = check(wave, rows)
    assert (verdict.valid, verdict.cost) == (True, 7)


def test_a_limits_periods_do_not_move_with_the_start():
    scenario = shuttle(disruptions=[disrupted("departure_limit", "DEN", value=1)])
    wave = replan(scenario, plan(), start=at("09:20"), disruptions=[disrupted("outage", "N2")])
    assert wave.disruptions["start"].to_pylist() == [at("07:00"), None]
    assert wave._day.slots[0].start == at("09:00").timestamp() // 60


def test_past_flights_come_off_side_constraints_and_locks():
    scenario = shuttle(locks=[{"flight": "A1"}, {"flight": "A2"}]).constrain("late", delay=["A1", "A2"], at_most=30)
    wave = replan(scenario, plan(A1="08:20"), start=at("09:00"))
    assert wave.locks["flight"].to_pylist() == ["A2"]
    assert check(wave, plan(A1=None, A2="11:10")).valid
    assert not check(wave, plan(A1=None, A2="11:11")).valid


@pytest.mark.parametrize(
    ("news", "left"),
    [
        (disrupted("cancel", "B1"), {}),
        (disrupted("delay", "B1", value=150), {}),
        (disrupted("delay", "B1", value=90), {"B1": ("N2", 90)}),  # still in the air when B2 was to leave
        (disrupted("delay", "B1", value=10), {"B1": ("N2", 10), "B2": ("N2", 0)}),
    ],
)
def test_news_about_a_flight_that_was_to_have_left_reopens_what_cannot_have_happened(news, left):
    wave = replan(shuttle(), plan(), start=at("10:45"), disruptions=[news])
    assert past(wave) == {"A1": ("N1", 0), **left}
    assert set(wave._day.open) == {"A2", "B1", "B2"} - set(left)


def test_actuals_overrule_the_plan():
    actuals = [
        {"flight": "A1", "actual_departure": at("08:25"), "actual_arrival": at("10:50")},
        {"flight": "B1", "actual_departure": at("09:30")},
    ]
    wave = replan(shuttle(), plan(), start=at("09:00"), actuals=actuals)
    assert past(wave) == {"A1": ("N1", 25)}
    assert not check(wave, plan(A1=None, B1="09:30", B2="11:10", A2="11:29")).valid
    assert check(wave, plan(A1=None, B1="09:30", B2="11:10", A2="11:30")).valid


@pytest.mark.parametrize("column", ["actual_destination", "destination", "Dest", "Diverted to", "Actual destination"])
def test_a_diversion_in_the_actuals_is_read(column):
    wave = replan(shuttle(), plan(), start=at("09:00"), actuals=[{"flight": "A1", column: "MSP"}])
    assert [warning[:25] for warning in wave.warnings] == ["DIVERTED: A1 lands at MSP"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": at("06:59")}, "must lie between"),
        ({"start": at("20:00")}, "must lie between"),
        ({"start": None}, "start"),
        ({"plan": plan(A2=None)}, "A2 is missing"),
        ({"disruptions": [disrupted("outage", "N9")]}, "N9"),
        ({"actuals": [{"flight": "Z9"}]}, 'row 2, column flight: "Z9" is no flight'),
        ({"actuals": [{"flight": "A1", "actual_arrival": at("07:00")}]}, "A1 lands before it leaves"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        replan(shuttle(), **{"plan": plan(), "start": at("09:00")} | arguments)


def test_changes_lists_what_differs_from_the_plan_in_force():
    news = [disrupted("delay", "A2", value=30), disrupted("cancel", "B2")]
    changes = flightrec.recover(replan(shuttle(), plan(), start=at("09:00"), disruptions=news)).changes
    listed = {
        row["flight"]: (row["change"], row["announced_departure"], row["departure"]) for row in changes.to_pylist()
    }
    assert listed == {"A2": ("retimed", at("11:00"), at("11:30")), "B2": ("cancelled", at("10:30"), None)}


@pytest.mark.parametrize("max_iterations", [0, None])
def test_over_several_waves_the_result_is_never_worse_than_the_plan_in_force(max_iterations):
    scenario = flightrec.generate_scenario(100, seed=3).replace(turn=35, max_swaps=12, costs={"change": 40})
    result = flightrec.recover(scenario)
    assert result.cost > 0
    start = scenario.settings.start
    for hours in (1, 2, 4, 6):
        wave = replan(result.scenario, result.plan, start=start + timedelta(hours=hours))
        in_force = check(wave, result.plan)
        assert in_force.violations == ()
        assert len(wave._day.open) < len(result.scenario._day.open)
        result = flightrec.recover(wave, max_iterations=max_iterations)
        assert result.cost <= in_force.cost
        assert result.changes.num_rows == 0


@given(mixtures(), st.data())
def test_the_plan_in_force_stays_valid_and_costs_no_more_in_any_later_wave(scenario, data):
    best = optimum(scenario)
    day, cost = scenario._day, best.cost
    for minute in sorted(data.draw(st.lists(st.integers(day.start, day.end - 1), min_size=1, max_size=3))):
        scenario = replan(scenario, best.plan, start=datetime.fromtimestamp(minute * 60, UTC))
        verdict = check(scenario, best.plan)
        assert verdict.violations == ()
        assert verdict.cost <= cost + 1e-6
        assert verdict.costs["change"] == 0
        assert {tail: plane.end_airport for tail, plane in scenario._day.aircraft.items()} == {
            tail: plane.end_airport for tail, plane in day.aircraft.items()
        }
        cost = verdict.cost
    assert flightrec.recover(scenario, max_iterations=0).cost <= cost + 1e-6
