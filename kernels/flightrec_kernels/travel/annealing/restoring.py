"""Moves that add flying: cancelled flights come back, or a ferry is created."""

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Seating
from flightrec_kernels.travel.annealing.chance import below, uniform
from flightrec_kernels.travel.annealing.drafting import (
    airport_of,
    begin,
    find_partner,
    find_stay,
    follow,
    needed_at,
    ready_at,
    rejoin,
    unflown_ride,
    wish,
)
from flightrec_kernels.travel.arrays import NEVER

_LEAD = 240  # the most minutes to spare for a leg that brings the aircraft


@subroutine
def insert(rotations: Rotations, seating: Seating, number: int, minute: int) -> bool:
    """Flies the ride, perhaps with the cancelled flights around it, and whatever else lets its aircraft carry on."""
    random = seating.random
    rides = seating.rides
    turn = seating.tuning[0].usual_turn
    first = last = number
    while is_cancelled(seating, rides[first].planned_before) and uniform(random) < 0.5:
        first = rides[first].planned_before
    while is_cancelled(seating, rides[last].planned_after) and uniform(random) < 0.55:
        last = rides[last].planned_after
    origin = rides[first].origin
    destination = rides[last].destination
    leaves = minute if first == number else rides[first].earliest
    ready = max(minute + rides[number].block, rides[last].earliest + rides[last].block) + turn
    lead, lead_minute = _lead(rotations, seating, first, leaves) if uniform(random) < 0.3 else (NONE, 0)
    if lead != NONE:
        origin = rides[lead].origin
        leaves = lead_minute

    choice = uniform(random)
    since = leaves - turn
    if choice < 0.4:  # an aircraft with time for all of it
        since = ready if destination == origin else ready + rides[last].block + turn
    aircraft, stay = find_stay(
        rotations, seating, origin, since, leaves, rides[first].first_flier, rides[first].stop_flier
    )
    if aircraft == NONE or rotations.job[rotations.planes[aircraft].fleet, rides[first].leg] == NONE:
        return False
    legs = rotations.planes[aircraft].legs
    ready += max(0, ready_at(rotations, seating, aircraft, stay) - leaves)
    draft = begin(rotations, seating, aircraft, stay)
    if lead != NONE:
        rides[lead].drafted_in = seating.tally[0].move
        wish(rotations, draft, lead, lead_minute, False)
    while True:
        rides[first].drafted_in = seating.tally[0].move
        wish(rotations, draft, first, minute if first == number else rides[first].earliest, False)
        if first == last:
            break
        first = rides[first].planned_after

    if stay == legs and uniform(random) < 0.4:
        return True
    if choice < 0.4 or stay == legs:
        return rejoin(rotations, seating, draft, destination, ready, aircraft, stay)
    if choice < 0.7:  # in place of legs of its own
        back = stay + 1
        while back < legs and needed_at(rotations, aircraft, back) < ready - turn:
            back += 1
        for later in range(min(legs, back + 2), stay, -1):
            back = later if airport_of(rotations, aircraft, later) == destination else back
        return (back == legs and uniform(random) < 0.3) or rejoin(
            rotations, seating, draft, destination, ready, aircraft, back
        )
    # An aircraft that is there takes over its legs, and it takes that one's.
    needed = needed_at(rotations, aircraft, stay)
    other, others_stay = find_partner(
        rotations, seating, aircraft, destination, ready, needed - rides[last].block - turn, 0.5
    )
    if other == NONE:
        return False
    follow(rotations, draft, other, others_stay, NEVER)
    draft = begin(rotations, seating, other, others_stay)
    return rejoin(
        rotations, seating, draft, destination, ready_at(rotations, seating, other, others_stay), aircraft, stay
    )


@helper
def is_cancelled(seating: Seating, number: int) -> bool:
    return (
        number != NONE
        and seating.rides[number].aircraft == NONE
        and seating.rides[number].earliest <= seating.rides[number].latest
    )


@helper
def _lead(rotations: Rotations, seating: Seating, number: int, leaves: int) -> tuple[int, int]:
    """A ride and a minute that bring an aircraft to it: from where its planned one came, or from where it goes."""
    ride = seating.rides[number]
    source = ride.destination
    if ride.planned_before != NONE and uniform(seating.random) < 0.5:
        source = seating.rides[ride.planned_before].origin
    turn = seating.tuning[0].usual_turn
    minute = max(0, leaves - ride.block - turn - below(seating.random, _LEAD))
    lead = unflown_ride(rotations, seating, rotations.route[source, ride.origin], NONE, minute, leaves)
    if lead == NONE:
        return NONE, 0
    return lead, minute if seating.rides[lead].is_ferry else seating.rides[lead].earliest
