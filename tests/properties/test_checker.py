"""The checker against two other readings of the rules: the brute force's, and the referee's where it is at hand."""

import csv
import runpy
import tempfile
from datetime import datetime, timedelta
from operator import itemgetter
from pathlib import Path
from types import SimpleNamespace

import pyarrow as pa
import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.scenario.schema import PLAN
from flightrec.testing import assert_valid_plan, routes
from tests.properties import reading
from tests.properties.brute_force import BruteForce, optimum
from tests.properties.examples import effort, mixtures, valid_plans
from tests.properties.relaxing import WITHOUT, no

PARKING = ["parking_limit", "daily_parking_limit", "crowded_airport"]
REFEREE = Path(__file__).parents[3] / "shared" / "referee.py"
REFEREE_KNOWS = [
    *("trust_schedule", "tight_turns", "hourly_turns", "long_delays", "past_flights", "in_the_air", "early_end"),
    *("spare", "types", "max_swaps", "position", "availability", "broken_rotations"),
    *("closure", "outage", "delay", "cancel", "departure_limit", "arrival_limit"),
    *("maintenance", "floating_maintenance", "overlapping_maintenance"),
    *("flight_costs", "fractional_costs", "zero_costs"),
]


@given(mixtures())
def test_the_checker_accepts_the_brute_force_plan_at_its_cost(scenario):
    best = optimum(scenario)
    assert_valid_plan(scenario, best.plan, cost=best.cost)


def brute_force_cost(scenario, route):
    """The route's cost, or None if the brute force would not fly it."""
    search, tail = BruteForce(scenario), route["tail"]
    legs, last = [], [None, *search.past[tail]][-1]
    for name, departure in zip(route["flights"], route["departures"], strict=True):
        allowed = {
            (leg.get("flight", f"ferry:{leg['origin']}:{leg['destination']}"), leg["departure"] * 60): leg
            for leg in search.next_legs(tail, last)
        }
        if (last := allowed.get((name, departure.timestamp()))) is None:
            return None
        legs.append(last)
        if min(search.flying_left(tail, legs), default=0) < 0:
            return None
    return sum(search.flying(leg).cost for leg in legs) + search.ending(tail, legs).cost


@given(mixtures(), st.data())
def test_routes_are_judged_as_the_brute_force_judges_them(scenario, data):
    route = data.draw(routes(scenario))
    assert_judged_alike(scenario, route)
    assert flightrec.check_routes(scenario, [route])["valid"].to_pylist() == [True]


@effort(2)
@given(mixtures(["ferries", "in_the_air", "long_delays", "spare", "statuses"], always=["flying_limits"]), st.data())
def test_flying_limits_are_judged_as_the_brute_force_judges_them(scenario, data):
    tail = scenario.disruptions["target"][-1].as_py()
    assert_judged_alike(scenario, data.draw(routes(WITHOUT["flying_limits"](scenario), tail=tail)))


def assert_judged_alike(scenario, route):
    """The route, and those that differ from it by a minute or in their tail."""
    moved = [
        {
            **route,
            "departures": [time + timedelta(minutes=shift * (i == leg)) for i, time in enumerate(route["departures"])],
        }
        for leg in range(len(route["flights"]))
        for shift in (-1, 1)
    ]
    tried = [route, *moved, *({**route, "tail": tail} for tail in scenario.aircraft["tail"].to_pylist())]
    verdicts = flightrec.check_routes(scenario, tried).to_pylist()
    found = [verdict["cost"] if verdict["valid"] else None for verdict in verdicts]
    assert found == pytest.approx([brute_force_cost(scenario, route) for route in tried])


@pytest.mark.parametrize("feature", PARKING)
@given(data=st.data())
def test_parking_is_judged_as_the_brute_force_judges_it(feature, data):
    scenario = data.draw(mixtures(["in_the_air", "ferries", "spare", "local_time", "statuses"], always=[feature]))
    plan = data.draw(valid_plans(no("parking_limit")(scenario)))
    legs = sorted((row for row in reading.rows(plan) if row["status"] != "cancelled"), key=itemgetter("departure"))
    crowded = {airport for airport, _ in BruteForce(scenario).crowded_minutes(legs)}
    violations = flightrec.check(scenario, plan).violations
    assert {(v.rule, v.message.split()[3]) for v in violations} == {("parking_limit", airport) for airport in crowded}


@pytest.mark.parametrize("feature", [*PARKING, "flying_limits"])
@given(data=st.data())
def test_the_checker_accepts_the_brute_force_plan_under_a_limit(feature, data):
    scenario = data.draw(mixtures(always=[feature], most=3))
    best = optimum(scenario)
    assert_valid_plan(scenario, best.plan, cost=best.cost)


@pytest.fixture(scope="module")
def referee():
    if not REFEREE.exists():
        pytest.skip("the referee is not beside the checkout")
    names = runpy.run_path(str(REFEREE))
    return SimpleNamespace(Scenario=names["Scenario"], judge=names["judge"])


def as_text(rows):
    def text(value):
        return value.isoformat() if isinstance(value, datetime) else str(value)

    return [{column: text(value) for column, value in row.items() if value is not None} for row in rows]


def referee_scenario(referee, scenario):
    settings = {name: value for name, value in vars(scenario.settings).items() if value is not None}
    del settings["passengers"], settings["crew"]  # this referee knows neither
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "scenario.toml").write_text(tomli_w.dumps({**settings, "costs": vars(settings["costs"])}))
        for name in ("flights", "aircraft", "disruptions", "turns"):
            table = getattr(scenario, name)
            with Path(folder, f"{name}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, table.column_names)
                writer.writeheader()
                writer.writerows(as_text(table.to_pylist()))
        return referee.Scenario(folder)


def slips(scenario, rows):
    """Each plan that differs in one flight: a minute earlier or later, on another tail, cancelled or as scheduled."""
    scheduled = {row["flight"]: row for row in scenario.flights.to_pylist()}
    for index, row in enumerate(rows):
        changes = [
            {key: scheduled[row["flight"]][key] for key in ("tail", "departure", "arrival")} | {"status": "flown"}
        ]
        if row["status"] == "flown":
            changes += [{key: row[key] + timedelta(minutes=by) for key in ("departure", "arrival")} for by in (-1, 1)]
            changes += [{"tail": tail} for tail in scenario.aircraft["tail"].to_pylist() if tail != row["tail"]]
            changes += [{"status": "cancelled", "tail": None, "departure": None, "arrival": None}]
        yield from ([*rows[:index], row | change, *rows[index + 1 :]] for change in changes)


@given(scenario=mixtures(REFEREE_KNOWS), data=st.data())
def test_the_checker_agrees_with_the_referee(referee, scenario, data):
    theirs = referee_scenario(referee, scenario)
    plan = data.draw(valid_plans(scenario)).to_pylist()
    for rows in [plan, *slips(scenario, plan)]:
        faults, costs = referee.judge(theirs, as_text(rows))
        verdict = flightrec.check(scenario, pa.Table.from_pylist(rows, PLAN))
        assert verdict.valid == (not faults), (rows, faults, verdict.violations)
        if verdict.valid:
            assert {kind: verdict.costs[kind] for kind in costs} == pytest.approx(dict(costs))
            assert verdict.cost == pytest.approx(sum(costs.values()))
