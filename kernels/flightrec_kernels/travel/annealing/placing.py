"""Seats passengers one trip after another, and moves others out of the way where that pays."""

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Seating
from flightrec_kernels.travel.annealing.chance import uniform
from flightrec_kernels.travel.annealing.groups import add_passengers, set_group, undo_groups, unseat
from flightrec_kernels.travel.annealing.searching import FIRST_SPARE_TRIP, find_trip
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NO_SEAT

_FREE = FIRST_SPARE_TRIP
_FULL = FIRST_SPARE_TRIP + 1
_OF_THE_BUMPED = FIRST_SPARE_TRIP + 2
SPARE_TRIPS = FIRST_SPARE_TRIP + 3
_WAIT_OF_THE_BUMPED = 600  # minutes; with the cost of stranding, it ranks whom to move


@subroutine
def place(seating: Seating, booking: int, passengers: int, old_group: int) -> None:
    """`old_group` has a trip that they may go back to, or is NONE."""
    tally = seating.tally[0]
    least_gain = seating.tuning[0].least_bump_gain
    seats = seating.trips[_FREE]
    full_seats = seating.trips[_FULL]
    while passengers and tally.delta < np.inf:
        cost = _best_free_trip(seating, booking, old_group, seats)
        if cost > least_gain:
            other = find_trip(seating, booking, cost - least_gain, cost, full_seats)
            if other < cost - least_gain and other + _bump_cost(seating, full_seats) < cost - least_gain:
                seated = _bump(seating, booking, passengers, other, cost)
                passengers -= seated
                if seated:
                    continue
        seated = min(passengers, free_seats(seating, seats))
        add_passengers(seating, booking, seats, seated, cost)
        passengers -= seated


@helper
def improve(seating: Seating, number: int) -> None:
    """Never to its cost."""
    group = seating.groups[number]
    passengers = group.passengers
    if passengers and not group.is_fixed:
        set_group(seating, number, 0, group.cost)
        place(seating, group.booking, passengers, number)


@subroutine
def _best_free_trip(seating: Seating, booking: int, old_group: int, seats: np.ndarray) -> float:
    cost = seating.demand.bookings[booking].cancel_cost
    goes_back = old_group != NONE and seating.groups[old_group].cost <= cost
    goes_back = goes_back and free_seats(seating, seating.groups[old_group].seats) > 0
    for leg in range(MOST_LEGS):
        seats[leg] = seating.groups[old_group].seats[leg] if goes_back else NO_SEAT
    return find_trip(seating, booking, seating.groups[old_group].cost if goes_back else cost, 0.0, seats)


@helper
def free_seats(seating: Seating, seats: np.ndarray) -> int:
    free = np.iinfo(np.int32).max
    for leg in range(MOST_LEGS):
        if seats[leg] == NO_SEAT:
            break
        free = min(free, seating.rides[seats[leg] // CABINS].free[seats[leg] % CABINS])
    return free


@helper
def _bump_cost(seating: Seating, seats: np.ndarray) -> float:
    cost = 0.0
    for seat in seats:
        if seat != NO_SEAT and seating.rides[seat // CABINS].free[seat % CABINS] <= 0:
            cost += seating.entries[seating.rides[seat // CABINS].entry].bump_cost
    return cost


@helper
def _bump(seating: Seating, booking: int, passengers: int, cost: float, otherwise: float) -> int:
    """Seats some on the full trip and their victims elsewhere, if that beats `otherwise` a head. Says how many."""
    tally = seating.tally[0]
    seats = seating.trips[_FULL]
    undos = tally.undos
    waiting = tally.waiting
    delta = tally.delta
    full_legs = 0  # a bit for each
    full_count = 0
    for leg, seat in enumerate(seats):
        if seat != NO_SEAT:
            free = seating.rides[seat // CABINS].free[seat % CABINS]
            passengers = min(passengers, free) if free > 0 else passengers
            full_legs |= int(free <= 0) << leg
            full_count += int(free <= 0)
    for seat in seats:
        if seat != NO_SEAT:
            make_room(seating, seat, passengers, booking, False)
    passengers = min(passengers, free_seats(seating, seats))
    if passengers:
        add_passengers(seating, booking, seats, passengers, cost)
    limit = delta + passengers * otherwise
    other_seats = seating.trips[_OF_THE_BUMPED]
    while tally.waiting > waiting and tally.delta < limit:
        victim = seating.waiting[tally.waiting - 1]
        victims_cost = _best_free_trip(seating, victim.booking, NONE, other_seats)
        seated = min(victim.passengers, free_seats(seating, other_seats))
        add_passengers(seating, victim.booking, other_seats, seated, victims_cost)
        victim.passengers -= seated
        tally.waiting -= int(victim.passengers == 0)
    pays = passengers > 0 and tally.waiting == waiting and tally.delta < limit
    learnt = max(0.0, (tally.delta - delta) / passengers - cost) if pays else otherwise - cost
    for leg, seat in enumerate(seats):
        if full_legs >> leg & 1:
            seating.entries[seating.rides[seat // CABINS].entry].bump_cost = learnt / full_count
    if pays:
        return passengers
    undo_groups(seating, undos)
    tally.waiting = waiting
    tally.delta = delta
    return 0


@subroutine
def make_room(seating: Seating, seat: int, wanted: int, for_booking: int, spares_nobody: bool) -> None:
    """Unseats those with least at stake until so many seats are free, or only the fixed are left."""
    ride = seating.rides[seat // CABINS]
    while ride.free[seat % CABINS] < wanted and seating.tally[0].delta < np.inf:
        least = np.inf
        victim = NONE
        rider = ride.first_rider
        while rider != NONE:
            group = seating.groups[rider // MOST_LEGS]
            is_there = group.passengers > 0 and group.seats[rider % MOST_LEGS] == seat
            if is_there and group.booking != for_booking and (spares_nobody or not group.is_fixed):
                booking = seating.demand.bookings[group.booking]
                stake = (booking.cancel_cost + _WAIT_OF_THE_BUMPED * booking.delay_cost) * (1 + uniform(seating.random))
                stake = stake if group.is_fixed else -1 / (1 + stake)  # all the others go before the fixed
                if stake < least:
                    least = stake
                    victim = rider // MOST_LEGS
            rider = group.next_rider[rider % MOST_LEGS]
        if victim == NONE:
            return
        unseat(seating, victim, min(seating.groups[victim].passengers, wanted - ride.free[seat % CABINS]))
