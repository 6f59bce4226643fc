"""The bound's pricing against a naive twin that tries every minute of every ride, on random arrays."""

from itertools import product
from math import inf
from types import SimpleNamespace

import numpy as np
import pytest
from flightrec_kernels.arrays import Sparse
from flightrec_kernels.travel.arrays import CABINS, NEVER, NO_SEAT
from flightrec_kernels.travel.bounding.arrays import FREE, NO_MOMENT, TIED, Fares, Periods
from flightrec_kernels.travel.bounding.patterns import price_patterns
from flightrec_kernels.travel.costs import cost_arrivals
from hypothesis import given

from flightrec.solver.joint.bound.moments import route_map
from flightrec.solver.joint.bound.travellers import blank_patterns
from flightrec.solver.support.ranges import starts
from tests.kernels.test_travel import BOOKINGS, RIDES, random_day, seeds


def as_sparse(table):
    item, row = np.nonzero(table)
    return Sparse(starts(item, len(table)), row.astype(np.int32), table[item, row])


class Market:
    """Each ride has up to four minutes, and then its cancellation."""

    def __init__(self, seed):
        self.demand, self.rides, random = random_day(seed)
        self.moments = [
            (ride, minute)
            for ride, first in enumerate(self.rides.departure.tolist())
            for minute in [*range(first, min(first + random.integers(1, 5), NEVER)), NEVER]
        ]
        ride, minute = np.array(self.moments).T
        is_cut = (np.diff(minute, prepend=-2) != 1) | (random.random(len(ride)) < 0.4)
        first = np.flatnonzero(is_cut)
        last = np.append(first[1:], len(ride)) - 1
        columns = (starts(ride[first], RIDES), first, minute[first], minute[last])
        self.periods = Periods._make(column.astype(np.int32) for column in columns)
        self.period_of = np.cumsum(is_cut) - 1
        self.protection = np.where(self.demand.bookings.is_whole, random.choice([FREE, TIED, TIED], BOOKINGS), FREE)
        self.seat = random.choice([0.0, 0, 2, 7], len(first))
        self.own = random.choice([0.0, 0, 1, 9], (BOOKINGS, len(first)))
        self.relief = random.choice([0.0, 3, 8], (RIDES, RIDES)) * (random.random((RIDES, 1)) < 0.6)
        self.refund = random.choice([0.0, 0, 4], RIDES)
        for number in range(BOOKINGS):
            is_tied = np.isin(ride[first], self.tied_legs(number))
            self.own[number, is_tied] = random.integers(-30, 30, is_tied.sum())

    def legs(self, number):
        return [seat // CABINS for seat in self.demand.bookings[number].booked.tolist() if seat != NO_SEAT]

    def tied_legs(self, number):
        return self.legs(number) if self.protection[number] == TIED else []

    def priced(self, most_labels):
        fares = Fares(self.seat, as_sparse(self.own), as_sparse(self.relief), self.refund)
        routes = route_map(SimpleNamespace(earliest=self.rides.departure), self.rides, self.demand.connection)
        found = blank_patterns(np.arange(BOOKINGS))
        least = np.full(BOOKINGS, inf)
        protection = self.protection.astype(np.int8)
        price_patterns(self.demand, self.rides, self.periods, routes, fares, protection, most_labels, found, least)
        return found, least

    def cost(self, number, taken):
        """Infinite if the moments make no trip."""
        booking = self.demand.bookings[number]
        if not taken:
            return booking.cancel_cost
        airport, ready = booking.origin, booking.ready
        for ride, minute in (self.moments[moment] for moment in taken):
            if self.rides[ride].origin != airport or not ready <= minute < NEVER:
                return inf
            airport, arrival = self.rides[ride].destination, minute + self.rides[ride].block
            ready = arrival + self.demand.connection[airport]
        if airport != booking.destination or arrival > booking.latest:
            return inf
        as_booked = booking.is_whole and [self.moments[moment][0] for moment in taken] == self.legs(number)
        lateness = cost_arrivals(self.demand, np.array([number]), np.array([arrival], np.int64))[0]
        return lateness + self.demand.rebooking * (not as_booked)

    def fares(self, number, taken, missed):
        periods = self.period_of[[*taken, *missed]]
        fares = self.own[number, periods].sum() + self.seat[periods[: len(taken)]].sum()
        others = [ride for ride, _ in (self.moments[moment] for moment in taken) if ride not in self.tied_legs(number)]
        for ride, minute in (self.moments[moment] for moment in missed):
            fares += (minute == NEVER) * self.relief[ride, others].sum() - self.refund[ride]
        return fares

    def trips(self, airport, ready):
        yield ()
        for moment, (ride, minute) in enumerate(self.moments):
            _, block, origin, to, *_ = self.rides[ride].tolist()
            if origin == airport and ready <= minute < NEVER:
                yield from ((moment, *rest) for rest in self.trips(to, minute + block + self.demand.connection[to]))

    def patterns(self, number):
        """The value of each, by the moments that it takes and misses."""
        booking = self.demand.bookings[number]
        tied = self.tied_legs(number)
        trips = {
            trip: cost for trip in self.trips(booking.origin, booking.ready) if (cost := self.cost(number, trip)) < inf
        }
        values = {}
        for state in product(*([at for at, (ride, _) in enumerate(self.moments) if ride == leg] for leg in tied)):
            works = tied and self.cost(number, state) < inf
            for trip in [state] if works else trips:
                if all(moment in state or self.moments[moment][0] not in tied for moment in trip):
                    missed = frozenset(state) - set(trip)
                    values[trip, missed] = trips[trip] + self.fares(number, trip, missed)
        return values


@given(seeds)
def test_the_cheapest_pattern_is_found(seed):
    market = Market(seed)
    found, least = market.priced(1000)
    for number in range(BOOKINGS):
        patterns = market.patterns(number)
        assert least[number] == pytest.approx(min(patterns.values()))
        taken = tuple(moment for moment in found.taken[number].tolist() if moment != NO_MOMENT)
        missed = frozenset(found.missed[number].tolist()) - {NO_MOMENT}
        assert patterns[taken, missed] == pytest.approx(least[number])
        assert found.cost[number] == pytest.approx(market.cost(number, taken))


@given(seeds)
def test_running_out_of_labels_only_lowers_the_value(seed):
    market = Market(seed)
    assert (market.priced(1)[1] <= market.priced(1000)[1] + 1e-9).all()
