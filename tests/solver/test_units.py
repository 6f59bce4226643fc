"""Side constraints and costs in odd units, and a HiGHS that fails."""

from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path

import highspy
import numpy as np
import pytest

import flightrec
from flightrec.solver.colgen import highs_calls
from flightrec.solver.formulation import scaled_constraints
from flightrec.solver.search import nodes
from flightrec.solver.support.divisors import common_divisor

CASES = Path(__file__).parents[1] / "cases" / "solver"
START = datetime(2026, 3, 2, 6, tzinfo=UTC)


def recover(scenario, iterations, **options):
    return flightrec.recover(scenario, max_iterations=iterations, time_limit=None, threads=1, **options)


def lone_flights(number, **settings):
    """Each has an aircraft of its own, and the first is the cheapest to cancel."""
    times = {"departure": START, "arrival": START + timedelta(hours=1)}
    flights = [
        {"flight": f"F{n}", "tail": f"T{n}", "origin": f"A{n}", "destination": "B", "cancel_cost": 1000 + n, **times}
        for n in range(number)
    ]
    return flightrec.Scenario(flights, turn=30, costs={"imbalance": 0}, **settings)


@pytest.fixture
def busy_day():
    return flightrec.generate_scenario(40, seed=1, fleets=1).replace(turn=40, max_delay=120)


@pytest.mark.parametrize(
    ("case", "optimum", "iterations"),
    [
        ("side-small-coefficient", 1463.71, 500),
        ("side-large-coefficient", 1146, 200),
        ("root-stall-35", 18_930_312.65, 2000),
    ],
)
def test_a_day_in_odd_units_is_proven(case, optimum, iterations):
    result = recover(flightrec.read_scenario(CASES / case), iterations)
    assert (result.status, round(result.cost, 2)) == ("optimal", optimum)


@pytest.mark.parametrize(
    ("case", "names", "iterations"), [("crash-ksolveerror", ["c0", "c1"], 1000), ("slow-conflict-15", ["c0"], 200)]
)
def test_a_conflict_in_odd_units_is_named(case, names, iterations):
    with pytest.raises(flightrec.InputError, match="no plan can meet") as raised:
        recover(flightrec.read_scenario(CASES / case), iterations)
    assert [fault.value for fault in raised.value.faults] == names


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
@pytest.mark.parametrize(("third", "cancelled"), [(0.3333333, 3), (0.3333, 4)])
def test_thirds_make_a_whole_only_within_the_tolerance(third, cancelled, unit):
    day = lone_flights(5).constrain("c", cancelled={f"F{n}": third * unit for n in range(5)}, at_least=unit)
    result = recover(day, 200, gap=0)
    assert result.cost == result.lower_bound == sum(range(1000, 1000 + cancelled))


@pytest.mark.parametrize("largest", [98_765.43, 98_765_432.19])
def test_a_cap_on_lost_revenue_holds_to_the_cent(largest):
    revenue = {"F0": 1234.56, "F1": largest, "F2": 45_678.91, "F3": 7_654_321.07, "F4": 2345.67}
    day = lone_flights(5).disrupt("cancel", "F0").disrupt("cancel", "F2")
    lost = round(revenue["F0"] + revenue["F2"], 2)
    assert recover(day.constrain("lost", cancelled=revenue, at_most=lost), 200).cost == 2002
    with pytest.raises(flightrec.InputError, match="no plan can meet"):
        recover(day.constrain("lost", cancelled=revenue, at_most=lost - 0.01), 200)


def test_a_plan_that_misses_a_long_row_by_a_hair_is_ruled_out(monkeypatch):
    """The row has no divisor and too many totals to list, so only the LP's penalty can refuse the plan."""
    monkeypatch.setattr(nodes, "solve_by_enumeration", lambda *_, **__: -np.inf)
    weights = {f"F{n}": 1 + np.sqrt(n) for n in range(24)}
    day = lone_flights(24).disrupt("cancel", "F3").constrain("c", cancelled=weights, at_least=weights["F3"] + 8e-6)
    result = recover(day, 2000, gap=0)
    assert (result.cost, result.status) == (2003, "optimal")


