"""Moves that start from passengers: a group that pays dearly, and a leg that would take it sooner."""

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Seating
from flightrec_kernels.travel.annealing.chance import below, exponential, uniform
from flightrec_kernels.travel.annealing.drafting import is_free, unflown_ride
from flightrec_kernels.travel.annealing.moves import exchange, retime
from flightrec_kernels.travel.annealing.restoring import insert
from flightrec_kernels.travel.annealing.searching import first_entry_from, first_usable
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT

_ANY_CABIN = 2**CABINS - 1
_MOST_DRAWS = 40
_USUAL_WAIT = 120  # minutes, so that an extra flight gathers more passengers


@helper
def dear_group(seating: Seating, rivals: int) -> int:
    """The dearest of a few that cost anything, or NONE."""
    best = NONE
    most = 0.0
    for _ in range(_MOST_DRAWS if seating.tally[0].groups else 0):
        number = below(seating.random, seating.tally[0].groups)
        cost = seating.groups[number].passengers * seating.groups[number].cost
        if cost > 0:
            if cost > most:
                most = cost
                best = number
            rivals -= 1
            if not rivals:
                break
    return best


@subroutine
def serve(rotations: Rotations, seating: Seating) -> bool:
    """Holds or advances a flight for a group, sends a larger aircraft, or adds a flight."""
    random = seating.random
    group = dear_group(seating, 1 + below(random, 5))
    if group == NONE:
        return False
    seating.tally[0].target = seating.groups[group].booking
    route, ready = _wanted_leg(seating, seating.groups[group].booking)
    if route == NONE:
        return False
    place = first_entry_from(seating, route, ready)
    choice = uniform(random)
    if choice < 0.35:
        place -= 1 + int(uniform(random) < 0.15)
        return place >= seating.routes[route].first and retime(rotations, seating, seating.entries[place].ride, ready)
    if choice < 0.6:
        place += int(uniform(random) < 0.3)
        if place >= seating.routes[route].stop or seating.entries[place].departure == NEVER:
            return False
        ride = seating.rides[seating.entries[place].ride]
        if ride.leg == NONE or not is_free(rotations, seating, ride.aircraft):
            return False
        if ride.minute > max(ready, ride.earliest) and uniform(random) < 0.5:
            return retime(rotations, seating, seating.entries[place].ride, ready)
        return exchange(rotations, seating, ride.aircraft, max(0, ride.step - below(random, 2)))
    ready += int(exponential(random, _USUAL_WAIT)) if uniform(random) < 0.5 else 0
    number = unflown_ride(rotations, seating, route, NONE, ready, ready)
    return number != NONE and insert(rotations, seating, number, max(ready, seating.rides[number].earliest))


@helper
def _wanted_leg(seating: Seating, number: int) -> tuple[int, int]:
    """A route on the booking's way, and the minute from which it could be there."""
    random = seating.random
    booking = seating.demand.bookings[number]
    party = seating.parties[number]
    routes = seating.trips[0]
    legs = 0
    if booking.is_whole and uniform(random) < 0.6:
        while legs < MOST_LEGS and booking.booked[legs] != NO_SEAT:
            routes[legs] = seating.rides[booking.booked[legs] // CABINS].route
            legs += 1
    elif party.first_way < party.stop_way:
        pattern = seating.patterns[min(party.first_way + int(exponential(random, 1.5)), party.stop_way - 1)]
        for legs in range(1, pattern.legs + 1):
            routes[legs - 1] = pattern.routes[legs - 1]
    if not legs:
        return NONE, 0
    ready = booking.ready
    last = below(random, legs)
    for leg in range(last):
        entry = first_usable(seating, routes[leg], ready, booking.latest, _ANY_CABIN, 0.0)
        if entry == NONE:
            return routes[leg], ready
        ready = seating.entries[entry].arrival
        ready += seating.demand.connection[seating.rides[seating.entries[entry].ride].destination]
    return routes[last], ready
