"""Stopping early, and what the caller sees on the way."""

import _thread
import threading

import pytest

import flightrec


@pytest.fixture(scope="module")
def day():
    return flightrec.generate_scenario(200, seed=3).replace(turn=40)


@pytest.fixture(scope="module")
def optimum(day):
    return flightrec.recover(day, gap=0)


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"max_iterations": 0}, "iteration_limit"),
        ({"max_iterations": 8}, "iteration_limit"),
        ({"callback": lambda progress: True}, "interrupted"),
    ],
)
def test_a_stopped_run_gives_a_valid_plan_a_true_bound_and_its_reason(day, optimum, options, status):
    result = flightrec.recover(day, **options)
    assert result.status == status
    assert flightrec.check(day, result.plan).cost == result.cost
    assert result.lower_bound <= optimum.cost <= result.cost
    assert result.iterations <= options.get("max_iterations", optimum.iterations)


def test_a_loose_gap_is_not_called_optimal(day):
    result = flightrec.recover(day, gap=1.0)
    assert result.status == "gap_reached" and result.cost == result.baseline_cost


def test_ctrl_c_returns_the_best_plan_so_far(day, heeding_ctrl_c):
    result = flightrec.recover(day, callback=lambda progress: _thread.interrupt_main())
    assert result.status == "interrupted" and flightrec.check(day, result.plan).valid


def test_the_callback_sees_each_better_plan_on_the_callers_thread(day, optimum):
    seen = []
    flightrec.recover(day, gap=0, threads=2, callback=lambda progress: seen.append((progress, threading.get_ident())))
    better = [progress for progress, _ in seen if progress.improved]
    assert {thread for _, thread in seen} == {threading.get_ident()}
    assert [progress.cost for progress in better] == sorted({progress.cost for progress in better}, reverse=True)
    assert (better[0].cost, better[-1].cost) == (optimum.baseline_cost, optimum.cost)
    assert all(flightrec.check(day, progress.plan).cost == progress.cost for progress in better)
    assert all(progress.lower_bound <= optimum.cost for progress, _ in seen)


def test_a_callbacks_error_reaches_the_caller_and_leaves_no_thread(day):
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        flightrec.recover(day, threads=2, callback=lambda progress: 1 / 0)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("options", [{"gap": -1}, {"gap": None}, {"threads": 0}, {"time_limit": float("nan")}])
def test_a_bad_option_is_named(day, options):
    with pytest.raises(flightrec.InputError, match=next(iter(options))):
        flightrec.recover(day, **options)
