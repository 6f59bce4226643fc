from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flightrec import Scenario, generate_scenario
from flightrec.solver.formulation.first_plans import own_rotations
from flightrec.solver.formulation.rules.cover import Cover
from flightrec.solver.formulation.rules.swap_cap import SwapCap
from flightrec.solver.pricing.blocks import is_shared
from tests.kernels import naive
from tests.solver.tuning import as_a_large_day, tuned

seeds, slacks = st.integers(0, 99), st.sampled_from([0, 3.5, 40.5, 1e9])
any_rules = st.one_of([naive.tiny_scenarios(always=names) for names in ([], ["flying_limits"], ["crowded_airport"])])


any_lanes = st.sampled_from([tuned(), as_a_large_day()])


@given(any_rules, seeds, any_lanes)
def test_each_aircraft_gets_its_cheapest_route(scenario, seed, parameters):
    sweeper = naive.sweeper_of(scenario, parameters)
    routes, duals = naive.all_routes(sweeper), naive.some_duals(sweeper, seed)
    best, values = sweeper.cheapest(duals)
    assert set(naive.as_tuples(best)) <= routes
    assert values == pytest.approx(naive.least_values(sweeper, routes, duals))
    assert values == pytest.approx([naive.value(sweeper.space, route, duals) for route in naive.as_tuples(best)])


@given(any_rules, seeds, slacks, any_lanes)
def test_the_marked_copies_are_those_of_the_routes_within_the_limit(scenario, seed, slack, parameters):
    sweeper = naive.sweeper_of(scenario, parameters)
    routes, duals = naive.all_routes(sweeper), naive.some_duals(sweeper, seed)
    limits = naive.least_values(sweeper, routes, duals) + slack
    paths = naive.all_paths(sweeper)  # marking ignores resources
    within = [route for route in paths if naive.value(sweeper.space, route, duals) <= limits[route[0]] + 1e-6]
    assert set(np.flatnonzero(sweeper.copies_within(duals, limits))) == {copy for route in within for copy in route[1]}


@given(any_rules, seeds, slacks, st.integers(1, 5))
def test_enumeration_gives_the_earliest_of_each_kind_of_route_within_the_slack(scenario, seed, slack, batch):
    sweeper = naive.sweeper_of(scenario)
    space, routes, duals = sweeper.space, naive.all_routes(sweeper), naive.some_duals(sweeper, seed)
    limits, earliest = naive.least_values(sweeper, routes, duals) + slack + 1e-6, {}
    for route in sorted(routes):
        if naive.value(space, route, duals) <= limits[route[0]] and not naive.repeats_a_task(space, route):
            earliest.setdefault((route[0], naive.segments_of(space, route)), route)
    found = [route for each in sweeper.routes_within(duals, slack + 1e-6, batch) for route in naive.as_tuples(each)]
    assert sorted(found) == sorted(earliest.values())


@given(naive.tiny_scenarios())
def test_columns_have_their_routes_costs_and_coefficients(scenario):
    sweeper = naive.sweeper_of(scenario)
    routes = sorted(naive.all_routes(sweeper))[::7]
    costs, (first, row, value) = sweeper.space.columns(naive.as_arrays(sweeper.space, routes))
    for place, route in enumerate(routes):
        cost, rows = naive.column(sweeper.space, route)
        entries = slice(first[place], first[place + 1])
        assert costs[place] == pytest.approx(cost)
        assert sorted(row[entries]) == sorted(rows)
        assert value[entries] == pytest.approx([rows[each] for each in row[entries]])


@given(naive.tiny_scenarios())
def test_polishing_keeps_a_route_valid_and_leaves_no_minute_to_gain(scenario):
    aircraft = naive.component_of(scenario).aircraft
    sweeper = aircraft.sweeper
    space, routes = sweeper.space, naive.all_routes(sweeper)
    before = sorted(routes)[::7]
    arrays = aircraft.as_routes(aircraft.polished(aircraft.as_paths(naive.as_arrays(space, before))))
    for old, new in zip(before, naive.as_tuples(arrays), strict=True):
        assert new in routes and naive.segments_of(space, new) == naive.segments_of(space, old) and new <= old
        for step, copy in enumerate(new[1]):
            sooner = (new[0], (*new[1][:step], copy - 1, *new[1][step + 1 :]), new[2])
            assert sooner not in routes or naive.segments_of(space, sooner) != naive.segments_of(space, new)


