"""Every minute at which each ride can leave, and the periods into which the bound has divided them so far."""

import numpy as np
from flightrec_kernels.travel.arrays import NEVER
from flightrec_kernels.travel.bounding.arrays import NO_MOMENT, Periods, RouteMap

from flightrec.solver.instance.legs import NONE
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.network.segments import by_copy, minutes_of
from flightrec.solver.support.ranges import GROUP, distinct, starts


class Moments:
    """In order of ride, then of minute. Every ride has one: an open flight's last is its cancellation, at NEVER."""

    def __init__(self, space: RouteSpace, rides: np.ndarray) -> None:
        segments = space.segments
        flights = space.layout.instance.legs.flights
        leg = by_copy(segments, space.layout.tasks.leg[segments.task])
        copies = np.flatnonzero((leg != NONE) & (leg < flights))
        flown = leg[copies] * GROUP + minutes_of(segments, copies)
        self._keys = distinct(np.concatenate([flown, np.arange(len(rides)) * GROUP + rides["departure"]]))
        self.ride = (self._keys + GROUP // 2) // GROUP
        self.minute = self._keys - self.ride * GROUP
        self.count = len(self._keys)
        self.of_ride = starts(self.ride, len(rides))
        self.cancellation = self.of_ride[1 : flights + 1] - 1  # by flight
        self.is_open = self.ride < flights
        self.of_copy = np.full(len(leg), NO_MOMENT)
        self.of_copy[copies] = np.searchsorted(self._keys, flown)

        # By ride. One that cannot go has NEVER for both.
        self.earliest = self.minute[self.of_ride[:-1]]
        last = self.of_ride[1:] - 1
        self.latest = self.minute[last - ((self.minute[last] == NEVER) & (self.earliest < NEVER))]

    def at(self, ride: np.ndarray, minute: np.ndarray) -> np.ndarray:
        """The ride's first moment from that minute on."""
        return np.searchsorted(self._keys, ride.astype(np.int64) * GROUP + minute)

    def first_cuts(self) -> np.ndarray:
        """Marks the moments that are not a minute after the one before. A period must begin at each."""
        return np.diff(self._keys, prepend=-GROUP) != 1

    def periods(self, is_cut: np.ndarray) -> Periods:
        first = np.flatnonzero(is_cut)
        last = np.append(first, self.count)[1:] - 1
        columns = (starts(self.ride[first], len(self.earliest)), first, self.minute[first], self.minute[last])
        return Periods._make(column.astype(np.int32) for column in columns)


def route_map(moments: Moments, rides: np.ndarray, connection: np.ndarray) -> RouteMap:
    going = np.flatnonzero(moments.earliest < NEVER)
    origin = rides["origin"][going]
    shortest = np.full((len(connection), len(connection)), NEVER, np.int64)
    np.minimum.at(shortest, (rides["destination"][going], origin), connection[origin] + rides["block"][going])
    np.fill_diagonal(shortest, 0)
    for airport in distinct(origin):
        np.minimum(shortest, shortest[:, airport, None] + shortest[airport], out=shortest)
    leaving = going[np.lexsort([moments.earliest[going], origin])]
    return RouteMap(starts(origin, len(connection)), leaving.astype(np.int32), shortest.astype(np.int32))
