"""Each booking's cheapest trip on a fixed timetable, where seats have prices: one scan of the rides in time."""

from typing import Any, NamedTuple

import numpy as np

from flightrec_kernels.compiling import allocating_helper, helper, kernel, subroutine
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NO_SEAT, NOWHERE, Demand, Trips
from flightrec_kernels.travel.costs import booked_cost, downgrade_cost, lateness_cost, latest_within

_START = -1
_FIELDS = np.dtype([("value", np.float64), ("legs", np.int32), ("parent", np.int32), ("seat", np.int32)], align=True)
_LABEL = np.dtype((np.record, _FIELDS))  # whose fields read as attributes with the JIT off too


class Scan(NamedTuple):
    """The rides that go, in order of departure. A place is a ride's in that order."""

    ride: np.ndarray
    departure: np.ndarray
    origin: np.ndarray
    destination: np.ndarray
    by_connection: np.ndarray  # the places, in order of the minute from which their passengers can go on
    connects: np.ndarray  # those minutes
    cabins: int


class _Labels(NamedTuple):
    """By [place or airport, side]. Side 0 has the trips that have yet to reach the booking's `via`."""

    on_ride: np.ndarray
    at_airport: np.ndarray  # its `parent` is the label on the last ride


@kernel
def price_trips(
    demand: Demand,
    rides: np.ndarray,
    scan: Scan,
    price: np.ndarray,
    move_price: np.ndarray,
    found: Trips,
    least: np.ndarray,
) -> None:
    """Where a booking in `found` has a trip that costs less than its `least`, writes both.

    `price` is by seat, and infinite where there is none. A booking pays its `move_price` for all but its booked seats.
    """
    labels = _labels(demand, scan)
    for place, number in enumerate(found.booking):
        booking = demand.bookings[number]
        least[place] = _cheapest(
            demand, rides, scan, labels, price, move_price[number], booking, least[place], found.seats[place]
        )


@kernel
def seat_in_turn(demand: Demand, rides: np.ndarray, scan: Scan, waiting: Trips, free: np.ndarray) -> Trips:
    """Each of `waiting` keeps its seats as far as they last. The rest then take the cheapest trips that are left.

    `free` is by seat, and what is taken comes off it.
    """
    most = 3 * len(waiting.booking) + len(free)  # each trip empties a cabin, or seats the last of a booking
    seated = Trips(np.empty(most, np.int32), np.empty(most, np.int32), np.empty((most, MOST_LEGS), np.int32))
    labels = _labels(demand, scan)
    price = np.where(free > 0, 0.0, np.inf)
    left = waiting.passengers.copy()
    count = 0
    for keeps_seats in (True, False):
        for place, number in enumerate(waiting.booking):
            while left[place]:
                seats = seated.seats[count]
                if keeps_seats:
                    _copy(waiting.seats[place], seats)
                else:
                    _cheapest(demand, rides, scan, labels, price, 0.0, demand.bookings[number], np.inf, seats)
                if keeps_seats and (seats[0] == NO_SEAT or _price_of(price, seats) == np.inf):
                    break
                seated.booking[count] = number
                seated.passengers[count] = _take(free, price, seats, left[place])
                left[place] -= seated.passengers[count]
                count += 1
    return Trips(seated.booking[:count], seated.passengers[:count], seated.seats[:count])


@allocating_helper
def _labels(demand: Demand, scan: Scan) -> _Labels:
    return _Labels(np.empty((len(scan.ride), 2), _LABEL), np.empty((len(demand.connection), 2), _LABEL))


@helper
def _take(free: np.ndarray, price: np.ndarray, seats: np.ndarray, passengers: int) -> int:
    for seat in seats:
        if seat != NO_SEAT:
            passengers = min(passengers, free[seat])
    for seat in seats:
        if seat != NO_SEAT:
            free[seat] -= passengers
            if not free[seat]:
                price[seat] = np.inf
    return passengers


@helper
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for leg in range(MOST_LEGS):
        target[leg] = source[leg]


@helper
def _price_of(price: np.ndarray, seats: np.ndarray) -> float:
    total = 0.0
    for leg in range(MOST_LEGS):
        if seats[leg] != NO_SEAT:
            total += price[seats[leg]]
    return total


