"""Each booking's cheapest pattern, when it may choose its rides' minutes and pays their fares."""

from typing import Any, NamedTuple

import numpy as np

from flightrec_kernels.compiling import helper, kernel, subroutine
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT, Demand
from flightrec_kernels.travel.bounding.arrays import (
    CARRIED,
    FREE,
    MOST_TIED_LEGS,
    NO_MOMENT,
    Fares,
    Patterns,
    Periods,
    RouteMap,
)
from flightrec_kernels.travel.bounding.breaks import breaking_minutes, cheapest_break, moment_in
from flightrec_kernels.travel.costs import lateness_cost, latest_within

_NONE = -1
_INTEGERS = ("airport", "ready", "legs", "parent", "rival", "moment", "missed", "is_beaten")
_LABEL = np.dtype([("value", np.float64), *((name, np.int32) for name in _INTEGERS)], align=True)


class Market(NamedTuple):
    """What is the same for every booking."""

    demand: Demand
    rides: np.ndarray
    periods: Periods
    route_map: RouteMap
    seat_fare: np.ndarray


class _Work(NamedTuple):
    fare: np.ndarray  # by period: this booking's own
    labels: np.ndarray
    newest: np.ndarray  # label, by airport; or by the number of legs, along the booked trip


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

    The cost stays as it was where there is no such pattern, or no room for it.
    """
    market = Market(demand, rides, periods, route_map, fares.seat)
    places = max(len(demand.connection), MOST_LEGS) + 1
    work = _Work(np.zeros(len(fares.seat)), np.empty(most_labels, _LABEL), np.empty(places, np.int32))
    for place, number in enumerate(found.booking):
        booking = demand.bookings[number]
        for entry in range(fares.first[number], fares.first[number + 1]):
            work.fare[fares.period[entry]] = fares.own[entry]
        tied = 0 if protection[number] == FREE else 1 + (booking.booked[1] != NO_SEAT)
        base = 0.0
        for leg in range(tied):
            base += _lift(periods, work.fare, booking.booked[leg] // CABINS)
        ceiling = least[place] - base
        if protection[number] == CARRIED:
            ceiling = min(ceiling, -base)  # the master always has that pattern
        elif booking.is_whole:
            ceiling = _search(market, work, booking, True, 0, 0.0, ceiling, found, place)
        least[place] = base + _leave(market, work, booking, tied, ceiling, found, place)
        for entry in range(fares.first[number], fares.first[number + 1]):
            work.fare[fares.period[entry]] = 0
        for leg in range(tied):
            ride = booking.booked[leg] // CABINS
            for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
                work.fare[period] = 0


@helper
def _lift(periods: Periods, fare: np.ndarray, ride: int) -> float:
    """Takes the ride's least fare off all of its periods, and returns it. The search needs none to be negative."""
    least = np.inf
    for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
        least = min(least, fare[period])
    for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
        fare[period] -= least
    return least


@helper
def _leave(market: Market, work: _Work, booking: Any, tied: int, least: float, found: Patterns, place: int) -> float:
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
    least = _search(market, work, booking, False, tied, toll, least, found, place)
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


