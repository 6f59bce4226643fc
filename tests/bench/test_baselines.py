from datetime import timedelta

import pytest

import flightrec
from bench.baselines.enumeration import solve_by_enumeration
from bench.baselines.problem import Unsupported
from bench.baselines.timespace import solve_timespace
from bench.yardstick import solve_by_yardstick


def at(clock):
    return f"2026-03-02T{clock}Z"


@pytest.fixture
def late_inbound():
    """`out` lands at 09:47, and `back` needs a turn of 30 minutes. A spare stands at DEN."""
    legs = [("out", "ORD", "DEN", "08:00", "09:00"), ("back", "DEN", "ORD", "09:40", "10:40")]
    return flightrec.Scenario(
        [
            {"flight": name, "origin": a, "destination": b, "departure": at(leaves), "arrival": at(lands), "tail": "A"}
            for name, a, b, leaves, lands in legs
        ],
        aircraft=[{"tail": "A", "type": "jet", "airport": "ORD"}, {"tail": "B", "type": "jet", "airport": "DEN"}],
        disruptions=[{"kind": "delay", "target": "out", "value": 47}],
        turn=30,
    )


def checked_cost(scenario, outcome):
    verdict = flightrec.check(scenario, outcome.plan)
    assert verdict.valid, verdict.violations
    assert verdict.cost == pytest.approx(outcome.cost)
    return verdict.cost


def test_both_take_the_spare(late_inbound):
    for solve in (solve_timespace, solve_by_enumeration):
        assert checked_cost(late_inbound, solve(late_inbound)) == 470 + 100


@pytest.mark.parametrize(("step", "delay"), [(30, 60), (5, 40), (1, 37)])
def test_time_space_delays_come_in_steps(late_inbound, step, delay):
    scenario = late_inbound.replace(max_swaps=0)
    assert checked_cost(scenario, solve_timespace(scenario, step=step)) == 470 + 10 * delay


def test_enumeration_delays_to_the_minute_and_prices_the_swap_cap(late_inbound):
    scenario = late_inbound.replace(max_swaps=0)
    outcome = solve_by_enumeration(scenario)
    assert checked_cost(scenario, outcome) == outcome.lower_bound == 470 + 370


def test_a_planned_connection_needs_only_its_planned_ground_time(late_inbound):
    scenario = late_inbound.replace(max_swaps=0, turn=90)
    assert checked_cost(scenario, solve_timespace(scenario, step=1)) == 470 + 470
    assert checked_cost(scenario, solve_by_enumeration(scenario)) == 470 + 470


@pytest.mark.parametrize("solve", [solve_timespace, solve_by_enumeration, solve_by_yardstick])
def test_no_baseline_knows_parking_or_flying_limits(late_inbound, solve):
    options = {solve_timespace: {"step": 1}, solve_by_yardstick: {"options": None}}.get(solve, {})
    with pytest.raises(Unsupported, match="parking limits"):
        solve(late_inbound.disrupt("parking_limit", "DEN", value=1), **options)
    tail = late_inbound.flights["tail"][0].as_py()
    with pytest.raises(Unsupported, match="maintenance"):
        solve(late_inbound.disrupt("maintenance", tail, airport="DEN", value=1, cycles=1), **options)


def test_time_space_waits_for_a_slot(late_inbound):
    scenario = late_inbound.disrupt("movement_limit", "DEN", start=at("09:00"), end=at("10:00"), value=1)
    assert checked_cost(scenario, solve_timespace(scenario, step=1)) == 470 + 130 + 100
    with pytest.raises(Unsupported, match="airport limits"):
        solve_by_enumeration(scenario)


@pytest.mark.parametrize("seed", range(4))
def test_steps_of_a_minute_agree_with_enumeration_and_flightrec(seed):
    day = flightrec.generate_scenario(10, seed=seed)
    scenario = day.replace(
        max_delay=45,
        turns=[{"hour": hour, "minutes": 30 + 20 * (hour % 3)} for hour in range(24)],
        costs={"position": 300 * (seed % 2)},
    ).disrupt("outage", "N102ZZ", start=day.settings.start + timedelta(hours=5))
    optimum, enumerated = flightrec.recover(scenario, gap=0).cost, solve_by_enumeration(scenario)
    assert checked_cost(scenario, solve_timespace(scenario, step=1)) == pytest.approx(optimum, rel=1e-4)
    assert enumerated.lower_bound - 1e-6 <= optimum <= checked_cost(scenario, enumerated)


def test_enumeration_reports_its_limits():
    scenario = flightrec.generate_scenario(40).replace(turn=40)
    assert solve_by_enumeration(scenario, memory_gb=1e-6).status == "memory_limit"
    assert solve_by_enumeration(scenario, time_limit=0).status == "time_limit"


@pytest.mark.parametrize("solve", [solve_timespace, solve_by_enumeration])
def test_a_lever_that_is_not_modelled_is_refused(late_inbound, solve):
    with pytest.raises(Unsupported, match="locks"):
        solve(late_inbound.replace(locks=[{"flight": "back"}]))
