import numpy as np
from flightrec_kernels.network import most_legs
from hypothesis import given
from hypothesis import strategies as st

from flightrec.plan.route_judge import RouteJudge
from tests.kernels import naive


def valid_routes(scenario):
    """Tries every flight at every minute, and asks the checker."""
    day, judge, found = scenario._day, RouteJudge(scenario), {}

    def extend(tail, names, minutes):
        verdict = judge(tail, list(names), list(minutes))
        if verdict.valid:
            found[tail, names, minutes] = verdict.cost
            for flight in day.open.values():
                if flight.name not in names:
                    for minute in range(flight.departure, flight.departure + flight.max_delay + 1):
                        extend(tail, (*names, flight.name), (*minutes, minute))

    for tail in day.aircraft:
        extend(tail, (), ())
    return found


@given(naive.tiny_scenarios(without=["maintenance", "limit", "lock"]))
def test_the_paths_are_the_routes_that_the_checker_accepts_at_its_costs(scenario):
    sweeper = naive.sweeper_of(scenario)
    space, found = sweeper.space, {}
    for route in naive.all_routes(sweeper):
        if not naive.repeats_a_task(space, route):
            _, legs, minutes = space.flown_legs(naive.as_arrays(space, [route]))
            names = tuple(space.layout.instance.legs.names[leg] for leg in legs)
            found[space.layout.planes[route[0]].tail, names, tuple(minutes.tolist())] = naive.column(space, route)[0]
    expected = valid_routes(scenario)
    assert found.keys() == expected.keys()
    assert np.allclose([found[route] for route in expected], list(expected.values()))


@given(naive.tiny_scenarios(), st.integers(0, 99))
def test_thinning_leaves_the_routes_whose_copies_are_all_kept(scenario, seed):
    sweeper = naive.sweeper_of(scenario)
    keep = np.random.default_rng(seed).random(len(sweeper.segments.of_copy)) < 0.6
    expected = {route for route in naive.all_routes(sweeper) if all(keep[copy] for copy in route[1])}
    assert naive.all_routes(sweeper.over(keep)) == expected


@given(naive.tiny_scenarios())
def test_no_route_has_more_than_the_most_legs(scenario):
    for network in naive.sweeper_of(scenario).networks:
        longest = max(len(copies) for copies, _ in naive.paths(network, range(1, len(network.stay))))
        assert most_legs(network) == longest
