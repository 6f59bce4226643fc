"""Closes the gap between the flow and whole passengers, by listing every trip that a better rebooking could hold.

At the prices that gave the flow's bound, a rebooking costs at least that bound, plus what each passenger's trip is
dearer than the booking's least. So no trip that is dearer by more than the gap is in a better one.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT, NOWHERE, Trips
from flightrec_kernels.travel.costs import cost_arrivals, cost_downgrades

from flightrec.solver.colgen.highs import solve_integer
from flightrec.solver.parameters import Rebooking
from flightrec.solver.rebooking.flow import Flow
from flightrec.solver.rebooking.rounding import rounded_down, seating_program
from flightrec.solver.rebooking.seating import Seating
from flightrec.solver.support.clock import Clock
from flightrec.solver.travel.trips import join_trips, make_trips, merged


class _TooMany(Exception):
    pass


class _Step(NamedTuple):
    """A ride from which a booking can still arrive within its limit."""

    departure: int
    least: float  # from here to the end
    seats: list[tuple[int, float]]  # each with its value
    connects: int
    there: tuple[int, int]  # the airport, and whether the booking's `via` is behind it
    lateness: float | None  # if the trip ends with it


def close_gap(
    seating: Seating, flow: Flow, best: Trips, cutoff: float, tuning: Rebooking, clock: Clock
) -> tuple[Trips | None, float]:
    """The cheapest rebooking below `cutoff`, if it finds one, and a bound. Too many trips leave the flow's bound."""
    limits = flow.prices.least + (cutoff - flow.bound) + tuning.reduced_cost * flow.cost_unit
    try:
        listed = _Lister(seating, flow.prices.price, tuning, clock).trips_within(limits)
    except _TooMany:
        return None, flow.bound
    choices = merged(join_trips(best, listed))[0]
    waiting = seating.demand.bookings["passengers"] * seating.is_movable
    program = seating_program(seating, choices, waiting, seating.room, flow.cost_unit)
    found = solve_integer(program, clock, cutoff=cutoff, tolerance=0, most_nodes=tuning.most_closing_nodes)
    trips = None if found.weights is None else rounded_down(choices, np.round(found.weights))
    return trips, max(flow.bound, found.bound)


class _Lister:
    """Only a booked trip is listed if it passes an airport twice on one side of `via`: waiting there is no worse."""

    def __init__(self, seating: Seating, price: np.ndarray, tuning: Rebooking, clock: Clock) -> None:
        self._seating = seating
        self._price = price
        self._clock = clock
        self._steps_left = tuning.most_listing_steps
        self._most_trips = tuning.most_listed
        rides = seating.rides
        has_room = seating.room[:-1].reshape(-1, CABINS) > 0
        going = np.flatnonzero((rides["departure"] < NEVER) & has_room.any(axis=1))
        self._has_room = has_room
        self._latest_first = going[np.argsort(-rides["departure"][going], kind="stable")]

    def trips_within(self, limits: np.ndarray) -> Trips:
        """`limits` are by booking, on a trip's cost and prices together."""
        seating = self._seating
        movable = np.flatnonzero(seating.is_movable)
        if len(movable) * len(self._latest_first) > self._steps_left:
            raise _TooMany
        rows = []
        for number in movable.tolist():
            self._clock.check()
            for seats in self._candidates(number, limits[number]):
                rows.append([number, *seats, *[NO_SEAT] * (MOST_LEGS - len(seats))])
                if len(seats) > MOST_LEGS or len(rows) > self._most_trips:
                    raise _TooMany
        table = np.array(rows, np.int64).reshape(-1, 1 + MOST_LEGS)
        trips = make_trips(table[:, 0], np.zeros(len(table)), table[:, 1:])
        value = seating.costs(trips) + np.append(self._price, 0)[seating.places(trips)].sum(axis=1)
        return trips.take(value <= limits[trips.booking])

    def _candidates(self, number: int, limit: float) -> Iterator[tuple[int, ...]]:
        seating = self._seating
        booking = seating.demand.bookings[number]
        yield ()
        if booking.is_whole:
            rides = [seat // CABINS for seat in booking.booked.tolist() if seat != NO_SEAT]
            yield from product(*((ride * CABINS + np.flatnonzero(self._has_room[ride])).tolist() for ride in rides))
        limit -= seating.demand.rebooking + self._price[-1] * seating.is_contested[number]
        if limit >= 0:
            start = (int(booking.origin), int(booking.via == NOWHERE))
            yield from self._onward(self._steps(number, booking, limit), [start], int(booking.ready), limit)

    def _steps(self, number: int, booking: Any, limit: float) -> dict[tuple[int, int], list[_Step]]:
        """By where they leave from, in one scan from the last ride back."""
        demand = self._seating.demand
        every = self._seating.rides
        arrivals = (every["departure"] + every["block"])[self._latest_first].astype(np.int64)
        lateness = cost_arrivals(demand, np.full(len(arrivals), number), arrivals)
        fits = (every["departure"][self._latest_first] >= booking.ready) & (arrivals <= booking.latest)
        fits &= lateness <= limit
        steps: dict[tuple[int, int], list[_Step]] = defaultdict(list)
        for ride, arrival, late in zip(
            *(each[fits].tolist() for each in (self._latest_first, arrivals, lateness)), strict=True
        ):
            seats = ride * CABINS + np.flatnonzero(self._has_room[ride])
            values = self._price[seats] + cost_downgrades(demand, every, number, seats)
            offered = list(zip(seats.tolist(), values.tolist(), strict=True))
            departure, origin, destination = (int(every[name][ride]) for name in ("departure", "origin", "destination"))
            connects = arrival + int(demand.connection[destination])
            for side in range(int(booking.via == NOWHERE), 2):
                there = (destination, int(side or destination == booking.via))
                ends = there == (booking.destination, 1)
                self._spend(10 + len(steps[there]))  # the calls above take as long as ten plain steps
                onward = (step.least for step in steps[there] if step.departure >= connects)
                least = values.min() + (late if ends else min(onward, default=np.inf))
                if least <= limit:
                    steps[origin, side].append(
                        _Step(departure, least, offered, connects, there, late if ends else None)
                    )
        return steps

    def _onward(
        self, steps: dict[tuple[int, int], list[_Step]], passed: list[tuple[int, int]], ready: int, limit: float
    ) -> Iterator[tuple[int, ...]]:
        self._spend(len(steps[passed[-1]]))
        for step in steps[passed[-1]]:
            if step.departure < ready or step.least > limit:
                continue
            for seat, value in step.seats:
                if step.lateness is not None:
                    if value + step.lateness <= limit:
                        yield (seat,)
                elif step.there not in passed:
                    for rest in self._onward(steps, [*passed, step.there], step.connects, limit - value):
                        yield (seat, *rest)

    def _spend(self, steps: int) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            raise _TooMany
