"""One booking's cheapest trip over periods: labels of value and time, which go forward from its origin."""

from typing import Any, NamedTuple

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT, Demand
from flightrec_kernels.travel.bounding.arrays import (
    NO_MOMENT,
    Fares,
    Patterns,
    Periods,
    RouteMap,
)
from flightrec_kernels.travel.bounding.breaks import breaking_minutes, moment_in
from flightrec_kernels.travel.costs import lateness_cost, latest_within

_NONE = -1
_INTEGERS = ("airport", "ready", "legs", "parent", "rival", "moment", "missed", "is_beaten")
# Of `np.record`, so that its fields read as attributes with the JIT off too.
LABEL = np.dtype((np.record, [("value", np.float64), *((name, np.int32) for name in _INTEGERS)]), align=True)


class Market(NamedTuple):
    """What is the same for every booking."""

    demand: Demand
    rides: np.ndarray
    periods: Periods
    route_map: RouteMap
    fares: Fares


class Work(NamedTuple):
    """For one booking."""

    own: np.ndarray  # fares, by period
    fare: np.ndarray  # the same, but infinite for the periods that are now ruled out
    extra: np.ndarray  # fares, by ride
    labels: np.ndarray
    newest: np.ndarray  # label, by airport; or by the number of legs, along the booked trip


@subroutine
def search_trips(
    market: Market,
    work: Work,
    booking: Any,
    as_booked: bool,
    tied: int,
    toll: float,
    least: float,
    found: Patterns,
    place: int,
) -> float:
    """The least value of the booked trip or of any other, if that is below `least`. It asks about no `via`."""
    demand, rides, periods, route_map, fares = market
    _, fare, extra, labels, newest = work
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
                    value = here.value + fares.seat[period] + fare[period] + extra[ride]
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
