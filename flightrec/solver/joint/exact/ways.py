"""What each booking could take under some plan. Here a ferry route is one ride, however often it is flown."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.travel.arrays import CABINS, NO_SEAT, NOWHERE

from flightrec.solver.instance.legs import NEVER
from flightrec.solver.joint.exact.program import TooLarge
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.travel.demand import Travel

Place = tuple[str, int, int]  # where passengers wait: ("booked", legs behind them, 0) or ("other", airport, side)
START: Place = ("start", 0, 0)


class Hop(NamedTuple):
    ride: int
    source: Place
    target: Place | None  # None ends the trip
    is_booked: bool  # part of the trip on the booked flights


class Ways:
    """Apart from its booked trip, no booking passes an airport twice on one side of its `via`: it could wait there."""

    def __init__(self, space: RouteSpace, travel: Travel, most_steps: int) -> None:
        legs = space.layout.instance.legs
        book = travel.book
        day = book.day
        self.demand = travel.demand
        self.flights = legs.flights
        self.first_ferry = len(book.unflown)
        ferries = [(*ends, route.minutes, route.haul) for ends, route in day.ferry_routes.items()]
        self.rides = np.concatenate([book.unflown, book.blank_rides(ferries)]).view(np.recarray)
        self.ride_of_leg = np.append(np.arange(legs.flights), self.first_ferry + np.arange(len(ferries)))
        self.earliest = self.rides["departure"].astype(np.int64)
        self.latest = self.earliest.copy()
        first_minute = np.full(len(legs.names) + 1, NEVER)  # the spare last place answers for maintenance
        np.minimum.at(first_minute, space.layout.tasks.leg[space.segments.task], space.segments.first_minute)
        self.earliest[self.ride_of_leg] = first_minute[:-1]
        self.latest[self.ride_of_leg] = legs.latest
        self.block: list[int] = self.rides["block"].tolist()
        # From a ride's departure until its passengers can leave again.
        self.lag: list[int] = (self.rides["block"] + self.demand.connection[self.rides["destination"]]).tolist()

        self._steps_left = most_steps
        self._windows = list(zip(self.earliest.tolist(), self.latest.tolist(), strict=True))
        self._leaving = defaultdict(list)
        for ride in range(len(self.rides) if day.settings.passengers.on_ferries else self.first_ferry):
            self._leaving[int(self.rides["origin"][ride])].append((ride, int(self.rides["destination"][ride])))
        self.connections: set[tuple[int, int]] = set()
        self.hops: list[dict[Hop, tuple[int, int]]] = []  # by booking, each with its first and last useful departure
        for booking in self.demand.bookings:
            self.hops.append({})
            self._add_booked(booking)
            side = int(booking.via == NOWHERE)
            self._go_on(booking, [], int(booking.ready), [(int(booking.origin), side)])

    def _add_booked(self, booking: Any) -> None:
        rides = booked_rides(booking)
        places: list[Place] = [START, *(("booked", behind, 0) for behind in range(1, len(rides)))]
        trip = []
        ready = int(booking.ready)
        for ride, source, target in zip(rides, places, [*places[1:], None], strict=False):
            leaves = max(ready, self._windows[ride][0])
            if not self._is_in_time(booking, ride, leaves):
                return
            trip.append((Hop(ride, source, target, is_booked=True), leaves))
            ready = leaves + self.lag[ride]
        self._add_trip(booking, trip)

    def _go_on(self, booking: Any, trip: list[tuple[Hop, int]], ready: int, passed: list[tuple[int, int]]) -> None:
        """Each hop of `trip` is at its earliest, and `passed` has the airports with their sides."""
        airport, side = passed[-1]
        source = ("other", airport, side) if trip else START
        self._steps_left -= len(self._leaving[airport])
        if self._steps_left < 0:
            raise TooLarge
        for ride, destination in self._leaving[airport]:
            leaves = max(ready, self._windows[ride][0])
            if not self._is_in_time(booking, ride, leaves):
                continue
            there = (destination, int(side or destination == booking.via))
            if there == (booking.destination, 1):
                whole = [*trip, (Hop(ride, source, None, is_booked=False), leaves)]
                if [hop.ride for hop, _ in whole] != booked_rides(booking):
                    self._add_trip(booking, whole)
            elif there not in passed:
                hop = Hop(ride, source, ("other", *there), is_booked=False)
                self._go_on(booking, [*trip, (hop, leaves)], leaves + self.lag[ride], [*passed, there])

    def _is_in_time(self, booking: Any, ride: int, leaves: int) -> bool:
        return leaves <= self._windows[ride][1] and leaves + self.block[ride] <= booking.latest

    def _add_trip(self, booking: Any, trip: list[tuple[Hop, int]]) -> None:
        hops = self.hops[-1]
        last = int(booking.latest)
        for hop, first in reversed(trip):
            last = min(self._windows[hop.ride][1], last - (self.lag if hop.target else self.block)[hop.ride])
            known = hops.get(hop, (first, last))
            hops[hop] = (min(first, known[0]), max(last, known[1]))
        self.connections.update(pairwise(hop.ride for hop, _ in trip))


def booked_rides(booking: Any) -> list[int]:
    """None, unless they could still take it all the way."""
    return [seat // CABINS for seat in booked_seats(booking)]


def booked_seats(booking: Any) -> list[int]:
    return [seat for seat in booking.booked.tolist() if seat != NO_SEAT] if booking.is_whole else []
