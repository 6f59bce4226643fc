"""The passengers' side of the bound: what is known of each booking beforehand, and its cheapest pattern."""

import numpy as np
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NO_SEAT, Demand, Trips
from flightrec_kernels.travel.bounding.arrays import (
    CARRIED,
    FREE,
    MOST_TIED_LEGS,
    NO_MOMENT,
    TIED,
    Fares,
    Patterns,
    Periods,
)
from flightrec_kernels.travel.bounding.patterns import price_patterns
from flightrec_kernels.travel.costs import cost_arrivals, cost_booked_trips, cost_trips

from flightrec.solver.joint.bound.airline import Airline
from flightrec.solver.joint.bound.moments import route_map
from flightrec.solver.parameters import Bounding
from flightrec.solver.support.ranges import expand
from flightrec.solver.support.sums import dot
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.demand import Travel
from flightrec.solver.travel.trips import booked_trips, load_of, sum_over_seats

_BOOKINGS_A_CALL = 500  # some milliseconds, between looks at the clock


class Travellers:
    """Cabins are pooled and downgrades are free. Bookings that no plan can touch are taken out, as a constant."""

    def __init__(self, travel: Travel, airline: Airline, tuning: Bounding) -> None:
        moments = self._moments = airline.moments
        self._tuning = tuning
        rides = self._rides = travel.book.unflown
        demand = travel.demand
        is_tied = _surely_stay(demand, rides, airline.fewest_seats)
        legs = demand.bookings["booked"] // CABINS
        as_scheduled = cost_booked_trips(demand, rides)  # finite only where all of its legs are fixed
        is_settled = is_tied & (as_scheduled < np.inf)
        settled = booked_trips(demand, np.flatnonzero(is_settled))
        self.constant = travel.sunk_cost + dot(as_scheduled[is_settled], settled.passengers * 1.0)
        free_seats = rides["seats"].sum(axis=1) - load_of(settled, rides).reshape(-1, CABINS).sum(axis=1)
        self.fixed_seats = np.where(moments.is_open, 0.0, free_seats[moments.ride])  # by moment

        self.number = np.where(is_settled, -1, np.cumsum(~is_settled) - 1)  # here, of each of the day's bookings
        bookings = demand.bookings[~is_settled]
        day = travel.book.day
        if day.settings.passengers.on_ferries and day.ferry_routes:  # at best, a ferry takes them there in time
            bookings["cancel_cost"] = np.minimum(bookings["cancel_cost"], demand.rebooking)
        self.demand = demand._replace(bookings=bookings)
        self.size = bookings["passengers"] * 1.0
        self.a_flight = max(1.0, self.size.sum() / max(1, len(moments.cancellation)))  # passengers
        is_tied = (is_tied & (legs[:, MOST_TIED_LEGS] == NO_SEAT))[~is_settled]
        self.tied_legs = np.where(is_tied[:, None], legs[~is_settled, :MOST_TIED_LEGS], NO_SEAT)
        self.protection = np.where(is_tied, TIED, FREE).astype(np.int8)
        self._carry()
        self.spare_seats = np.where(moments.is_open[moments.of_ride[:-1]], 0.0, free_seats)  # beyond the tied, by ride
        copies = np.flatnonzero(moments.of_copy != NO_MOMENT)
        np.maximum.at(self.spare_seats, moments.ride[moments.of_copy[copies]], airline.seats[copies])
        booking, leg = np.nonzero(self.tied_legs != NO_SEAT)
        tied = np.bincount(self.tied_legs[booking, leg], self.size[booking], len(rides))
        self.spare_seats = np.maximum(self.spare_seats - tied, 0)
        self._route_map = route_map(moments, rides, demand.connection)

    def _carry(self) -> None:
        """Finds the CARRIED bookings, with their cost and their number at each moment."""
        moments = self._moments
        bookings = self.demand.bookings
        booking = np.flatnonzero((self.protection == TIED) & (self.tied_legs[:, 1] == NO_SEAT))
        ride = self.tied_legs[booking, 0]
        always_works = moments.is_open[moments.of_ride[ride]] & (moments.earliest[ride] >= bookings["ready"][booking])
        always_works &= moments.latest[ride] + self._rides["block"][ride] <= bookings["latest"][booking]
        booking = booking[always_works]
        ride = ride[always_works]
        self.protection[booking] = CARRIED
        place, moment = expand(moments.of_ride[ride], moments.cancellation[ride])
        arrival = moments.minute[moment] + self._rides["block"][ride[place]]
        size = self.size[booking[place]]
        cost = size * cost_arrivals(self.demand, booking[place], arrival)
        self.carried_cost = np.bincount(moment, cost, moments.count) * 1.0
        self.carried = np.bincount(moment, size, moments.count) * 1.0

    def typical_stake(self, otherwise: float) -> float:
        """About what a minute's delay costs a passenger, with the risk of being stranded."""
        bookings = self.demand.bookings
        stakes = bookings["delay_cost"] + self._tuning.minute_of_stranding * bookings["cancel_cost"]
        return dot(stakes, self.size) / max(1, self.size.sum()) or otherwise

    def patterns_of(self, trips: Trips, rides: np.ndarray) -> tuple[Patterns, np.ndarray]:
        """A plan's patterns, and the share of its booking that takes each. Each CARRIED booking's own is there."""
        trips = trips.take(self.number[trips.booking] >= 0)
        patterns = blank_patterns(self.number[trips.booking])
        seats = np.where((trips.seats // CABINS >= len(self._rides)).any(axis=1)[:, None], NO_SEAT, trips.seats)
        patterns.cost[:] = cost_trips(self.demand, rides, patterns.booking, seats.astype(np.int32))
        known = len(self._rides)
        departs = np.append(self._moments.at(np.arange(known), rides["departure"][:known]), NO_MOMENT)
        patterns.taken[:] = departs[seats // CABINS]
        tied = departs[self.tied_legs[patterns.booking]]
        patterns.missed[:] = np.where((tied[:, :, None] == patterns.taken[:, None]).any(axis=2), NO_MOMENT, tied)
        is_carried = (self.protection[patterns.booking] == CARRIED) & (patterns.missed[:, 0] == NO_MOMENT)
        carried = blank_patterns(np.flatnonzero(self.protection == CARRIED))
        carried.cost[:] = 0
        shares = trips.passengers / self.size[patterns.booking]
        stays = np.bincount(patterns.booking[is_carried], shares[is_carried], len(self.size))[carried.booking]
        return patterns.take(~is_carried).plus(carried), np.concatenate([shares[~is_carried], stays])

    def price(self, periods: Periods, fares: Fares, in_hand: np.ndarray, workers: Workers) -> tuple[Patterns, float]:
        """The patterns that are worth less than those `in_hand`, and the least that all passengers together pay."""
        found = blank_patterns(np.arange(len(self.size)))
        least = in_hand.copy()

        def price_some(first: int) -> None:
            workers.clock.check()
            some = slice(first, first + _BOOKINGS_A_CALL)
            price_patterns(
                self.demand,
                self._rides,
                periods,
                self._route_map,
                fares,
                self.protection,
                self._tuning.most_labels,
                found.take(some),
                least[some],
            )

        workers.each(price_some, range(0, len(least), _BOOKINGS_A_CALL))
        is_better = (found.cost < np.inf) & (least < in_hand - self._tuning.least_saving * np.abs(in_hand) - 1e-9)
        return found.take(is_better), self.constant + dot(least, self.size)


def _surely_stay(demand: Demand, rides: np.ndarray, fewest_seats: np.ndarray) -> np.ndarray:
    """Marks the bookings that keep their trips while those work: no aircraft is too small for their cabins."""
    is_protected = demand.bookings["is_protected"] & demand.bookings["is_whole"]
    protected = booked_trips(demand, np.flatnonzero(is_protected))
    is_oversold = load_of(protected, rides) > fewest_seats.ravel()
    is_protected[protected.booking[sum_over_seats(protected, is_oversold) > 0]] = False
    return np.asarray(is_protected)


def blank_patterns(booking: np.ndarray) -> Patterns:
    return Patterns(
        booking.astype(np.int32),
        np.full(len(booking), np.inf),
        np.full((len(booking), MOST_LEGS), NO_MOMENT, np.int32),
        np.full((len(booking), MOST_TIED_LEGS), NO_MOMENT, np.int32),
    )