@subroutine
def _cheapest(
    demand: Demand,
    rides: np.ndarray,
    scan: Scan,
    labels: _Labels,
    price: np.ndarray,
    move_price: float,
    booking: Any,
    least: float,
    seats: np.ndarray,
) -> float:
    """Among equals it prefers the booked seats, then the booked flights, then any others, and lastly stranding."""
    as_booked = booked_cost(demand, rides, booking)
    if as_booked < np.inf:
        value = as_booked + _price_of(price, booking.booked)
        if value < least:
            least = value
            _copy(booking.booked, seats)
        value = as_booked + move_price
        for leg in range(MOST_LEGS):
            seat = booking.booked[leg]
            if seat != NO_SEAT:
                value += _best_seat(demand, rides, scan, price, booking, seat // CABINS)[0]
        if value < least:
            least = value
            for leg in range(MOST_LEGS):
                seat = booking.booked[leg]
                seats[leg] = (
                    seat if seat == NO_SEAT else _best_seat(demand, rides, scan, price, booking, seat // CABINS)[1]
                )
    stranded = booking.cancel_cost + move_price
    surcharge = demand.rebooking + move_price
    value, last = _search(demand, rides, scan, labels, price, booking, min(least, stranded) - surcharge)
    if last != _START and labels.on_ride[last // 2, last % 2].legs <= MOST_LEGS:
        for leg in range(MOST_LEGS - 1, -1, -1):
            label = labels.on_ride[last // 2, last % 2]
            seats[leg] = label.seat if leg < label.legs else NO_SEAT
            last = label.parent if leg < label.legs else last
        return value + surcharge
    if stranded < least:
        least = stranded
        for leg in range(MOST_LEGS):
            seats[leg] = NO_SEAT
    return least if last == _START else value + surcharge  # a trip too long to hold still lowers the bound


@helper
def _best_seat(
    demand: Demand, rides: np.ndarray, scan: Scan, price: np.ndarray, booking: Any, ride: int
) -> tuple[float, int]:
    """Among equals, the cabin nearest to the booking's own."""
    least = np.inf
    best = NO_SEAT
    for cabin in range(scan.cabins):
        seat = ride * CABINS + cabin
        value = price[seat] + downgrade_cost(demand, booking, seat, rides[ride].haul)
        if value < least or (value == least and cabin <= booking.cabin):
            least = value
            best = seat
    return least, best


@helper
def _search(
    demand: Demand, rides: np.ndarray, scan: Scan, labels: _Labels, price: np.ndarray, booking: Any, least: float
) -> tuple[float, int]:
    """The least value below `least`, rebooking apart, and its last label as `2 * place + side`; or else _START."""
    best = _START
    if least <= 0:
        return least, best
    on_ride, at_airport = labels
    first_side = int(booking.via == NOWHERE)
    for airport in range(len(at_airport)):
        at_airport[airport, 0].value = at_airport[airport, 1].value = np.inf
    start = at_airport[booking.origin, first_side]
    start.value = 0
    start.legs = 0
    start.parent = _START
    latest = latest_within(demand, booking, least)
    first = _first_from(scan.departure, booking.ready)
    connection = _first_from(scan.connects, booking.ready)
    for place in range(first, len(scan.ride)):
        if scan.departure[place] >= latest:
            break
        while scan.connects[connection] <= scan.departure[place]:
            came = scan.by_connection[connection]
            connection += 1
            for side in range(first_side, 2 if came >= first else 0):
                label = on_ride[came, side]
                if label.value < least:
                    there = at_airport[scan.destination[came], side | (scan.destination[came] == booking.via)]
                    if label.value < there.value or (label.value == there.value and label.legs < there.legs):
                        there.value = label.value
                        there.legs = label.legs
                        there.parent = 2 * came + side
        for side in range(first_side, 2):
            here = at_airport[scan.origin[place], side]
            label = on_ride[place, side]
            label.value = np.inf
            if here.value >= least:
                continue
            value, label.seat = _best_seat(demand, rides, scan, price, booking, scan.ride[place])
            label.value = here.value + value
            label.legs = here.legs + 1
            label.parent = here.parent
            if side and scan.destination[place] == booking.destination:
                arrival = scan.departure[place] + rides[scan.ride[place]].block
                value = label.value + lateness_cost(demand, booking, arrival)
                if arrival <= booking.latest and value < least:
                    least = value
                    best = 2 * place + side
                    latest = latest_within(demand, booking, least)
    return least, best


@helper
def _first_from(minutes: np.ndarray, minute: int) -> int:
    low = 0
    high = len(minutes)
    while low < high:
        middle = (low + high) // 2
        if minutes[middle] < minute:
            low = middle + 1
        else:
            high = middle
    return low
