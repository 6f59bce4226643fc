"""What any plan must cost, given when one flight leaves. That rules out most long delays before a program is built."""

from collections import defaultdict

import numpy as np
from flightrec_kernels.travel.costs import cost_arrivals

from flightrec.solver.instance.legs import Legs
from flightrec.solver.joint.exact.ways import Ways


class Floors:
    """Each flight is taken at its cheapest, and each booking at its cheapest with seats for all."""

    def __init__(self, legs: Legs, ways: Ways) -> None:
        self._ways = ways
        flights = slice(legs.flights)
        earliest = ways.earliest[flights]
        delayed = legs.delay_cost[flights] * (earliest - legs.scheduled[flights])
        own = np.minimum(legs.cancel_cost[flights], np.where(earliest <= ways.latest[flights], delayed, np.inf))
        self._own = np.where(own < np.inf, own, 0)
        self.total = float(self._own.sum())
        self._rises = [np.zeros(count) for count in np.maximum(ways.latest[flights] - earliest + 1, 0)]
        for number, booking in enumerate(ways.demand.bookings):
            self._add(number, int(booking.passengers), float(booking.cancel_cost))

    def besides(self, flight: int) -> np.ndarray:
        """By the minutes from its earliest: the least that all but the flight's own flying costs, if it leaves then."""
        return self.total - self._own[flight] + self._rises[flight]

    def _add(self, number: int, size: int, cancel_cost: float) -> None:
        ways = self._ways
        endings = defaultdict(list)  # by last ride: the first departure, and what is paid besides lateness
        for hop, (first, _) in ways.hops[number].items():
            if hop.target is None:
                endings[hop.ride].append((first, 0 if hop.is_booked else ways.demand.rebooking))

        def costs(ride: int, minutes: np.ndarray) -> np.ndarray:
            arrivals = ((np.maximum(minutes, first) + ways.block[ride], extra) for first, extra in endings[ride])
            numbers = np.full(len(minutes), number)
            return np.min([cost_arrivals(ways.demand, numbers, arrival) + extra for arrival, extra in arrivals], axis=0)

        soonest = {ride: float(costs(ride, ways.earliest[ride : ride + 1])[0]) for ride in endings}
        least = min([cancel_cost, *soonest.values()])
        self.total += size * least
        for ride in (ride for ride in endings if ride < ways.flights and soonest[ride] == least):
            otherwise = min([cancel_cost, *(cost for other, cost in soonest.items() if other != ride)])
            minutes = np.arange(ways.earliest[ride], ways.latest[ride] + 1)
            self._rises[ride] += size * (np.minimum(costs(ride, minutes), otherwise) - least)
