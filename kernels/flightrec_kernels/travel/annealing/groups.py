"""Changes to groups and rides, each of which can be undone. An emptied group stays listed until the move ends."""

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Seating
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT

# For a passenger who is moved, until more is known.
_LIKELY_WAIT = 100  # minutes
_LIKELY_STRANDED = 0.005


@subroutine
def set_group(seating: Seating, number: int, passengers: int, cost: float) -> None:
    """With no room to note the change, the move is made to cost too much instead."""
    tally = seating.tally[0]
    if number == NONE or tally.undos == len(seating.undos):
        tally.delta = np.inf
        return
    undo = seating.undos[tally.undos]
    undo.group = number
    undo.passengers = seating.groups[number].passengers
    undo.cost = seating.groups[number].cost
    tally.undos += 1
    tally.delta += _apply(seating, number, passengers, cost)


@helper
def _apply(seating: Seating, number: int, passengers: int, cost: float) -> float:
    group = seating.groups[number]
    change = passengers * cost - group.passengers * group.cost
    seating.parties[group.booking].spent += change
    for leg in range(MOST_LEGS if passengers != group.passengers else 0):
        seat = group.seats[leg]
        if seat == NO_SEAT:
            break
        ride = seating.rides[seat // CABINS]
        cabin = seat % CABINS
        was_full = ride.free[cabin] == 0
        ride.free[cabin] += group.passengers - passengers
        entry = seating.entries[ride.entry]
        entry.open = entry.open & ~(1 << cabin) | int(ride.free[cabin] > 0) << cabin
        if was_full and ride.free[cabin] > 0 and seating.tally[0].opened < len(seating.opened):
            seating.opened[seating.tally[0].opened] = seat
            seating.tally[0].opened += 1
    group.passengers = passengers
    group.cost = cost
    return change


@helper
def unseat(seating: Seating, number: int, passengers: int) -> None:
    """They join those who wait for a trip."""
    tally = seating.tally[0]
    group = seating.groups[number]
    if tally.waiting == len(seating.waiting) - 1:  # the last is spare, for sorting
        tally.delta = np.inf
        return
    seating.waiting[tally.waiting].booking = group.booking
    seating.waiting[tally.waiting].passengers = passengers
    seating.waiting[tally.waiting].group = number
    seating.waiting[tally.waiting].cost = group.cost
    tally.waiting += 1
    set_group(seating, number, group.passengers - passengers, group.cost)


@subroutine
def add_passengers(seating: Seating, booking: int, seats: np.ndarray, passengers: int, cost: float) -> None:
    groups = seating.groups
    number = seating.parties[booking].first_group
    while number != NONE and not is_same_trip(groups[number].seats, seats):
        number = groups[number].next
    if number == NONE and seating.tally[0].undos < len(seating.undos):
        number = _new_group(seating, booking, seats)
    set_group(seating, number, passengers + (groups[number].passengers if number != NONE else 0), cost)


@helper
def is_same_trip(one: np.ndarray, other: np.ndarray) -> bool:
    for leg in range(MOST_LEGS):
        if one[leg] != other[leg]:
            return False
        if one[leg] == NO_SEAT:
            break
    return True


@helper
def _new_group(seating: Seating, booking: int, seats: np.ndarray) -> int:
    tally = seating.tally[0]
    groups = seating.groups
    number = tally.free_group
    if number != NONE:
        tally.free_group = groups[number].next
    elif tally.groups < len(groups):
        number = tally.groups
        tally.groups += 1
    else:
        return NONE
    group = groups[number]
    terms = seating.demand.bookings[booking]
    group.booking = booking
    group.passengers = 0
    group.cost = 0
    group.regret = _LIKELY_WAIT * terms.delay_cost + _LIKELY_STRANDED * terms.cancel_cost
    group.is_fixed = terms.is_protected and terms.is_whole and is_same_trip(terms.booked, seats)
    group.next = seating.parties[booking].first_group
    seating.parties[booking].first_group = number
    for leg in range(MOST_LEGS):
        group.seats[leg] = seats[leg]
        if seats[leg] != NO_SEAT:
            ride = seating.rides[seats[leg] // CABINS]
            group.previous_rider[leg] = NONE
            group.next_rider[leg] = ride.first_rider
            if ride.first_rider != NONE:
                groups[ride.first_rider // MOST_LEGS].previous_rider[ride.first_rider % MOST_LEGS] = (
                    number * MOST_LEGS + leg
                )
            ride.first_rider = number * MOST_LEGS + leg
    return number


@helper
def _drop_group(seating: Seating, number: int) -> None:
    groups = seating.groups
    group = groups[number]
    for leg in range(MOST_LEGS):
        if group.seats[leg] == NO_SEAT:
            break
        before = group.previous_rider[leg]
        after = group.next_rider[leg]
        if before == NONE:
            seating.rides[group.seats[leg] // CABINS].first_rider = after
        else:
            groups[before // MOST_LEGS].next_rider[before % MOST_LEGS] = after
        if after != NONE:
            groups[after // MOST_LEGS].previous_rider[after % MOST_LEGS] = before
    party = seating.parties[group.booking]
    if party.first_group == number:
        party.first_group = group.next
    else:
        earlier = party.first_group
        while groups[earlier].next != number:
            earlier = groups[earlier].next
        groups[earlier].next = group.next
    group.booking = NONE
    group.next = seating.tally[0].free_group
    seating.tally[0].free_group = number


@subroutine
def undo_groups(seating: Seating, since: int) -> None:
    """The notes stay, each now a change to nothing, so that `finish_move` finds the groups that were made."""
    for place in range(seating.tally[0].undos - 1, since - 1, -1):
        undo = seating.undos[place]
        _apply(seating, undo.group, undo.passengers, undo.cost)
    for place in range(since, seating.tally[0].undos):
        undo = seating.undos[place]
        undo.passengers = seating.groups[undo.group].passengers
        undo.cost = seating.groups[undo.group].cost


@subroutine
def finish_move(seating: Seating, is_kept: bool) -> None:
    tally = seating.tally[0]
    if not is_kept:
        undo_groups(seating, 0)
        for place in range(tally.retimed):
            old = seating.retimed[place]
            set_ride(seating, old.ride, old.departure, old.seats)
    for place in range(tally.undos):
        group = seating.groups[seating.undos[place].group]
        if group.booking != NONE and not group.passengers:
            _drop_group(seating, seating.undos[place].group)
    tally.undos = tally.retimed = tally.waiting = tally.hopes = tally.opened = 0


@subroutine
def set_ride(seating: Seating, number: int, departure: int, seats: np.ndarray) -> None:
    """Keeps its route's entries in order. Its passengers stay on it, even if they no longer fit."""
    entries = seating.entries
    ride = seating.rides[number]
    route = seating.routes[ride.route]
    place = ride.entry
    bump_cost = entries[place].bump_cost
    way = 1 if departure > ride.departure else -1
    while route.first <= place + way < route.stop and (departure - entries[place + way].departure) * way > 0:
        entries[place] = entries[place + way]
        seating.rides[entries[place].ride].entry = place
        place += way
    ride.entry = place
    ride.departure = departure
    entry = entries[place]
    entry.ride = number
    entry.departure = departure
    entry.arrival = min(departure + ride.block, NEVER)
    entry.bump_cost = bump_cost
    entry.open = entry.offered = 0
    for cabin in range(seating.tuning[0].cabins):
        ride.free[cabin] += seats[cabin] - ride.seats[cabin]
        ride.seats[cabin] = seats[cabin]
        entry.open |= int(ride.free[cabin] > 0) << cabin
        entry.offered |= int(seats[cabin] > 0) << cabin
