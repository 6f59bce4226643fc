"""The bookings that have yet to arrive, and what their trips may cost."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate, groupby

import numpy as np
from flightrec_kernels.travel.arrays import BOOKING, CABINS, GONE, MOST_LEGS, NO_SEAT, NOWHERE, STEP, Demand
from flightrec_kernels.travel.costs import cost_arrivals

from flightrec.scenario.bookings import Booking
from flightrec.scenario.day import Day
from flightrec.solver.instance.legs import NEVER
from flightrec.solver.support.sums import dot
from flightrec.solver.travel.rides import RideBook, records


@dataclass(frozen=True)
class Travel:
    book: RideBook
    demand: Demand
    bookings: list[Booking]  # by the demand's
    arrived: list[Booking]  # all their legs have left
    sunk_cost: float  # of those


def read_travel(day: Day) -> Travel:
    passengers = day.passengers
    assert passengers is not None
    book = RideBook(day, passengers)
    reader = _BookingReader(book)
    bookings = list(passengers.bookings.values())
    every = np.array([reader.record(booking) for booking in bookings], BOOKING).view(np.recarray)
    demand = Demand(every, reader.steps, _downgrades(book), reader.connection, float(day.settings.costs.rebooking))
    has_arrived = every["is_whole"] & (every["booked"][:, 0] == NO_SEAT)
    arrived = np.flatnonzero(has_arrived)
    landed = [reader.past[bookings[place].legs[-1].flight][1] - book.zero for place in arrived.tolist()]
    return Travel(
        book=book,
        demand=demand._replace(bookings=every[~has_arrived]),
        bookings=[bookings[place] for place in np.flatnonzero(~has_arrived).tolist()],
        arrived=[bookings[place] for place in arrived.tolist()],
        sunk_cost=dot(cost_arrivals(demand, arrived, np.array(landed, np.int64)), every["passengers"][arrived] * 1.0),
    )


class _BookingReader:
    def __init__(self, book: RideBook) -> None:
        day = book.day
        passengers = book.passengers
        self._book = book
        self.past = book.times_of_past()
        usual = day.settings.passengers.connection
        self.connection = np.array([passengers.connections.get(airport, usual) for airport in book.airports], np.int32)
        self._lands_at = {name: flight.destination for name, flight in day.flights.items()}
        self._lands_at |= {name: service.destination for name, service in passengers.ground.items()}

        self.steps = records(len(passengers.compensation), STEP)
        self.steps["delay"] = [step.delay for step in passengers.compensation]
        self._lengths: list[int] = []
        self._scales = [(0, 0)]  # the first and the stop step, by the number of lengths that a trip reaches
        for length, steps in groupby(passengers.compensation, lambda step: step.trip_minutes):
            owed = list(accumulate((step.cost for step in steps), max))
            first = self._scales[-1][1]
            self.steps["cost"][first : first + len(owed)] = owed
            self._lengths.append(length)
            self._scales.append((first, first + len(owed)))

    def record(self, booking: Booking) -> tuple:
        book = self._book
        day = book.day
        visited = [self._lands_at[leg.flight] for leg in booking.legs]
        origin = booking.origin
        ready = booking.earliest
        if gone := booking.legs_left:
            origin = visited[gone - 1]
            ready = self.past[booking.legs[gone - 1].flight][1] + int(self.connection[book.airports[origin]])
        booked = [self._seat(*leg) for leg in booking.legs[gone:]]
        via = None if booking.via in (*visited[:gone], booking.destination) else booking.via
        return (
            booking.delay_cost,
            booking.cancel_cost,
            booking.size,
            book.airports[origin],
            book.airports[booking.destination],
            book.airports[via] if via else NOWHERE,
            min(max(ready, day.start) - book.zero, NEVER),
            booking.due - book.zero,
            min(booking.due + booking.max_delay - book.zero, NEVER),
            booking.cabin,
            *self._scales[bisect_right(self._lengths, booking.minutes)],
            booked + [NO_SEAT] * (MOST_LEGS - len(booked)),
            GONE not in booked and visited[-1] == booking.destination and (not via or via in visited),
            not day.settings.passengers.bump or booking.earliest >= day.end,
        )

    def _seat(self, flight: str, cabin: int) -> int:
        ride = self._book.number.get(flight)
        return GONE if ride is None else ride * CABINS + cabin * (ride < self._book.first_ground)


def _downgrades(book: RideBook) -> np.ndarray:
    cost = np.full((len(book.hauls), CABINS, CABINS), float(book.day.settings.costs.downgrade))

    def named(number: int | None) -> int | slice:
        return slice(None) if number is None else number

    # The rows that name more come later, and overwrite.
    for row in sorted(book.passengers.downgrades, key=lambda row: [cell is not None for cell in row[:3]]):
        cost[named(book.hauls[row.haul] if row.haul else None), named(row.booked), named(row.cabin)] = row.cost
    return cost
