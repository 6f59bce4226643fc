"""The few ways between two airports that the annealer tries for a passenger."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.compiling import kernel, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE


class RouteMap(NamedTuple):
    route: np.ndarray  # [origin, destination], or NONE
    block: np.ndarray  # by route: the least
    wait: np.ndarray  # by route: about how long it takes for a ride to come
    connection: np.ndarray  # by airport


@kernel
def list_ways(network: RouteMap, pairs: np.ndarray, one_stop: int, patterns: np.ndarray) -> None:
    """Fills `patterns[pair]`: the direct way, the `one_stop` likeliest with one stop, and the likeliest with two.

    A place that is not needed keeps its 0 legs.
    """
    route = network.route
    expected = np.empty(patterns.shape[1])
    for pair in range(len(pairs)):
        origin, destination = pairs[pair]
        ways = patterns[pair]
        expected[:] = np.inf
        if route[origin, destination] != NONE:
            _offer(network, ways, expected, 0, 1, (route[origin, destination], NONE, NONE), 0)
        last_stops = np.flatnonzero(route[:, destination] != NONE)
        for stop in range(len(route)):
            if route[origin, stop] == NONE or stop == destination:
                continue
            first = route[origin, stop]
            if route[stop, destination] != NONE:
                _offer(
                    network,
                    ways,
                    expected,
                    1,
                    1 + one_stop,
                    (first, route[stop, destination], NONE),
                    network.connection[stop],
                )
            for last in last_stops:
                if last != origin and route[stop, last] != NONE:
                    routes = (first, route[stop, last], route[last, destination])
                    _offer(
                        network,
                        ways,
                        expected,
                        1 + one_stop,
                        len(ways),
                        routes,
                        network.connection[stop] + network.connection[last],
                    )


@subroutine
def _offer(
    network: RouteMap, ways: np.ndarray, expected: np.ndarray, first: int, stop: int, routes: tuple, minutes: int
) -> None:
    """To the places from `first` to before `stop`, which stay in order of the minutes that are expected."""
    legs = 0
    wait = 0.0
    for route in routes:
        if route != NONE:
            legs += 1
            minutes += network.block[route]
            wait += network.wait[route]
    at = stop - 1
    if minutes + wait >= expected[at]:
        return
    while at > first and expected[at - 1] > minutes + wait:
        expected[at] = expected[at - 1]
        ways[at] = ways[at - 1]
        at -= 1
    expected[at] = minutes + wait
    ways[at].legs = legs
    ways[at].minutes = minutes
    for leg in range(legs):
        ways[at].routes[leg] = routes[leg]
