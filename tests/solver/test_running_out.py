"""Out of time or memory, or interrupted, in each phase of a run."""

import _thread
import json
import logging
import pickle
import time
from importlib import import_module
from itertools import count

import pytest
from hypothesis import given
from typer.testing import CliRunner

import flightrec
from flightrec.cli.main import app
from flightrec.solver.formulation.plans import plan_table
from flightrec.solver.formulation.stopgap import stopgap_legs
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.support.clock import Clock, Stopped
from flightrec.turns.lookup import resolve_turns
from tests.properties.examples import SOLVABLE, effort, mixtures

BUILDING = [
    "runs.aircraft_run.size_error",
    "runs.day_search.Formulation",
    "formulation.components.lay_out",
    "network.route_space.cut_segments",
    "network.route_space.fleet_network",
    "formulation.first_plans.repair_rotations",
    "runs.day_search.within_running_totals",
    "runs.day_search.BranchAndPrice",
]


@pytest.fixture(scope="module")
def day():
    return flightrec.generate_scenario(120, seed=3, fleets=2).replace(turn=40)


@pytest.fixture(scope="module")
def optimum(day):
    return flightrec.recover(day, gap=0)


def before(monkeypatch, place, action, calls=None):
    """Does the action at those calls of a function of the solver, counted from 0, or else at all of them."""
    module, _, name = f"flightrec.solver.{place}".rpartition(".")
    real = getattr(import_module(module), name)
    numbers = count()

    def preceded(*arguments, **keywords):
        if calls is None or next(numbers) in calls:
            action()
        return real(*arguments, **keywords)

    monkeypatch.setattr(f"{module}.{name}", preceded)


def exhaust_memory():
    raise MemoryError


def alarms(result):
    return [warning.split(":")[0] for warning in result.summary()["warnings"] if warning.split(":")[0].isupper()]


def assert_honest(day, result, optimum):
    verdict = flightrec.check(day, result.plan)
    assert verdict.valid and verdict.cost == result.cost
    assert result.lower_bound <= optimum.cost <= result.cost


@pytest.mark.parametrize("place", BUILDING)
def test_with_no_memory_to_build_aircraft_keep_their_rotations(day, optimum, monkeypatch, place):
    before(monkeypatch, place, exhaust_memory)
    result = flightrec.recover(day, threads=2)
    assert_honest(day, result, optimum)
    assert (result.status, alarms(result)) == ("time_limit", ["STOPGAP PLAN", "OUT OF MEMORY"])
    assert result.summary()["counts"]["cancelled"] < 30


def test_a_component_that_fits_is_solved_though_another_does_not(day, optimum, monkeypatch):
    before(monkeypatch, "network.route_space.cut_segments", exhaust_memory, calls=[0])
    result = flightrec.recover(day, threads=1)
    assert_honest(day, result, optimum)
    assert result.iterations > 0 and " of " in result.summary()["warnings"][0]


def test_with_no_memory_to_search_the_best_plan_comes_back(day, optimum, monkeypatch):
    before(monkeypatch, "search.tree.Relaxation", exhaust_memory)
    result = flightrec.recover(day)
    assert_honest(day, result, optimum)
    assert (result.cost, alarms(result)) == (optimum.baseline_cost, ["OUT OF MEMORY"])
    assert alarms(pickle.loads(pickle.dumps(result))) == ["OUT OF MEMORY"]


def test_with_no_memory_for_the_master_the_plan_is_kept(day, optimum, monkeypatch, tmp_path):
    before(monkeypatch, "runs.outcome.snapshot", exhaust_memory)
    result = flightrec.recover(day, gap=0)
    assert (result.status, result.cost) == ("optimal", optimum.cost)
    with pytest.raises(flightrec.InputError, match="master problem"):
        flightrec.write_master(result, tmp_path / "master.mps")


def test_cancelling_everything_is_said_in_the_log_the_summary_and_the_command_line(
    day, optimum, monkeypatch, caplog, tmp_path
):
    flightrec.write_scenario(day, tmp_path / "day")
    before(monkeypatch, "runs.aircraft_run.resolve_turns", exhaust_memory)
    with caplog.at_level(logging.WARNING, "flightrec"):
        run = CliRunner().invoke(app, ["solve", str(tmp_path / "day"), "--out", str(tmp_path / "out")])
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert run.exit_code == 0 and summary["counts"]["cancelled"] == summary["counts"]["flights"]
    for text in (caplog.text, summary["warnings"][0], run.stdout):
        assert "ALL CANCELLED: the run was out of memory" in text


def test_the_clock_may_run_out_at_any_look_before_the_search(day, optimum, monkeypatch):
    seen = set()
    for last in range(0, 90, 3):
        looks = count()

        def check(clock, looks=looks, last=last):
            if next(looks) >= last:
                clock.deadline = 0
                raise Stopped

        monkeypatch.setattr(Clock, "check", check)
        result = flightrec.recover(day, threads=1)
        assert_honest(day, result, optimum)
        seen.add(tuple(alarm for alarm in alarms(result) if alarm != "BUNCHED"))
    assert seen == {("STOPGAP PLAN",), ()}


@pytest.mark.parametrize("place", ["runs.aircraft_run.resolve_turns", *BUILDING[:5]])
def test_ctrl_c_while_building_ends_it_with_a_plan(day, optimum, monkeypatch, heeding_ctrl_c, place):
    clocks = []
    monkeypatch.setattr("flightrec.solver.runs.aircraft_run.Clock", lambda end: clocks.append(Clock(end)) or clocks[0])

    def press():
        _thread.interrupt_main()
        while not clocks[0].interrupted:
            time.sleep(0.01)

    before(monkeypatch, place, press, calls=[0])
    before(monkeypatch, "formulation.first_plans.repair_rotations", lambda: pytest.fail("it went on building"))
    result = flightrec.recover(day, threads=1, time_limit=None)
    assert_honest(day, result, optimum)
    assert (result.status, alarms(result)) == ("interrupted", ["STOPGAP PLAN"])


def test_a_stopgap_that_breaks_a_constraint_gives_way_to_cancelling(day, monkeypatch):
    punctual = day.constrain("on time", delay=day.flights["flight"].to_pylist(), at_most=0)
    before(monkeypatch, "network.route_space.cut_segments", exhaust_memory)
    result = flightrec.recover(punctual)
    assert alarms(result) == ["ALL CANCELLED", "OUT OF MEMORY"] and flightrec.check(punctual, result.plan).valid


@effort(4)
@given(mixtures(SOLVABLE, most=8, min_flights=3))
def test_a_stopgap_breaks_only_the_rules_that_it_is_blind_to(scenario):
    instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
    verdict = flightrec.check(scenario, plan_table(instance, stopgap_legs(instance, instance.types)))
    assert {each.rule for each in verdict.violations} <= {"parking_limit", "flying_limit", "constraint", "lock"}
