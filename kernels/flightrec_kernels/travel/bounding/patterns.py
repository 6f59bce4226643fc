"""Each booking's cheapest pattern, when it may choose its rides' minutes and pays their fares."""

from typing import Any

import numpy as np

from flightrec_kernels.compiling import helper, kernel
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT, Demand
from flightrec_kernels.travel.bounding.arrays import (
    CARRIED,
    FREE,
    MOST_TIED_LEGS,
    NO_MOMENT,
    TIED,
    Fares,
    Patterns,
    Periods,
    RouteMap,
)
from flightrec_kernels.travel.bounding.breaks import cheapest_break, moment_in
from flightrec_kernels.travel.bounding.trips import LABEL, Market, Work, search_trips


@kernel
def price_patterns(
    demand: Demand,
    rides: np.ndarray,
    periods: Periods,
    route_map: RouteMap,
    fares: Fares,
    protection: np.ndarray,
    most_labels: int,
    found: Patterns,
    least: np.ndarray,
) -> None:
    """Lowers `least` until no pattern of the booking in `found` is worth less, and writes the pattern that is.

    The cost stays as it was where there is no such pattern, and is infinite where there is no room for it.
    """
    market = Market(demand, rides, periods, route_map, fares)
    work = Work(
        np.zeros(len(fares.seat)),
        np.zeros(len(fares.seat)),
        np.zeros(len(rides)),
        np.empty(most_labels, LABEL),
        np.empty(max(len(demand.connection), MOST_LEGS) + 1, np.int32),
    )
    for place, number in enumerate(found.booking):
        entries = range(fares.own.first[number], fares.own.first[number + 1])
        for entry in entries:
            work.own[fares.own.row[entry]] = work.fare[fares.own.row[entry]] = fares.own.value[entry]
        least[place] = _cheapest(market, work, demand.bookings[number], protection[number], least[place], found, place)
        for entry in entries:
            work.own[fares.own.row[entry]] = work.fare[fares.own.row[entry]] = 0


@helper
def _cheapest(
    market: Market, work: Work, booking: Any, protection: int, least: float, found: Patterns, place: int
) -> float:
    periods = market.periods
    fares = market.fares
    tied = 0 if protection == FREE else 1 + (booking.booked[1] != NO_SEAT)
    base = 0.0
    relieved = 0  # a bit for each leg whose cancellation changes the fares
    for leg in range(tied):
        ride = booking.booked[leg] // CABINS
        work.extra[ride] = fares.refund[ride] if protection == TIED else 0.0
        base += _lift(periods, work, ride) - work.extra[ride]
        relieved |= int(fares.relief.first[ride] < fares.relief.first[ride + 1]) << leg
    least -= base
    if protection == CARRIED:
        least = min(least, -base)  # the master always has that pattern
    elif booking.is_whole:
        least = search_trips(market, work, booking, True, 0, 0.0, least, found, place)
    for cancelled in range(relieved + 1):
        if cancelled & ~relieved == 0:
            _suppose(market, work, booking, relieved, cancelled, True)
            least = _leave(market, work, booking, tied, least, found, place)
            _suppose(market, work, booking, relieved, cancelled, False)
    for leg in range(tied):
        ride = booking.booked[leg] // CABINS
        work.extra[ride] = 0
        for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
            work.own[period] = work.fare[period] = 0
    return base + least


@helper
def _suppose(market: Market, work: Work, booking: Any, legs: int, cancelled: int, begins: bool) -> None:
    """Sets the fares for just those of `legs` being `cancelled`, which both have a bit for each; or sets them back."""
    periods = market.periods
    relief = market.fares.relief
    for leg in range(MOST_TIED_LEGS):
        if legs >> leg & 1:
            ride = booking.booked[leg] // CABINS
            is_cancelled = cancelled >> leg & 1 == 1
            for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
                is_ruled_out = begins and (periods.first[period] == NEVER) != is_cancelled
                work.fare[period] = np.inf if is_ruled_out else work.own[period]
            for entry in range(relief.first[ride], relief.first[ride + 1] if is_cancelled else 0):
                other = relief.row[entry]
                if other != ride and other != booking.booked[1 - leg] // CABINS:
                    work.extra[other] = work.extra[other] + relief.value[entry] if begins else 0.0


@helper
def _lift(periods: Periods, work: Work, ride: int) -> float:
    """Takes the ride's least fare off all of its periods, and returns it. The search needs none to be negative."""
    least = np.inf
    for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
        least = min(least, work.own[period])
    for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
        work.own[period] = work.fare[period] = work.own[period] - least
    return least


@helper
def _leave(market: Market, work: Work, booking: Any, tied: int, least: float, found: Patterns, place: int) -> float:
    """The least value off the booked trip, if that is below `least`."""
    toll, one, other = cheapest_break(market.demand, market.rides, market.periods, work.fare, booking, tied)
    if toll >= least:
        return least
    before = least
    if toll + booking.cancel_cost < least:
        least = toll + booking.cancel_cost
        found.cost[place] = booking.cancel_cost
        for leg in range(MOST_LEGS):
            found.taken[place, leg] = NO_MOMENT
        for leg in range(MOST_TIED_LEGS):
            found.missed[place, leg] = NO_MOMENT
    least = search_trips(market, work, booking, False, tied, toll, least, found, place)
    if least < before and found.cost[place] < np.inf and not _takes_a_tied_leg(market, booking, tied, found, place):
        found.missed[place, 0] = one
        found.missed[place, 1] = other
    return least


@helper
def _takes_a_tied_leg(market: Market, booking: Any, tied: int, found: Patterns, place: int) -> bool:
    periods = market.periods
    for leg in range(tied):
        ride = booking.booked[leg] // CABINS
        final = periods.of_ride[ride + 1] - 1
        stop = moment_in(periods, final, periods.last[final]) + 1
        for step in range(MOST_LEGS):
            if periods.moment[periods.of_ride[ride]] <= found.taken[place, step] < stop:
                return True
    return False