@subroutine
def _search(
    market: Market,
    work: _Work,
    booking: Any,
    as_booked: bool,
    tied: int,
    toll: float,
    least: float,
    found: Patterns,
    place: int,
) -> float:
    """The least value of the booked trip or of any other, if that is below `least`. It asks about no `via`."""
    demand, rides, periods, route_map, seat_fare = market
    fare, labels, newest = work
    fee = 0.0 if as_booked else demand.rebooking
    if toll + fee >= least:
        return least
    for key in range(len(newest)):
        newest[key] = _NONE
    start = labels[0]
    start.value = toll + fee
    start.airport = booking.origin
    start.ready = booking.ready
    start.legs = start.is_beaten = 0
    start.missed = NO_MOMENT
    start.rival = _NONE
    newest[0 if as_booked else booking.origin] = 0
    count = 1
    at = -1
    while at + 1 < count:
        at += 1
        here = labels[at]
        if here.is_beaten or here.value >= least:
            continue
        latest = latest_within(demand, booking, least - here.value)
        first = route_map.first_leaving[here.airport]
        for choice in range(first, first + 1 if as_booked else route_map.first_leaving[here.airport + 1]):
            ride = booking.booked[here.legs] // CABINS if as_booked else route_map.leaving[choice]
            soonest = max(here.ready, periods.first[periods.of_ride[ride]])
            if soonest > latest:
                break
            to = rides[ride].destination
            block = rides[ride].block
            onward = block + route_map.shortest[booking.destination, to]
            if soonest + onward > latest:
                continue
            arrives = to == booking.destination
            if as_booked:
                arrives = here.legs + 1 == MOST_LEGS or booking.booked[here.legs + 1] == NO_SEAT
            leg = _NONE
            for own in range(tied):
                leg = own if booking.booked[own] // CABINS == ride else leg
            if leg != _NONE and tied == 1:
                continue
            partner = booking.booked[1 - leg] // CABINS if leg != _NONE else 0
            for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
                if periods.last[period] < here.ready:
                    continue
                if periods.first[period] == NEVER or periods.first[period] + onward > latest:
                    break
                # A tied leg is taken together with a period of the other one that breaks the trip.
                others = periods.of_ride[partner]
                for other in range(others, others + 1 if leg == _NONE else periods.of_ride[partner + 1]):
                    minute = max(here.ready, periods.first[period])
                    value = here.value + seat_fare[period] + fare[period]
                    missed = here.missed
                    if leg != _NONE:
                        minute, other_minute = breaking_minutes(demand, rides, periods, booking, leg, minute, other)
                        value += fare[other] - toll
                        missed = moment_in(periods, other, other_minute) if missed == NO_MOMENT else NO_MOMENT
                    if value >= least or minute > periods.last[period] or minute + onward > latest:
                        continue
                    lateness = lateness_cost(demand, booking, minute + onward)
                    if value + lateness >= least:
                        continue
                    if arrives:
                        least = value + lateness
                        _write(labels, at, moment_in(periods, period, minute), missed, fee + lateness, found, place)
                        continue
                    ready = minute + block + demand.connection[to]
                    key = here.legs + 1 if as_booked else to
                    if _is_beaten(labels, newest[key], value, ready):
                        continue
                    if count == len(labels):  # no trip from here can cost less
                        least = value + lateness
                        found.cost[place] = np.inf
                        continue
                    label = labels[count]
                    label.value = value
                    label.airport = to
                    label.ready = ready
                    label.legs = here.legs + 1
                    label.parent = at
                    label.rival = newest[key]
                    label.moment = moment_in(periods, period, minute)
                    label.missed = missed
                    label.is_beaten = 0
                    newest[key] = count
                    count += 1
    return least


@helper
def _is_beaten(labels: np.ndarray, rival: int, value: float, ready: int) -> bool:
    """Whether one of the rivals is as cheap and as early. If not, marks those that this beats."""
    while rival != _NONE:
        label = labels[rival]
        if label.value <= value and label.ready <= ready:
            return True
        if value <= label.value and ready <= label.ready:
            label.is_beaten = 1
        rival = label.rival
    return False


@helper
def _write(labels: np.ndarray, at: int, last: int, missed: int, cost: float, found: Patterns, place: int) -> None:
    legs = labels[at].legs
    found.cost[place] = cost if legs < MOST_LEGS else np.inf
    found.missed[place, 0] = missed
    found.missed[place, 1] = NO_MOMENT
    for leg in range(MOST_LEGS - 1, -1, -1):
        found.taken[place, leg] = last if leg == legs else NO_MOMENT
        if leg < legs:
            found.taken[place, leg] = labels[at].moment
            at = labels[at].parent
