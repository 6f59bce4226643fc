"""One timetable's rebooking problem: who may be moved, and into which seats."""

from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Sparse
from flightrec_kernels.travel.arrays import NEVER, NO_SEAT, Demand, Trips
from flightrec_kernels.travel.costs import cost_booked_trips, cost_trips
from flightrec_kernels.travel.pricing import Scan, price_trips, seat_in_turn

from flightrec.solver.support.sums import dot
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.trips import booked_trips, join_trips, load_of, make_trips, sum_over_seats

_BOOKINGS_A_CALL = 500  # some milliseconds, between looks at the clock


class Prices(NamedTuple):
    """A Lagrangian bound on the movable bookings' cost, and what gave it."""

    price: np.ndarray  # by place
    least: np.ndarray  # by booking: no trip costs less at those prices
    bound: float


class Seating:
    """Protected bookings whose trips work are `fixed`, or `contested` if they oversell a cabin.

    The *places* are the seats and, after them, one allowance: a contested passenger who is moved takes a unit of that.
    """

    def __init__(self, demand: Demand, rides: np.ndarray) -> None:
        self.demand = demand
        self.rides = rides
        self._scan = _scan(demand, rides)
        seats = np.where(rides["departure"][:, None] < NEVER, rides["seats"], 0).ravel().astype(np.int64)
        self._works = cost_booked_trips(demand, rides) < np.inf
        protected = booked_trips(demand, np.flatnonzero(self._works & demand.bookings["is_protected"]))
        excess = np.maximum(load_of(protected, rides) - seats, 0)
        is_contested = sum_over_seats(protected, excess) > 0
        self.fixed = protected.take(~is_contested)
        self.is_contested = np.zeros(len(demand.bookings), bool)
        self.is_contested[protected.booking[is_contested]] = True
        self.is_movable = np.ones(len(demand.bookings), bool)
        self.is_movable[self.fixed.booking] = False
        self.room = np.append(seats - load_of(self.fixed, rides), excess.sum())  # by place

    def costs(self, trips: Trips) -> np.ndarray:
        """For each passenger."""
        return cost_trips(self.demand, self.rides, trips.booking, trips.seats)

    def places(self, trips: Trips) -> np.ndarray:
        """By [trip, any]: those that it takes, or NO_SEAT."""
        is_moved = self.is_contested[trips.booking] & (
            trips.seats != self.demand.bookings["booked"][trips.booking]
        ).any(axis=1)
        return np.column_stack([trips.seats, np.where(is_moved, len(self.room) - 1, NO_SEAT)])

    def left_after(self, trips: Trips) -> np.ndarray:
        places = self.places(trips)
        trip, leg = np.nonzero(places != NO_SEAT)
        return self.room - np.bincount(places[trip, leg], trips.passengers[trip], len(self.room)).astype(np.int64)

    def is_valid(self, trips: Trips) -> bool:
        sizes = np.bincount(trips.booking, trips.passengers, len(self.is_movable))
        is_everyone = (sizes == self.demand.bookings["passengers"] * self.is_movable).all()
        return bool(is_everyone and self.left_after(trips).min() >= 0 and (self.costs(trips) < np.inf).all())

    def greedy(self) -> Trips:
        """Booked trips that work are kept, the protected first. The dearest of the others choose first."""
        bookings = self.demand.bookings
        order = np.lexsort([-bookings["delay_cost"], -bookings["cancel_cost"], ~self.is_contested])
        waiting = booked_trips(self.demand, order[self.is_movable[order]])
        waiting.seats[~self._works[waiting.booking]] = NO_SEAT
        return seat_in_turn(self.demand, self.rides, self._scan, waiting, self.room[:-1].copy())

    def completed(self, trips: Trips) -> Trips:
        """Seats those whom `trips` leaves out. That may overdraw the allowance."""
        bookings = self.demand.bookings
        missing = bookings["passengers"] * self.is_movable - np.bincount(trips.booking, trips.passengers, len(bookings))
        order = np.flatnonzero(missing)
        order = order[np.argsort(-bookings["cancel_cost"][order], kind="stable")]
        waiting = make_trips(order, missing[order])
        return join_trips(
            trips, seat_in_turn(self.demand, self.rides, self._scan, waiting, self.left_after(trips)[:-1])
        )

    def fitted(self, trips: Trips) -> Trips:
        """From trips that may overfill seats or leave some out. Those who lose least by it make way."""
        regret = self.demand.bookings["cancel_cost"][trips.booking] - self.costs(trips)
        waiting = trips.take(np.argsort(-regret, kind="stable"))
        is_stranded = waiting.seats[:, 0] == NO_SEAT
        return self.completed(
            seat_in_turn(self.demand, self.rides, self._scan, waiting.take(~is_stranded), self.room[:-1].copy())
        )

    def matrix(self, trips: Trips) -> Sparse:
        """As columns. The rows are the places, and then the bookings."""
        rows = np.column_stack([self.places(trips), len(self.room) + trips.booking])
        is_entry = rows != NO_SEAT
        first = np.append(0, np.cumsum(is_entry.sum(axis=1))).astype(np.int32)
        return Sparse(first, rows[is_entry].astype(np.int32), np.ones(first[-1]))

    def no_prices(self) -> Prices:
        return Prices(np.zeros(len(self.room)), np.zeros(len(self.is_movable)), 0.0)

    def priced(
        self, price: np.ndarray, ceiling: np.ndarray, workers: Workers, margin: float = 0
    ) -> tuple[Trips, Prices]:
        """At prices by place: the cheapest trip of each booking that has one more than `margin` below its `ceiling`."""
        booking = np.flatnonzero((ceiling > margin) & self.is_movable)
        found = make_trips(booking, np.zeros(len(booking)))
        least = ceiling[booking]
        seat_price = np.where(self.room[:-1] > 0, price[:-1], np.inf)
        move_price = self.is_contested * price[-1]

        def price_some(first: int) -> None:
            workers.clock.check()
            some = slice(first, first + _BOOKINGS_A_CALL)
            price_trips(self.demand, self.rides, self._scan, seat_price, move_price, found.take(some), least[some])

        with workers.clock.timing("rebooking"):
            workers.each(price_some, range(0, len(booking), _BOOKINGS_A_CALL))
        by_booking = np.zeros(len(ceiling))
        by_booking[booking] = least
        bound = dot(by_booking, self.demand.bookings["passengers"] * 1.0) - dot(price, self.room * 1.0)
        return found.take(least < ceiling[booking] - margin), Prices(price, by_booking, bound)


def _scan(demand: Demand, rides: np.ndarray) -> Scan:
    going = np.flatnonzero(rides["departure"] < NEVER)
    ride = going[np.argsort(rides["departure"][going], kind="stable")]
    ordered = rides[ride]
    connects = ordered["departure"] + ordered["block"] + demand.connection[ordered["destination"]]
    by_connection = np.argsort(connects, kind="stable")
    columns = (
        ride,
        ordered["departure"],
        ordered["origin"],
        ordered["destination"],
        by_connection,
        connects[by_connection],
    )
    cabins = int(np.flatnonzero(ordered["seats"].any(axis=0)).max(initial=0)) + 1
    return Scan._make([*(np.array(column, np.int32) for column in columns), cabins])
