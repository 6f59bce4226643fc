"""A good trip for a booking, quickly: the earliest arrival over a few ways between its airports.

A ride will do if one of the wanted `cabins`, a set of bits, has a free seat; or if making room on it has lately cost
less than `bump_budget` a passenger.
"""

from typing import Any

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, PATTERN_LEGS, Seating
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT, NOWHERE
from flightrec_kernels.travel.costs import downgrade_cost, latest_within, trip_cost

# Rows of `Seating.trips`. Callers may use those from FIRST_SPARE_TRIP on.
_TRIED = 0
_FOLLOWED = 1
FIRST_SPARE_TRIP = 2


@subroutine
def find_trip(seating: Seating, number: int, least: float, bump_budget: float, seats: np.ndarray) -> float:
    """Writes a trip that costs less than `least`, if it finds one, and returns the lower of the two costs."""
    seating.tally[0].work += 5
    demand = seating.demand
    booking = demand.bookings[number]
    party = seating.parties[number]
    tried = seating.trips[_TRIED]
    own_cabins = (2 << booking.cabin) - 1
    all_cabins = (1 << seating.tuning[0].cabins) - 1
    # The booked flights, then any with no downgrade, then any at all.
    for attempt in range(not booking.is_whole, 2 + int(own_cabins != all_cabins)):
        cabins = own_cabins if attempt == 1 else all_cabins
        if attempt == 0:
            for leg in range(MOST_LEGS):
                tried[leg] = booking.booked[leg] // CABINS
        else:
            latest = latest_within(demand, booking, least - demand.rebooking)
            ready = booking.ready
            legs = 0
            for half in range(1 + int(booking.via != NOWHERE)):
                is_last = half == 1 or booking.via == NOWHERE
                first = party.first_onward if half else party.first_way
                stop = party.stop_onward if half else party.stop_way
                due = booking.due if is_last else -NEVER
                legs, ready = _soonest(seating, first, stop, ready, latest, due, cabins, bump_budget, legs)
                if legs == NONE:
                    break
            if legs == NONE:
                continue
            for leg in range(legs, MOST_LEGS):
                tried[leg] = NONE
        if _choose_seats(seating, booking, cabins, bump_budget, tried):
            cost = trip_cost(demand, seating.rides, booking, tried)
            if cost < least:
                least = cost
                for leg in range(MOST_LEGS):
                    seats[leg] = tried[leg]
                if least == 0:
                    break
    return least


@helper
def _soonest(
    seating: Seating, first: int, stop: int, ready: int, latest: int, due: int, cabins: int, bump_budget: float, at: int
) -> tuple[int, int]:
    """Writes rides from leg `at` on. Gives the legs so far, or NONE, and the minute from which the trip can go on."""
    followed = seating.trips[_FOLLOWED]
    handicap = seating.tuning[0].leg_handicap  # a further leg takes a seat from others, so it must gain time
    best = latest + PATTERN_LEGS * handicap + 1
    legs = NONE
    goes_on = NEVER
    for place in range(first, stop):
        pattern = seating.patterns[place]
        if ready + pattern.minutes + handicap >= best:
            break
        limit = min(latest, best - pattern.legs * handicap - 1)
        arrival = minute = ready
        for leg in range(pattern.legs):
            entry = first_usable(seating, pattern.routes[leg], minute, limit, cabins, bump_budget)
            if entry == NONE:
                arrival = NEVER
                break
            followed[leg] = seating.entries[entry].ride
            arrival = seating.entries[entry].arrival
            minute = arrival + seating.demand.connection[seating.rides[followed[leg]].destination]
        if arrival <= limit and arrival < NEVER:
            best = arrival + pattern.legs * handicap
            legs = at + pattern.legs
            goes_on = minute
            for leg in range(pattern.legs):
                seating.trips[_TRIED, at + leg] = followed[leg]
            if arrival <= due:
                break
    return legs, goes_on


@helper
def first_entry_from(seating: Seating, route: int, minute: int) -> int:
    low = seating.routes[route].first
    high = seating.routes[route].stop
    while low < high:
        middle = (low + high) >> 1
        if seating.entries[middle].departure < minute:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def first_usable(seating: Seating, route: int, minute: int, latest: int, cabins: int, bump_budget: float) -> int:
    """The first entry from that minute on that will do, unless they arrive after `latest` by then."""
    for place in range(first_entry_from(seating, route, minute), seating.routes[route].stop):
        entry = seating.entries[place]
        if entry.arrival > latest or entry.arrival == NEVER:
            break
        if entry.open & cabins or (entry.bump_cost < bump_budget and entry.offered & cabins):
            return place
    return NONE


@helper
def _choose_seats(seating: Seating, booking: Any, cabins: int, bump_budget: float, trip: np.ndarray) -> bool:
    """Turns rides into seats: free ones before full, then the cheapest, then the nearest to the booking's cabin."""
    for leg in range(MOST_LEGS):
        if trip[leg] == NONE:
            break
        ride = seating.rides[trip[leg]]
        entry = seating.entries[ride.entry]
        choice = entry.open & cabins
        if not choice and entry.bump_cost < bump_budget:
            choice = entry.offered & cabins
        least = np.inf
        best = NO_SEAT
        for cabin in range(seating.tuning[0].cabins):
            if choice >> cabin & 1:
                seat = trip[leg] * CABINS + cabin
                cost = downgrade_cost(seating.demand, booking, seat, ride.haul)
                if cost < least or (cost == least and (cabin <= booking.cabin or seat == booking.booked[leg])):
                    least = cost
                    best = seat
        if best == NO_SEAT:
            return False
        trip[leg] = best
    return True
