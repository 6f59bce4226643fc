"""Aircraft and crews together, on days too large for brute force: each way to a plan, and each way to stop."""

import _thread
import json
import subprocess
import sys

import pytest

import flightrec
from flightrec.testing import assert_valid_plan
from tests.properties.crew_days import out_and_back
from tests.solver.test_shared_scenarios import SHARED
from tests.solver.tuning import recover_with, tuned

AS_A_LARGE_DAY = tuned(crew_search={"large_day": 0}, crew_master={"few_members": 0})


@pytest.fixture(scope="module")
def day():
    return flightrec.generate_scenario(100, seed=2, crews=True).replace(turn=40)


@pytest.fixture(scope="module")
def optimum(day):
    return flightrec.recover(day, gap=0, time_limit=None, threads=1)


def assert_sound(day, result, optimum):
    assert_valid_plan(day, result.plan, cost=result.cost, crew_plan=result.crew_plan)
    assert result.lower_bound <= optimum.cost <= result.cost


def test_deciding_together_beats_aircraft_first_and_crews_cost_something(day, optimum):
    aircraft_alone = flightrec.recover(day.replace(pairings=None, crews=None), gap=0)
    summary = optimum.summary()
    assert optimum.status == "optimal"
    assert aircraft_alone.cost < optimum.cost < summary["sequential_cost"]
    assert summary["joint_saving"] == summary["sequential_cost"] - optimum.cost


def test_the_plan_is_the_same_on_two_threads(day, optimum):
    again = flightrec.recover(day, gap=0, time_limit=None, threads=2)
    assert (again.plan, again.crew_plan, again.iterations) == (optimum.plan, optimum.crew_plan, optimum.iterations)


def test_the_rough_way_of_large_days_reaches_the_same_proof(day, optimum):
    result = recover_with(AS_A_LARGE_DAY, day)
    assert_sound(day, result, optimum)
    assert (result.status, result.cost) == ("optimal", optimum.cost)


def test_a_dive_that_runs_out_of_rounds_still_ends_near_the_optimum(day, optimum):
    result = recover_with(tuned(crew_dive={"hardening_share": 0}), day, gap=0.02)
    assert_sound(day, result, optimum)
    assert result.gap <= 0.02


@pytest.mark.parametrize("iterations", [1, 7, 30, 70])
def test_a_large_days_rough_duals_never_pass_for_a_bound(day, optimum, iterations):
    assert_sound(day, recover_with(AS_A_LARGE_DAY, day, iterations=iterations), optimum)


@pytest.mark.parametrize("seconds", [0, 0.05, 0.3])
def test_a_run_that_is_out_of_time_has_legal_crews(day, optimum, seconds):
    result = flightrec.recover(day, gap=0, time_limit=seconds)
    assert_sound(day, result, optimum)
    assert result.status in ("time_limit", "optimal")


def test_ctrl_c_returns_the_best_plan_so_far(day, optimum, heeding_ctrl_c):
    result = flightrec.recover(day, gap=0, callback=lambda progress: progress.improved and _thread.interrupt_main())
    assert_sound(day, result, optimum)
    assert result.status == "interrupted"


def test_the_callback_hears_of_falling_costs_and_true_bounds(day, optimum):
    heard = []
    flightrec.recover(day, gap=0, callback=heard.append)
    costs = [progress.cost for progress in heard]
    assert costs == sorted(costs, reverse=True)
    assert costs[0] > optimum.cost == costs[-1]
    assert max(progress.lower_bound for progress in heard) <= optimum.cost


def test_a_lock_that_no_crew_can_keep_is_named():
    locked = out_and_back(("08:00", "09:00"), ("10:00", "11:00"), locks=[{"flight": "F1", "tail": "T1"}])
    assert flightrec.recover(locked).cost == 0
    with pytest.raises(flightrec.InputError, match="No plan with legal crews keeps every lock"):
        flightrec.recover(locked.disrupt("crew_outage", "C1"))


def test_aircraft_crews_and_passengers_are_solved_in_one_run():
    day = flightrec.generate_scenario(40, seed=2, crews=True, passengers=True).replace(turn=40)
    result = flightrec.recover(day, time_limit=4)
    assert_valid_plan(
        day, result.plan, cost=result.cost, crew_plan=result.crew_plan, passenger_plan=result.passenger_plan
    )
    assert 0 < result.lower_bound <= result.cost <= result.summary()["sequential_cost"]


@pytest.mark.skipif(not (SHARED / "referee_crew.py").exists(), reason="the shared scenarios are absent")
@pytest.mark.parametrize(("name", "cost"), [("crew-f100", 18_760), ("crew-b6-easa", 140_170), ("crew-gerad-4", 83_320)])
def test_a_real_day_is_proven_and_the_referee_agrees(name, cost, tmp_path):
    result = flightrec.recover(flightrec.read_scenario(SHARED / "scenarios" / name), time_limit=None)
    result.write(tmp_path, report=False)
    command = [sys.executable, SHARED / "referee_crew.py", SHARED / "scenarios" / name, tmp_path]
    assert json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["cost"] == cost
    assert (result.status, result.cost) == ("optimal", cost)
