"""Seats passengers one trip after another, and moves others out of the way where that pays."""

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Seating
from flightrec_kernels.travel.annealing.groups import add_passengers, set_group, undo_groups, unseat
from flightrec_kernels.travel.annealing.searching import FIRST_SPARE_TRIP, find_trip
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NO_SEAT

_FREE = FIRST_SPARE_TRIP
_FULL = FIRST_SPARE_TRIP + 1
_OF_THE_BUMPED = FIRST_SPARE_TRIP + 2
_VICTIMS = FIRST_SPARE_TRIP + 3
SPARE_TRIPS = FIRST_SPARE_TRIP + 4


@subroutine
def place(seating: Seating, booking: int, passengers: int, old_group: int) -> None:
    """`old_group` has a trip that they may go back to, or is NONE."""
    tally = seating.tally[0]
    is_polishing = not tally.drafts  # the move changes no flight, so its work is never wasted
    least_gain = seating.tuning[0].least_polish_gain if is_polishing else seating.tuning[0].least_bump_gain
    tries = seating.tuning[0].polish_tries if is_polishing else 1
    seats = seating.trips[_FREE]
    full_seats = seating.trips[_FULL]
    while passengers and tally.delta < np.inf:
        cost = _best_free_trip(seating, booking, old_group, seats)
        if cost > least_gain and tries:
            other = find_trip(seating, booking, cost - least_gain, cost, full_seats)
            if other < cost - least_gain and other + _bump_cost(seating, full_seats) < cost - least_gain:
                seated = _bump(seating, booking, passengers, other, cost)
                passengers -= seated
                tries -= int(not seated)
                if seated or tries:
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
    """Seats some on the full trip in place of one group on each full leg, if that beats `otherwise`. Says how many."""
    tally = seating.tally[0]
    seats = seating.trips[_FULL]
    victims = seating.trips[_VICTIMS]
    expected = cost
    for leg, seat in enumerate(seats):
        victims[leg] = NONE
        if seat == NO_SEAT:
            continue
        ride = seating.rides[seat // CABINS]
        if ride.free[seat % CABINS] > 0:
            passengers = min(passengers, ride.free[seat % CABINS])
            continue
        victims[leg] = _victim(seating, seat, booking, False)
        regret = otherwise if victims[leg] == NONE else seating.groups[victims[leg]].regret
        seating.entries[ride.entry].bump_cost = regret
        expected += regret
        if expected >= otherwise:
            return 0
        passengers = min(passengers, seating.groups[victims[leg]].passengers)

    undos = tally.undos
    waiting = tally.waiting
    delta = tally.delta
    for leg, victim in enumerate(victims):
        if victim != NONE and seating.rides[seats[leg] // CABINS].free[seats[leg] % CABINS] <= 0:
            unseat(seating, victim, passengers)
    add_passengers(seating, booking, seats, passengers, cost)
    other_seats = seating.trips[_OF_THE_BUMPED]
    while tally.waiting > waiting and tally.delta < delta + passengers * otherwise:
        bumped = seating.waiting[tally.waiting - 1]
        other_cost = _best_free_trip(seating, bumped.booking, NONE, other_seats)
        seated = min(bumped.passengers, free_seats(seating, other_seats))
        add_passengers(seating, bumped.booking, other_seats, seated, other_cost)
        seating.groups[bumped.group].regret = max(0.0, other_cost - bumped.cost)
        bumped.passengers -= seated
        tally.waiting -= int(bumped.passengers == 0)
    if tally.waiting == waiting and tally.delta < delta + passengers * otherwise:
        return passengers
    undo_groups(seating, undos)
    tally.waiting = waiting
    tally.delta = delta
    return 0


@subroutine
def make_room(seating: Seating, seat: int, wanted: int, for_booking: int, spares_nobody: bool) -> None:
    """Unseats passengers until so many seats are free, or only the fixed are left."""
    ride = seating.rides[seat // CABINS]
    while ride.free[seat % CABINS] < wanted and seating.tally[0].delta < np.inf:
        victim = _victim(seating, seat, for_booking, spares_nobody)
        if victim == NONE:
            return
        unseat(seating, victim, min(seating.groups[victim].passengers, wanted - ride.free[seat % CABINS]))


@subroutine
def _victim(seating: Seating, seat: int, for_booking: int, spares_nobody: bool) -> int:
    """The group in the cabin that would least regret being moved, or NONE. The fixed come last."""
    least = (True, np.inf)
    victim = NONE
    rider = seating.rides[seat // CABINS].first_rider
    while rider != NONE:
        group = seating.groups[rider // MOST_LEGS]
        is_there = group.passengers > 0 and group.seats[rider % MOST_LEGS] == seat
        may_go = group.booking != for_booking and (spares_nobody or not group.is_fixed)
        if is_there and may_go and (group.is_fixed, group.regret) < least:
            least = (group.is_fixed, group.regret)
            victim = rider // MOST_LEGS
        rider = group.next_rider[rider % MOST_LEGS]
    return victim
