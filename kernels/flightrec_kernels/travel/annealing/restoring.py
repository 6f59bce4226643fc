"""Moves that add flying: cancelled flights come back, or a ferry is created."""

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Seating
from flightrec_kernels.travel.annealing.chance import below, uniform
from flightrec_kernels.travel.annealing.drafting import (
    airport_of,
    begin,
    bridge,
    find_partner,
    find_stay,
    follow,
    is_free,
    needed_at,
    ready_at,
    rejoin,
    wish,
)
from flightrec_kernels.travel.arrays import NEVER

_LEAD = 240  # the most minutes to spare for a leg that brings the aircraft
_AIRCRAFT_DRAWN = 5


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
    choice = uniform(random)
    since = leaves - turn
    if choice < 0.4:  # an aircraft with time for all of it
        since = ready if destination == origin else ready + rides[last].block + turn
    rides[first].drafted_in = rides[last].drafted_in = seating.tally[0].move
    draft, stay = _bring_aircraft(rotations, seating, first, since, leaves)
    if draft == NONE:
        return False
    aircraft = rotations.drafts[draft].aircraft
    legs = rotations.planes[aircraft].legs
    ready += max(0, ready_at(rotations, seating, aircraft, stay) - leaves)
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
def _bring_aircraft(rotations: Rotations, seating: Seating, number: int, since: int, leaves: int) -> tuple[int, int]:
    """Drafts one to the ride's origin by the time that it leaves. Gives the draft, or NONE, and its last old stay.

    The aircraft is there already; or is where the ride goes, or where its planned aircraft came from; or is anywhere.
    """
    random = seating.random
    tuning = seating.tuning[0]
    ride = seating.rides[number]
    choice = uniform(random)
    source = ride.origin
    sets_out = leaves
    if choice < tuning.lead_chance + tuning.fetch_chance:
        sets_out = max(0, leaves - ride.block - tuning.usual_turn - below(random, _LEAD))
        source = ride.destination
        if ride.planned_before != NONE and uniform(random) < 0.5:
            source = seating.rides[ride.planned_before].origin
    if choice < tuning.fetch_chance:
        aircraft, stay = _idle_aircraft(rotations, seating, ride.first_flier, ride.stop_flier, sets_out, since)
    else:
        aircraft, stay = find_stay(rotations, seating, source, since, sets_out, ride.first_flier, ride.stop_flier)
    if aircraft == NONE or rotations.job[rotations.planes[aircraft].fleet, ride.leg] == NONE:
        return NONE, NONE
    draft = begin(rotations, seating, aircraft, stay)
    ready = max(ready_at(rotations, seating, aircraft, stay), sets_out - _LEAD * below(random, 3))
    seating.tally[0].may_ferry |= choice < tuning.lead_chance + tuning.fetch_chance
    is_there = bridge(rotations, seating, draft, airport_of(rotations, aircraft, stay), ride.origin, ready, leaves)
    return draft if is_there else NONE, stay


@helper
def _idle_aircraft(
    rotations: Rotations, seating: Seating, first: int, stop: int, until: int, since: int
) -> tuple[int, int]:
    """Of a few, the one with the fewest legs between the two minutes, and its stay at the first."""
    best = (NONE, NONE)
    fewest = NEVER
    for _ in range(_AIRCRAFT_DRAWN if first < stop else 0):
        aircraft = first + below(seating.random, stop - first)
        if is_free(rotations, seating, aircraft):
            stay = 0
            while stay < rotations.planes[aircraft].legs and ready_at(rotations, seating, aircraft, stay + 1) <= until:
                stay += 1
            busy = 0
            while needed_at(rotations, aircraft, stay + busy) < since:
                busy += 1
            if busy < fewest:
                fewest = busy
                best = (aircraft, stay)
    return best
