import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flightrec import Scenario
from flightrec.solver.columns import as_columns
from flightrec.solver.first_plans import own_rotations
from tests.kernels import naive

seeds, slacks = st.integers(0, 99), st.sampled_from([0, 3.5, 40.5, 1e9])


@given(naive.tiny_scenarios(), seeds)
def test_each_aircraft_gets_its_cheapest_route(scenario, seed):
    pricing = naive.pricing_of(scenario)
    routes, duals = naive.all_routes(pricing), naive.some_duals(pricing, seed)
    best, values = pricing.cheapest(duals)
    assert set(naive.as_tuples(best)) <= routes
    assert values == pytest.approx(naive.least_values(pricing, routes, duals))
    assert values == pytest.approx([naive.value(pricing.part, route, duals) for route in naive.as_tuples(best)])


@given(naive.tiny_scenarios(), seeds, slacks)
def test_the_marked_copies_are_those_of_the_routes_within_the_limit(scenario, seed, slack):
    pricing = naive.pricing_of(scenario)
    routes, duals = naive.all_routes(pricing), naive.some_duals(pricing, seed)
    limits = naive.least_values(pricing, routes, duals) + slack
    within = [route for route in routes if naive.value(pricing.part, route, duals) <= limits[route[0]] + 1e-6]
    assert set(np.flatnonzero(pricing.copies_within(duals, limits))) == {copy for route in within for copy in route[1]}


@given(naive.tiny_scenarios(), seeds, slacks, st.integers(1, 5))
def test_enumeration_gives_the_earliest_of_each_kind_of_route_within_the_slack(scenario, seed, slack, batch):
    pricing = naive.pricing_of(scenario)
    part, routes, duals = pricing.part, naive.all_routes(pricing), naive.some_duals(pricing, seed)
    limits, earliest = naive.least_values(pricing, routes, duals) + slack + 1e-6, {}
    for route in sorted(routes):
        if naive.value(part, route, duals) <= limits[route[0]] and not naive.repeats_a_task(part, route):
            earliest.setdefault((route[0], naive.segments_of(part, route)), route)
    found = [route for each in pricing.routes_within(duals, slack + 1e-6, batch) for route in naive.as_tuples(each)]
    assert sorted(found) == sorted(earliest.values())


@given(naive.tiny_scenarios())
def test_columns_have_their_routes_costs_and_coefficients(scenario):
    pricing = naive.pricing_of(scenario)
    routes = sorted(naive.all_routes(pricing))[::7]
    columns = as_columns(pricing.part, naive.as_arrays(routes, pricing.width))
    first, row, value = columns.matrix
    for place, route in enumerate(routes):
        cost, rows = naive.column(pricing.part, route)
        entries = slice(first[place], first[place + 1])
        assert columns.cost[place] == pytest.approx(cost)
        assert sorted(row[entries]) == sorted(rows)
        assert value[entries] == pytest.approx([rows[each] for each in row[entries]])


@given(naive.tiny_scenarios())
def test_tightening_keeps_a_route_valid_and_leaves_no_minute_to_gain(scenario):
    pricing = naive.pricing_of(scenario)
    part, routes = pricing.part, naive.all_routes(pricing)
    before = sorted(routes)[::7]
    arrays = naive.as_arrays(before, pricing.width)
    pricing.tighten(arrays, np.ones(len(part.segments.of_copy), bool))
    for old, new in zip(before, naive.as_tuples(arrays), strict=True):
        assert new in routes and naive.segments_of(part, new) == naive.segments_of(part, old) and new <= old
        for step, copy in enumerate(new[1]):
            sooner = (new[0], (*new[1][:step], copy - 1, *new[1][step + 1 :]), new[2])
            assert sooner not in routes or naive.segments_of(part, sooner) != naive.segments_of(part, new)


@given(naive.tiny_scenarios(without=["limit", "lock", "maintenance"]))
def test_a_repaired_rotation_is_the_cheapest_that_keeps_to_its_own_flights_in_order(scenario):
    pricing = naive.pricing_of(scenario)
    part, routes = pricing.part, naive.all_routes(pricing)
    savings = np.where(part.book.mask("flight"), part.rows.shortfall, 0)

    def is_own(route):
        tasks = [part.segments.task[segment] for segment in naive.segments_of(part, route)]
        return tasks == sorted(set(tasks)) and all(part.tasks.owner[task] == route[0] for task in tasks)

    def cost(route):
        (home,) = part.end_nodes([part.planes[route[0]].end_airport])
        return naive.value(part, route, savings) + scenario.settings.costs.imbalance * (route[2] != home)

    for route in naive.as_tuples(own_rotations(part, pricing.timetables, pricing.width)):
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
    pricing = naive.pricing_of(Scenario(flights, turn=5, max_delay=5, max_swaps=3))
    duals = naive.some_duals(pricing, 0)
    duals[pricing.part.book.of("swap")] = swap_dual
    _, least = pricing.cheapest(duals)
    assert pricing.over(pricing.copies_within(duals, least)).cheapest(duals)[1] == pytest.approx(least)
    alone = [pricing.for_aircraft(np.array([a]), pricing.segments).cheapest(duals)[1][0] for a in (3, 20, 49)]
    assert alone == pytest.approx(least[[3, 20, 49]])
