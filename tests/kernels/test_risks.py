import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.kernels import naive
from tests.kernels.test_network import valid_routes
from tests.simulation.spreads import use_spread


def arc_costs(network, nodes):
    """By a route's copies: the least that its arcs add to their segments' costs."""
    found = {(): 0.0}
    for node in nodes:
        while node > network.airports:
            for arc in range(network.first_arc[node], network.first_arc[node + 1]):
                for onward, cost in arc_costs(network, (network.head[arc], network.private_head[arc])).items():
                    copies = (int(network.copy[arc]), *onward)
                    found[copies] = min(found.get(copies, np.inf), network.delay_cost[arc] + cost)
            node = network.stay[node]
    return found


@pytest.mark.parametrize("may_hold", [False, True])
@given(naive.tiny_scenarios(without=["maintenance", "limit", "lock"]), st.lists(st.integers(-1, 5), min_size=1))
def test_columns_cost_what_the_checker_says_and_so_do_the_arcs_of_all_routes_worth_flying(may_hold, scenario, spread):
    with pytest.MonkeyPatch.context() as patch:
        use_spread(patch, *spread)
        scenario = scenario.replace(robust=True)
        sweeper = naive.component_of(scenario, may_hold=may_hold).aircraft.sweeper
        expected = valid_routes(scenario)
    space = sweeper.space
    starts = [(network, start) for network in sweeper.networks for start in network.start]
    by_aircraft = [arc_costs(*start) for start in starts]
    least, least_by_arcs = {}, {}
    for route in naive.all_routes(sweeper):
        if not naive.repeats_a_task(space, route):
            aircraft, copies, end = route
            arrays = naive.as_arrays(space, [route])
            _, legs, minutes = space.flown_legs(arrays)
            cost = expected[
                space.layout.planes[aircraft].tail,
                tuple(space.layout.instance.legs.names[at] for at in legs),
                (*minutes,),
            ]
            assert space.columns(arrays)[0][0] == pytest.approx(cost)
            segments = naive.segments_of(space, route)
            undelayed = (aircraft, space.segments.first_copy[list(segments)], end)
            by_arcs = naive.column(space, undelayed)[0] + by_aircraft[aircraft][copies]
            assert by_arcs == pytest.approx(cost) or (by_arcs > cost and not may_hold)
            least[aircraft, segments] = min(cost, least.get((aircraft, segments), np.inf))
            least_by_arcs[aircraft, segments] = min(by_arcs, least_by_arcs.get((aircraft, segments), np.inf))
    assert least_by_arcs == pytest.approx(least)
