"""Moves that retime, exchange and cancel. Each drafts the rotations that it would change, and says if it found any."""

from flightrec_kernels.compiling import subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Seating
from flightrec_kernels.travel.annealing.chance import below, exponential, uniform
from flightrec_kernels.travel.annealing.drafting import (
    airport_of,
    begin,
    bridge,
    find_partner,
    follow,
    is_free,
    needed_at,
    ready_at,
    rejoin,
    risk,
    wish,
)
from flightrec_kernels.travel.arrays import NEVER

_USUAL_SHIFT = 45  # minutes


@subroutine
def retime(rotations: Rotations, seating: Seating, number: int, minute: int) -> bool:
    ride = seating.rides[number]
    if ride.leg == NONE or minute > ride.latest or not is_free(rotations, seating, ride.aircraft):
        return False
    draft = begin(rotations, seating, ride.aircraft, ride.step)
    wish(rotations, draft, number, minute, False)
    follow(rotations, draft, ride.aircraft, ride.step + 1, NEVER)
    return True


@subroutine
def shift(rotations: Rotations, seating: Seating, number: int) -> bool:
    """Later, or earlier. To go earlier, the legs before it may have to as well."""
    ride = seating.rides[number]
    minutes = 1 + int(exponential(seating.random, _USUAL_SHIFT))
    if ride.minute == ride.earliest or uniform(seating.random) < 0.2:
        return retime(rotations, seating, number, ride.minute + minutes)
    if ride.is_ferry or uniform(seating.random) < 0.5:
        minutes *= 1 + below(seating.random, 3)
    else:
        minutes = ride.minute - ride.earliest
    first = max(0, ride.step - below(seating.random, 3))
    stop = min(rotations.planes[ride.aircraft].legs, ride.step + 1 + below(seating.random, 2))
    draft = begin(rotations, seating, ride.aircraft, first)
    for step in range(first, stop):
        leg = rotations.steps[ride.aircraft, step]
        wish(rotations, draft, leg.ride, leg.minute - minutes, False)
    follow(rotations, draft, ride.aircraft, stop, NEVER)
    return True


@subroutine
def exchange(rotations: Rotations, seating: Seating, one: int, stay: int) -> bool:
    """Two aircraft at one airport take each other's legs, until their rotations meet again or for good."""
    draft = begin(rotations, seating, one, stay)
    ready = ready_at(rotations, seating, one, stay)
    airport = airport_of(rotations, one, stay)
    other, others_stay = find_partner(rotations, seating, one, airport, ready, needed_at(rotations, one, stay), 0.15)
    if other == NONE:
        return False
    stop, others_stop = _meeting(rotations, seating, one, stay, other, others_stay)
    follow(rotations, draft, other, others_stay, others_stop)
    follow(rotations, draft, one, stop, NEVER)
    draft = begin(rotations, seating, other, others_stay)
    follow(rotations, draft, one, stay, stop)
    follow(rotations, draft, other, others_stop, NEVER)
    return True


@subroutine
def _meeting(
    rotations: Rotations, seating: Seating, one: int, stay: int, other: int, others_stay: int
) -> tuple[int, int]:
    misfit = risk(seating)
    for stop in range(stay + 1, rotations.planes[one].legs + 1):
        for others_stop in range(others_stay, rotations.planes[other].legs + 1):
            if (
                airport_of(rotations, one, stop) == airport_of(rotations, other, others_stop)
                and ready_at(rotations, seating, one, stop) <= needed_at(rotations, other, others_stop) + misfit
                and ready_at(rotations, seating, other, others_stop) <= needed_at(rotations, one, stop) + misfit
                and uniform(seating.random) < 0.65
            ):
                return stop, others_stop
    return NEVER, NEVER


@subroutine
def cancel(rotations: Rotations, seating: Seating, aircraft: int, stay: int) -> bool:
    """The leg after the stay goes, with whatever else lets the aircraft carry on."""
    legs = rotations.planes[aircraft].legs
    airport = airport_of(rotations, aircraft, stay)
    draft = begin(rotations, seating, aircraft, stay)
    ready = ready_at(rotations, seating, aircraft, stay)
    choice = uniform(seating.random)
    if choice < 0.45:
        back = stay + 1
        while back < legs and airport_of(rotations, aircraft, back) != airport:
            back += 1
        follow(rotations, draft, aircraft, back, NEVER)
        return True
    if choice < 0.8:
        # Another aircraft, which was to fly the opposite way, stays and takes over.
        there = airport_of(rotations, aircraft, stay + 1)
        needed = needed_at(rotations, aircraft, stay + 1)
        other, others_stay = find_partner(rotations, seating, aircraft, there, ready, needed, 0.5)
        if other == NONE or others_stay == rotations.planes[other].legs:
            return False
        back = others_stay + 1
        if not bridge(
            rotations,
            seating,
            draft,
            airport,
            airport_of(rotations, other, back),
            ready,
            needed_at(rotations, other, back),
        ):
            return False
        stop, others_stop = _meeting(rotations, seating, aircraft, stay + 1, other, back)
        follow(rotations, draft, other, back, others_stop)
        follow(rotations, draft, aircraft, stop, NEVER)
        draft = begin(rotations, seating, other, others_stay)
        follow(rotations, draft, aircraft, stay + 1, stop)
        follow(rotations, draft, other, others_stop, NEVER)
        return True
    return rejoin(rotations, seating, draft, airport, ready, aircraft, min(legs, stay + 1 + below(seating.random, 3)))


@subroutine
def go_home(rotations: Rotations, seating: Seating, aircraft: int) -> bool:
    """Ends the rotation where the aircraft, or another of its type, is meant to end."""
    plane = rotations.planes[aircraft]
    twin = plane.first_twin + below(seating.random, plane.stop_twin - plane.first_twin)
    home = rotations.planes[aircraft if uniform(seating.random) < 0.3 else twin].home
    stay = max(0, plane.legs - below(seating.random, 3))
    draft = begin(rotations, seating, aircraft, stay)
    ready = ready_at(rotations, seating, aircraft, stay)
    return bridge(rotations, seating, draft, airport_of(rotations, aircraft, stay), home, ready, NEVER)


@subroutine
def go_to_maintenance(rotations: Rotations, seating: Seating, aircraft: int, number: int) -> bool:
    random = seating.random
    visit = rotations.visits[number]
    legs = rotations.planes[aircraft].legs
    stay = 0
    while stay < legs and rotations.steps[aircraft, stay].landed <= visit.latest_landing:
        stay += 1
    stay = below(random, stay + 1) if uniform(random) < 0.5 else max(0, stay - below(random, 3))
    draft = begin(rotations, seating, aircraft, stay)
    rotations.drafts[draft].may_drop = True
    airport = airport_of(rotations, aircraft, stay)
    if not bridge(
        rotations,
        seating,
        draft,
        airport,
        visit.airport,
        ready_at(rotations, seating, aircraft, stay),
        visit.latest_landing,
    ):
        return False
    while stay < legs and needed_at(rotations, aircraft, stay) < visit.earliest_departure:
        stay += 1
    if uniform(random) < 0.5:
        follow(rotations, draft, aircraft, stay, NEVER)  # it drops legs until one leaves from the hangar's airport
        return True
    return rejoin(rotations, seating, draft, visit.airport, visit.earliest_departure, aircraft, stay)
