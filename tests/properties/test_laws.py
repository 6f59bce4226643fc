"""What must hold between the optima of related scenarios. With no brute force, these can be larger."""

import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.scenario.schema import LIMIT_KINDS, SCHEMAS
from flightrec.testing import scenarios
from tests.properties.examples import SOLVABLE, effort, mixtures

LARGER = {"min_flights": 4, "max_flights": 9, "max_aircraft": 4}
ALWAYS_A_PLAN = [name for name in SOLVABLE if name not in ("locks", "constraints")]
NAME_COLUMNS = {"flight", "through_from", "tail", "actual_tail", "type", "family", "constraint", "target"}
NAME_COLUMNS |= {"origin", "destination", "airport", "end_airport"}
DURATIONS = {"turn", "through_turn", "max_delay", "on_time", "range", "minutes", "value", "period", "flight_minutes"}
BY_THE_MINUTE = {"delay", "delay_cost", "passenger_delay", "ferry_minute"}
# A constraint can demand a delay of one minute, which does not stretch.
TIED_TO_THE_CLOCK = {"hourly_turns", "curfew", "daily_limit", "daily_parking_limit", "constraints"}


def cost(scenario):
    result = flightrec.recover(scenario, gap=0, threads=1)
    assert result.status == "optimal"
    return result.cost


def assert_no_dearer(looser, tighter):
    assert cost(looser) <= cost(tighter) * (1 + 1e-9) + 1e-6


@effort(0.6)
@given(mixtures(ALWAYS_A_PLAN, **LARGER), st.data())
def test_another_closure_or_outage_never_lowers_the_optimum(scenario, data):
    kind, targets = data.draw(st.sampled_from([("closure", "origin"), ("outage", "tail")]))
    target = data.draw(st.sampled_from(scenario.flights[targets].drop_null().to_pylist()))
    start = scenario.settings.start + timedelta(minutes=data.draw(st.integers(0, 10)))
    end = start + timedelta(minutes=data.draw(st.integers(1, 10)))
    assert_no_dearer(scenario, scenario.disrupt(kind, target, start=start, end=end))


@effort(0.6)
@given(mixtures(always=["max_swaps"], **LARGER), st.integers(1, 3))
def test_a_higher_swap_cap_never_raises_the_optimum(scenario, more):
    assert_no_dearer(scenario.replace(max_swaps=scenario.settings.max_swaps + more), scenario)


@effort(0.6)
@given(mixtures(**LARGER), st.integers(1, 5))
def test_a_longer_allowed_delay_never_raises_the_optimum(scenario, more):
    assert_no_dearer(scenario.replace(max_delay=scenario.settings.max_delay + more), scenario)


@effort(0.6)
@given(mixtures(**LARGER), st.randoms(use_true_random=True))
def test_renaming_and_reordering_change_no_cost(scenario, random):
    names = {}

    def renamed(column, value):
        if column not in NAME_COLUMNS or value is None:
            return value
        return names.setdefault(value, f"{random.choice('azé0東')}{random.randrange(100)} {len(names)}")

    tables = {}
    for name in SCHEMAS:
        rows = [{key: renamed(key, value) for key, value in row.items()} for row in getattr(scenario, name).to_pylist()]
        tables[name] = random.sample(rows, len(rows))
    assert cost(scenario.replace(**tables)) == pytest.approx(cost(scenario), rel=1e-9, abs=1e-6)


@effort(0.6)
@given(mixtures([name for name in SOLVABLE if name not in ("ferries", "early_end", "flight_costs")], **LARGER))
def test_the_default_end_leaves_room_for_every_delay(scenario):
    assert cost(scenario.replace(end=None)) == pytest.approx(cost(scenario), rel=1e-9, abs=1e-6)


def stretched(scenario, factor):
    """Every duration times `factor`, and every cost of a minute divided by it."""
    settings = scenario.settings

    def stretch(column, value):
        if isinstance(value, datetime):
            return settings.start + (value - settings.start) * factor
        if value is not None and column in DURATIONS:
            return value * factor
        return value / factor if value and column in BY_THE_MINUTE else value

    def each(row):
        if row.get("kind") == "parking_limit":
            return each({**row, "kind": None}) | {"kind": row["kind"], "value": row["value"]}
        if row.get("kind") in LIMIT_KINDS:
            return {
                **each({**row, "kind": None, "period": row["period"] or 60}),
                **{k: row[k] for k in ("kind", "value")},
            }
        return {column: stretch(column, value) for column, value in row.items()}

    tables = {name: list(map(each, getattr(scenario, name).to_pylist())) for name in SCHEMAS}
    return scenario.replace(**tables, **each({**vars(settings), "costs": each(vars(settings.costs))}))


@effort(0.6)
@given(mixtures([name for name in SOLVABLE if name not in TIED_TO_THE_CLOCK], **LARGER), st.sampled_from([7, 45, 150]))
def test_stretching_minutes_to_hours_changes_no_cost(scenario, factor):
    assert cost(stretched(scenario, factor)) == pytest.approx(cost(scenario), rel=1e-9, abs=1e-6)


@given(scenarios())
def test_a_written_scenario_reads_back_equal(scenario):
    with tempfile.TemporaryDirectory() as folder:
        flightrec.write_scenario(scenario, Path(folder, "scenario"))
        assert flightrec.read_scenario(Path(folder, "scenario")) == scenario


@given(st.sets(st.sampled_from(["trust_schedule", "past_flights", "local_time"])), st.data())
def test_an_undisrupted_schedule_that_chains_costs_nothing(features, data):
    assert cost(data.draw(scenarios(features=features, **LARGER))) == 0


@effort(0.6)
@given(mixtures(**LARGER), st.integers(2, 4))
def test_the_plan_is_the_same_on_any_number_of_threads(scenario, threads):
    assert flightrec.recover(scenario, threads=threads).plan == flightrec.recover(scenario, threads=1).plan
