"""The annealer keeps its books move by move. The checker, which shares nothing with it, is its naive twin."""

import math
from contextlib import closing, contextmanager
from itertools import pairwise, permutations

import numpy as np
import pytest
from flightrec_kernels.travel.annealing.arrays import PATTERN
from flightrec_kernels.travel.annealing.ways import RouteMap, list_ways
from hypothesis import given
from hypothesis import strategies as st

import flightrec
from flightrec.plan.checker import check_plan
from flightrec.solver.instance.instance import read_instance
from flightrec.solver.joint.annealing.annealer import Annealer
from flightrec.solver.joint.annealing.plans import plan_of
from flightrec.solver.joint.incumbent import JointIncumbent
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.demand import read_travel
from flightrec.solver.travel.passenger_plans import passenger_plan_table
from flightrec.solver.travel.rides import records
from flightrec.testing import EXTRA_FEATURES
from flightrec.turns.lookup import resolve_turns
from tests.properties.examples import SOLVABLE, effort, mixtures, valid_plans
from tests.solver.tuning import tuned

BRIEF = tuned(annealing={"work_an_epoch": (400, 400), "aircraft_a_lane": 1})


@contextmanager
def incumbent_of(scenario, parameters=BRIEF):
    instance = read_instance(scenario.flights, scenario._day, resolve_turns(scenario))
    with closing(Workers(1)) as workers:
        yield JointIncumbent(instance, read_travel(scenario._day), workers, parameters, gap=0)


def assert_books_are_true(incumbent, annealer):
    """Whether the state was a plan at all. The bump rule is only guessed at, and left to the exact flow."""
    lane = annealer._lanes[0]
    if lane.flight_cost() == math.inf:
        return False
    travel = incumbent.travel
    plan, flight_cost, trips = plan_of(lane, annealer._airline, travel)
    passenger_plan = passenger_plan_table(travel, travel.book.timetable(plan), trips)
    verdict = check_plan(travel.book.day, plan, incumbent.instance.turns.table, passenger_plan)
    assert [violation for violation in verdict.violations if violation.rule != "bump"] == []
    cost = flight_cost + lane.passenger_cost() + travel.sunk_cost
    # It may overlook a stay that does a maintenance, and so overrate a plan.
    overlooked = travel.book.day.settings.costs.maintenance * len(annealer._airline.layout.maintenance)
    assert cost - overlooked - 1e-6 <= verdict.cost <= cost + 1e-6
    return True


def wander(incumbent, annealer, epochs, temperature=100):
    plans = 0
    for epoch in range(epochs):
        plans += assert_books_are_true(incumbent, annealer)
        annealer.cool(lambda stop=epoch + 1: annealer.epochs >= stop, temperature)
    return plans


@effort(2)
@given(mixtures([*SOLVABLE, *EXTRA_FEATURES], always=["passengers"], most=10, min_flights=3), st.integers(1, 2))
def test_every_state_is_a_valid_plan_at_the_cost_in_its_books(scenario, lanes):
    with incumbent_of(scenario) as incumbent:
        plans = wander(incumbent, Annealer(incumbent, lanes, seed=0), epochs=6)
    assert plans or scenario._day.locks or scenario._day.constraints or scenario._day.parking_limits


ANY_PLAN = [name for name in SOLVABLE if name not in ("locks", "constraints")]


@effort(1)
@given(mixtures([*ANY_PLAN, *EXTRA_FEATURES], always=["passengers"], most=10, min_flights=3), st.data())
def test_it_starts_from_any_valid_plan_as_it_is(scenario, data):
    plan = data.draw(valid_plans(scenario))
    with incumbent_of(scenario) as incumbent:
        first = incumbent.offer(plan)
        annealer = Annealer(incumbent, lanes=1, seed=0)
        loaded, _, _ = plan_of(annealer._lanes[0], annealer._airline, incumbent.travel)
        assert assert_books_are_true(incumbent, annealer)
    assert legs(loaded) == legs(first.plan)


def legs(plan):
    flown = (row for row in plan.to_pylist() if row["status"] != "cancelled")
    return sorted((row["tail"], row["departure"], row["status"]) for row in flown)


@pytest.mark.parametrize("bump", [False, True])
def test_the_books_stay_true_on_a_full_day_with_ferries_and_slots(bump):
    day = flightrec.generate_scenario(60, passengers=True)
    hub = max(day._day.clocks, key=day.flights["origin"].to_pylist().count)
    day = day.replace(turn=40, ferry_routes="flown", passengers={"bump": bump, "on_ferries": True})
    day = day.disrupt("movement_limit", hub, value=3, end="2099-01-01").replace(costs={"ferry": 100, "cancel": 100})
    parameters = tuned(annealing={"work_an_epoch": (3000, 3000), "aircraft_a_lane": 1})
    with incumbent_of(day, parameters) as incumbent:
        annealer = Annealer(incumbent, lanes=2, seed=1)
        assert wander(incumbent, annealer, epochs=8, temperature=5) == 8
        kept = annealer._lanes[0].counts[:, 2]
    assert kept[:6].all()


@pytest.mark.parametrize("seed", range(3))
def test_the_ways_are_the_likeliest_with_each_number_of_stops(seed):
    random = np.random.default_rng(seed)
    pairs = list(permutations(range(7), 2))
    flown = [pair for pair in pairs if random.random() < 0.6]
    route = np.full((7, 7), -1, np.int32)
    route[tuple(zip(*flown, strict=True))] = range(len(flown))
    block, connection = (random.integers(20, 200, count).astype(np.int32) for count in (len(flown), 7))
    wait = 300 * random.random(len(flown))
    patterns = records(len(pairs) * 6, PATTERN).reshape(len(pairs), 6)
    list_ways(RouteMap(route, block, wait, connection), np.array(pairs), 2, patterns)
    for (origin, destination), found in zip(pairs, patterns, strict=True):
        expected = []
        for stops, most in enumerate((1, 2, 3)):
            ways = []
            for between in permutations(set(range(7)) - {origin, destination}, stops):
                routes = [route[leg] for leg in pairwise((origin, *between, destination))]
                if -1 not in routes:
                    minutes = block[routes].sum() + connection[list(between)].sum()
                    ways.append((minutes + wait[routes].sum(), minutes, routes))
            expected += [(minutes, routes) for _, minutes, routes in sorted(ways)[:most]]
        assert [(way.minutes, list(way.routes[: way.legs])) for way in found if way.legs] == expected
