"""Guesses about aircraft's routes that speed up column generation and dives. No bound rests on them."""

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Routes

from flightrec.solver.instance.legs import NONE
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.network.segments import by_copy
from flightrec.solver.parameters import Pricing


def first_copies(space: RouteSpace) -> np.ndarray:
    """Marks each segment's."""
    is_first = np.zeros(len(space.segments.of_copy), bool)
    is_first[space.segments.first_copy[:-1]] = True
    return is_first


def delay_grid(space: RouteSpace, tuning: Pricing) -> np.ndarray:
    """Marks a grid of delays that thins out as they grow."""
    segments = space.segments
    on_grid = np.zeros(len(segments.of_copy) + 1, bool)  # the spare last place answers for "none"
    earliest = space.layout.tasks.earliest[:, None]
    task = np.arange(len(earliest))[:, None]
    on_grid[space.finder.at_or_after(task, earliest + np.array(tuning.first_delays, int))] = True
    on_grid[np.flatnonzero(by_copy(segments, segments.repeats))[:: tuning.ferry_every]] = True
    return on_grid[:-1]


def holders(space: RouteSpace, routes: Routes, weights: np.ndarray, least_weight: float) -> np.ndarray:
    """For each task, the aircraft of the heaviest route that holds its flight; or NONE."""
    legs = space.layout.instance.legs
    heavy = np.flatnonzero(weights > least_weight)
    heaviest_last = routes.take(heavy[np.argsort(weights[heavy], kind="stable")])
    is_leg = heaviest_last.legs != NO_LEG
    leg = space.layout.tasks.leg[space.segments.task[space.segments.of_copy[heaviest_last.legs[is_leg]]]]
    holder = np.full(len(legs.names) + 1, NONE, np.int32)  # the spare last place answers for NONE
    holder[leg] = np.repeat(heaviest_last.aircraft, is_leg.sum(axis=1))
    holder[legs.flights :] = NONE
    return holder[space.layout.tasks.leg]


class FlightShares:
    """How a fractional solution spreads each flight over its segments: over types, slots and cancellation.

    Like aircraft can trade routes at no cost, so a route's weight says little until these choices are made.
    """

    def __init__(self, space: RouteSpace, routes: Routes, weights: np.ndarray, may_cancel: np.ndarray) -> None:
        segments = space.segments
        flights = space.layout.flights
        route, step = np.nonzero(routes.legs != NO_LEG)
        weight = np.bincount(segments.of_copy[routes.legs[route, step]], weights[route], len(segments.task))
        leg = space.layout.tasks.leg[segments.task]
        used = np.flatnonzero((weight > 0) & (leg != NONE) & (leg < space.layout.instance.legs.flights))
        used = used[np.argsort(weight[used], kind="stable")]
        flight = np.searchsorted(flights, leg[used])
        flown = np.bincount(flight, weight[used], len(flights))

        self._space = space
        self._leg_of_segment = leg
        self._heaviest = np.zeros(len(flights), np.int64)
        self._heaviest[flight] = used
        self._heaviest_weight = np.zeros(len(flights))
        self._heaviest_weight[flight] = weight[used]
        self._cancelled = np.where(may_cancel, 1 - flown, 0)
        # By flight: the weight of its leading choice.
        self.lead = np.where(flown > 0, np.maximum(self._heaviest_weight, self._cancelled), 1)

    def lost_by_rounding(self, chosen: np.ndarray) -> np.ndarray:
        """Marks the segments that go once each of these flights is held to its leading choice."""
        flown = chosen[self._heaviest_weight[chosen] >= self._cancelled[chosen]]
        is_lost = np.isin(self._leg_of_segment, self._space.layout.flights[chosen])
        is_lost[self._heaviest[flown]] = False
        return is_lost
