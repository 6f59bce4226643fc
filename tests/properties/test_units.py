"""Neither the answer nor the work depends on units, and the solver and the checker accept the same plans."""

from dataclasses import asdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.scenario.limits import LARGEST_COST
from tests.properties.examples import SOLVABLE, effort, mixtures, valid_plans

SIZES = {"min_flights": 4, "max_flights": 9, "max_aircraft": 4}
ALWAYS_A_PLAN = [name for name in SOLVABLE if name not in ("locks", "constraints")]
COST_COLUMNS = {"flights": ("delay_cost", "cancel_cost", "swap_cost"), "ferries": ("cost",)}
FACTORS = st.sampled_from([1e-6, 1e6, 1 / 3, 1e-3, 1234.56]) | st.floats(-6, 6).map(lambda power: 10**power)
COEFFICIENTS = st.sampled_from([1, -1, 2, 0.3333333, 0.6666667, 0.001, 1234.56, 98765.43]) | st.floats(0.1, 10)


def times(row, columns, factor):
    return row | {column: row[column] * factor for column in columns if row[column] is not None}


def with_costs_times(scenario, factor):
    tables = {
        name: [times(row, columns, factor) for row in getattr(scenario, name).to_pylist()]
        for name, columns in COST_COLUMNS.items()
    }
    return scenario.replace(**tables, costs={k: cost * factor for k, cost in asdict(scenario.settings.costs).items()})


def largest_cost(scenario):
    cells = [getattr(scenario, name)[column] for name, columns in COST_COLUMNS.items() for column in columns]
    return max(
        1, *asdict(scenario.settings.costs).values(), *(c for each in cells for c in each.drop_null().to_pylist())
    )


def with_constraint_times(scenario, name, factor):
    rows = [
        times(row, ("coefficient", "at_least", "at_most"), factor) if row["constraint"] == name else row
        for row in scenario.constraints.to_pylist()
    ]
    return scenario.replace(constraints=rows)


def solved(scenario):
    result = flightrec.recover(scenario, gap=0, threads=1, max_iterations=5000, time_limit=None)
    assert result.status == "optimal"
    return result


def assert_about_the_same_work(one, other):
    """Rounding can break a tie another way, and a stalled LP then waits once more for the simplex."""
    fewer, more = sorted([one.iterations, other.iterations])
    assert more <= 1.5 * fewer + 60


@effort(2)
@given(mixtures(**SIZES), FACTORS)
def test_the_unit_of_cost_changes_neither_the_optimum_nor_the_work(scenario, factor):
    factor = min(factor, 0.99 * LARGEST_COST / largest_cost(scenario))
    usual, scaled = solved(scenario), solved(with_costs_times(scenario, factor))
    assert scaled.cost / factor == pytest.approx(usual.cost, rel=1e-7)
    assert scaled.lower_bound / factor == pytest.approx(usual.lower_bound, rel=1e-7)
    assert_about_the_same_work(usual, scaled)


@effort(2)
@given(mixtures(always=["constraints"], **SIZES), FACTORS)
def test_the_unit_of_a_constraint_changes_neither_the_optimum_nor_the_work(scenario, factor):
    usual, scaled = solved(scenario), solved(with_constraint_times(scenario, "C0", factor))
    assert scaled.cost == pytest.approx(usual.cost, rel=1e-7)
    assert_about_the_same_work(usual, scaled)


def measure_of(scenario, row, measure):
    if row["status"] == "cancelled":
        return measure in ("cancelled", "late")
    delay = (row["departure"].timestamp() - 60 * scenario._day.open[row["flight"]].departure) // 60
    swapped = scenario._day.open[row["flight"]].tail not in (None, row["tail"])
    return {"cancelled": 0, "late": delay > scenario.settings.on_time, "swapped": swapped, "delay": delay}[measure]


@effort(4)
@given(mixtures(ALWAYS_A_PLAN, **SIZES), FACTORS, st.data())
def test_no_plan_that_the_checker_accepts_is_cheaper_than_the_bound(scenario, factor, data):
    """A limit is put a hair from a known plan's total, on either side of the tolerance."""
    plan = solved(scenario).plan if data.draw(st.booleans()) else data.draw(valid_plans(scenario))
    rows = {row["flight"]: row for row in plan.to_pylist() if row["flight"] in scenario._day.open}
    if not rows:
        return
    keys = st.tuples(st.sampled_from(sorted(rows)), st.sampled_from(["cancelled", "late", "swapped", "delay"]))
    terms = data.draw(
        st.dictionaries(keys, COEFFICIENTS.map(lambda each: each * min(factor, 100)), min_size=1, max_size=6)
    )
    total = sum(each * measure_of(scenario, rows[flight], measure) for (flight, measure), each in terms.items())
    share = data.draw(st.sampled_from([0, 1e-9, 1e-6, 7e-6, 8e-6, 1e-4]))
    miss = share * min(map(abs, terms.values()))
    limits = data.draw(st.sampled_from([{"at_least": total + miss}, {"at_most": total - miss}]))
    table = [
        {"constraint": "c", "flight": f, "measure": m, "coefficient": each, **limits} for (f, m), each in terms.items()
    ]
    constrained = scenario.replace(constraints=table)

    verdict = flightrec.check(constrained, plan)
    assert verdict.valid or share > 7e-6
    try:
        result = solved(constrained)
    except flightrec.InputError as error:
        assert "no plan can meet" in str(error) and not verdict.valid
        return
    assert flightrec.check(constrained, result.plan).valid
    assert not verdict.valid or result.lower_bound <= verdict.cost * (1 + 1e-9)