def test_branching_on_its_terms_refutes_a_constraint_that_halves_can_meet(busy_day, monkeypatch):
    monkeypatch.setattr(scaled_constraints, "_MOST_TOTALS", 0)
    first, second = list(busy_day._day.open)[20:22]
    with pytest.raises(flightrec.InputError, match="no plan can meet"):
        recover(busy_day.constrain("c", swapped={first: 3, second: 5}, at_least=4, at_most=4), 500)


def test_a_miss_within_the_tolerance_is_not_carried_into_the_next_wave():
    day = lone_flights(3).constrain("c", delay={f"F{n}": 0.3333333 for n in range(3)}, at_least=1)
    later = flightrec.replan(day, recover(day, 500).plan, start=START + timedelta(minutes=30))
    assert later.constraints["at_least"].to_pylist() == [0, 0, 0]


@pytest.mark.parametrize("unit", [1e-5, 1e5])
def test_prices_rows_and_files_are_in_the_callers_units(unit, tmp_path):
    day = lone_flights(3, max_delay=0).constrain("c", cancelled={"F0": 3 * unit, "F1": 3 * unit}, at_least=3 * unit)
    result = recover(day, 200, gap=0)
    (price,) = result.shadow_prices["root_lp_price"].to_pylist()
    assert 999.9 <= price * 3 * unit <= 1001.1

    pricer = flightrec.Pricer(day)
    row = pricer.rows["kind"].to_pylist().index("constraint")
    assert pricer.rows["lower"][row].as_py() == pytest.approx(-3 * unit)
    duals = np.where(np.array(pricer.rows["kind"].to_pylist()) == "flight", 1000.0, 0)
    duals[row] = 1000 / (3 * unit)
    assert pricer.price(duals).lower_bound == pytest.approx(1000)
    (route,) = (each for each in pricer.routes(duals).read_all().to_pylist() if each["flights"] == ["F0"])
    assert route["coefficients"][route["rows"].index(row)] == pytest.approx(-3 * unit)
    assert route["reduced_cost"] == pytest.approx(0, abs=1e-9)

    flightrec.write_master(result, tmp_path / "master.mps")
    reader = highspy.Highs()
    reader.setOptionValue("output_flag", False)
    reader.readModel(str(tmp_path / "master.mps"))
    program = reader.getLp()
    assert (program.row_lower_[row], min(program.a_matrix_.value_)) == pytest.approx((-3 * unit, -3 * unit))
    assert max(program.col_cost_) == 1002


@pytest.mark.parametrize("works_every", [2, 3, None])
def test_a_failing_highs_leaves_a_valid_plan_and_a_true_bound(works_every, monkeypatch):
    day = flightrec.generate_scenario(20, seed=1).replace(turn=40, max_swaps=1, max_delay=30)
    best = recover(day, 2000, gap=0).cost
    run, calls = highs_calls.run, count(1)

    def failing(*arguments):
        fails = next(calls) % (works_every or np.inf)
        return highspy.HighsModelStatus.kSolveError if fails else run(*arguments)

    monkeypatch.setattr(highs_calls, "run", failing)
    result = recover(day, 2000, gap=0)
    assert next(calls) > 2
    assert result.lower_bound <= best <= result.cost and flightrec.check(day, result.plan).valid
    assert result.status == "optimal" or not works_every


@pytest.mark.parametrize("unit", [1e-7, 1 / 3, 1, 1e7])
def test_a_divisor_is_found_in_any_unit(unit):
    assert common_divisor(unit * np.array([0, 1234.56, -98_765.43, 10])) == pytest.approx(0.01 * unit, rel=1e-12, abs=0)
    assert common_divisor(unit * np.sqrt([1, 2, 3])) == 0