@given(naive.tiny_scenarios(without=["limit", "lock", "maintenance", "crowded"]))
def test_a_repaired_rotation_is_the_cheapest_that_keeps_to_its_own_flights_in_order(scenario):
    component = naive.component_of(scenario)
    sweeper = component.aircraft.sweeper
    space, routes = sweeper.space, naive.all_routes(sweeper)
    savings = np.where(component.master.book.is_of(Cover), component.master.rows.shortfall, 0)

    def is_own(route):
        tasks = [space.segments.task[segment] for segment in naive.segments_of(space, route)]
        return tasks == sorted(set(tasks)) and all(space.layout.tasks.owner[task] == route[0] for task in tasks)

    def cost(route):
        is_away = not space.layout.ends_at_home()[route[0], route[2]]
        return naive.value(space, route, savings) + scenario.settings.costs.imbalance * is_away

    for route in naive.as_tuples(component.aircraft.as_routes(own_rotations(component).paths)):
        assert route in routes and is_own(route)
        assert cost(route) == pytest.approx(
            min(cost(other) for other in routes if other[0] == route[0] and is_own(other))
        )


@pytest.mark.parametrize("swap_dual", [-40, 0, 25])
def test_an_aircraft_is_priced_alike_in_any_block_and_lane(swap_dual):
    flights = [
        {
            "flight": f"F{number}",
            "tail": f"T{number % 50}",
            "origin": "ABC"[(number + number // 50) % 3],
            "destination": "ABC"[(number + number // 50 + 1) % 3],
            "departure": f"2026-03-02T{10 + number // 50}:{number % 50:02}Z",
            "arrival": f"2026-03-02T{10 + number // 50}:{number % 50 + 9:02}Z",
        }
        for number in range(70)
    ]
    component = naive.component_of(Scenario(flights, turn=5, max_delay=5, max_swaps=3))
    sweeper = component.aircraft.sweeper
    duals = naive.some_duals(sweeper, 0)
    duals[component.master.book.is_of(SwapCap)] = swap_dual
    _, least = sweeper.cheapest(duals)
    assert sweeper.over(sweeper.copies_within(duals, least)).cheapest(duals)[1] == pytest.approx(least)
    alone = [sweeper.for_aircraft(np.array([a]), sweeper.segments).cheapest(duals)[1][0] for a in (3, 20, 49)]
    assert alone == pytest.approx(least[[3, 20, 49]])


@pytest.mark.parametrize("levers", [{}, {"max_swaps": 3}, {"costs": {"position": 70}}])
@pytest.mark.parametrize("seed", range(2))
def test_shared_lanes_give_what_a_lane_for_each_does_and_bounds_under_a_ceiling(seed, levers):
    day = generate_scenario(70, seed=seed, fleets=1, hubs=1).replace(turn=30, max_delay=3, **levers)
    apart, shared = (naive.sweeper_of(day, each) for each in (tuned(pricing={"least_saving": 99}), as_a_large_day()))
    assert is_shared(*shared.blocks) and not is_shared(*apart.blocks)
    duals = 3 * naive.some_duals(apart, seed)
    duals[naive.component_of(day).master.book.is_of(SwapCap)] = -40
    _, least = apart.cheapest(duals)
    routes, values = shared.cheapest(duals)
    assert values == pytest.approx(least)
    assert values == pytest.approx([naive.value(shared.space, route, duals) for route in naive.as_tuples(routes)])
    assert (shared.copies_within(duals, least + 50.5) == apart.copies_within(duals, least + 50.5)).all()
    for margin in (-30, 0, 30, 5000):
        assert (shared.cheapest_below(duals, least + margin).least <= least + 1e-9).all()
    assert shared.cheapest_below(duals, least).least == pytest.approx(least)


def limited_day(seed):
    """Too many routes to list at every minute, but a sweep's cheapest often breaks the limits."""
    day = generate_scenario(30, seed=seed, fleets=1, hubs=1).replace(turn=30, max_delay=2, disruptions=[])
    for number, tail in enumerate(day._day.aircraft):
        opens = day.settings.start + timedelta(hours=1 + number % 6)
        window = {"start": opens, "end": opens + timedelta(hours=3), "value": 45}
        limits = {"flight_minutes": 100 + 40 * (number % 5), "cycles": 1 + number % 3}
        day = day.disrupt("maintenance", tail, airport=day._day.aircraft[tail].end_airport, **window, **limits)
    return day


@pytest.mark.parametrize("seed", range(3))
def test_labelling_finds_the_cheapest_listed_route_even_with_little_room(seed):
    sweeper = naive.sweeper_of(limited_day(seed))
    duals = 100 * naive.some_duals(sweeper, seed)
    listed = [route for batch in sweeper.routes_within(duals, np.inf, 500) for route in naive.as_tuples(batch)]
    assert all(naive.keeps_resources(sweeper.space, route) for route in listed)
    cramped = replace(sweeper, parameters=tuned(pricing={"first_labels": 2}))
    best, values = cramped.cheapest(duals)
    assert values == pytest.approx(naive.least_values(sweeper, listed, duals))
    assert values == pytest.approx([naive.value(sweeper.space, route, duals) for route in naive.as_tuples(best)])
    unlimited = replace(sweeper.space, resources=sweeper.space.resources._replace(limit=np.empty(0, np.int64)))
    assert (replace(sweeper, space=unlimited).cheapest(duals)[1] < values - 1).any()
