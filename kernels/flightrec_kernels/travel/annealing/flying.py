"""Flies drafts by the aircraft's own links, segments and rows: each leg leaves as soon as those let it."""

from flightrec_kernels.assignments import assignment_cost
from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.resources import has_resources
from flightrec_kernels.risks import risk_of
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Rules, Seating
from flightrec_kernels.travel.annealing.counting import count_end, count_leg, count_rotation
from flightrec_kernels.travel.annealing.timing import soonest, spot_after
from flightrec_kernels.travel.annealing.visiting import keeps_resources, let_out, pay_visits
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER


@subroutine
def fly_drafts(rules: Rules, rotations: Rotations, seating: Seating) -> bool:
    """All the drafts' old legs make way first. Whatever the answer, the drafts must then be kept or put back."""
    tally = seating.tally[0]
    tally.blocks = 0
    for draft in range(tally.drafts):
        terms = rotations.drafts[draft]
        plane = rotations.planes[terms.aircraft]
        if plane.first_visit < plane.stop_visit or has_resources(rules.resources, terms.aircraft):
            terms.keep = 0  # both go by the whole rotation
        terms.old_legs = plane.legs
        terms.old_end = plane.end
        for step in range(terms.keep, plane.legs):
            rotations.old_steps[draft, step] = rotations.steps[terms.aircraft, step]
        for visit in range(plane.first_visit, plane.stop_visit):
            rotations.visits[visit].old_segment = rotations.visits[visit].segment
        count_rotation(rules, rotations, seating, draft, -1)
        plane.legs = terms.keep
        plane.end = NONE
        for visit in range(plane.first_visit, plane.stop_visit):
            rotations.visits[visit].segment = NONE
    for draft in range(tally.drafts):  # noqa: SIM110 (Numba has no generator expressions)
        if not _fly(rules, rotations, seating, draft):
            return False
    return True


@subroutine
def put_back(rules: Rules, rotations: Rotations, seating: Seating) -> None:
    for draft in range(seating.tally[0].drafts):
        count_rotation(rules, rotations, seating, draft, -1)
    for draft in range(seating.tally[0].drafts):
        terms = rotations.drafts[draft]
        plane = rotations.planes[terms.aircraft]
        plane.legs = terms.old_legs
        plane.end = terms.old_end
        for step in range(terms.keep, plane.legs):
            rotations.steps[terms.aircraft, step] = rotations.old_steps[draft, step]
        for visit in range(plane.first_visit, plane.stop_visit):
            rotations.visits[visit].segment = rotations.visits[visit].old_segment
        count_rotation(rules, rotations, seating, draft, 1)


@helper
def keep_drafts(rotations: Rotations, seating: Seating) -> None:
    for draft in range(seating.tally[0].drafts):
        terms = rotations.drafts[draft]
        for step in range(terms.keep, terms.old_legs):
            rotations.stays[rotations.old_steps[draft, step].airport, terms.aircraft] -= 1
        for step in range(terms.keep, rotations.planes[terms.aircraft].legs):
            rotations.stays[rotations.steps[terms.aircraft, step].airport, terms.aircraft] += 1


@helper
def _fly(rules: Rules, rotations: Rotations, seating: Seating, draft: int) -> bool:
    terms = rotations.drafts[draft]
    aircraft = terms.aircraft
    plane = rotations.planes[aircraft]
    steps = rotations.steps[aircraft]
    spot = (plane.queue, plane.private, plane.landed)
    airport = plane.airport
    if terms.keep:
        last = steps[terms.keep - 1]
        spot = (last.queue, last.private, last.landed)
        airport = last.airport
    hangar = NONE  # the visit that it is in
    for wish in range(terms.keep, terms.legs + 1):
        if plane.first_visit < plane.stop_visit:
            spot, hangar = pay_visits(rules, rotations, seating, draft, wish, airport, spot, hangar)
        if wish == terms.legs:
            break
        number = rotations.wishes[draft, wish].ride
        ride = seating.rides[number]
        job = rotations.job[plane.fleet, ride.leg]
        link = segment = minute = NONE
        if job != NONE and ride.aircraft == NONE and ride.origin == airport:
            wanted = rotations.wishes[draft, wish].minute
            if rotations.wishes[draft, wish].may_advance and wanted > ride.earliest:
                wanted = min(wanted, _all_aboard(seating, number))
            link, segment, minute = soonest(rules, seating, aircraft, job, number, spot, wanted)
            if link == NONE and hangar != NONE:
                outside = let_out(rules, rotations, hangar, spot)
                link, segment, minute = soonest(rules, seating, aircraft, job, number, outside, wanted)
        if link == NONE or minute > ride.latest:
            if terms.may_drop:
                continue
            return False
        segments = rules.segments
        spot = spot_after(rules, link, minute)
        airport = ride.destination
        hangar = NONE
        landed = steps[plane.legs - 1].landed if plane.legs else plane.landed  # a hangar has a clock of its own
        minutes = minute - segments.first_minute[segment] + risk_of(rules.risks, segments, segment, landed, minute)
        step = steps[plane.legs]
        step.ride = number
        step.minute = minute
        step.airport = airport
        step.segment = segment
        step.queue, step.private, step.landed = spot
        step.cost = segments.cost[segment] + segments.slope[segment] * minutes
        step.cost += assignment_cost(segments.assignments, segment, aircraft)
        count_leg(rules, rotations, seating, aircraft, plane.legs, 1)
        plane.legs += 1
    plane.end = (spot if hangar == NONE else let_out(rules, rotations, hangar, spot))[0]
    seating.tally[0].delta += count_end(rules, aircraft, plane.end, 1)
    return keeps_resources(rules, rotations, aircraft)


@helper
def _all_aboard(seating: Seating, number: int) -> int:
    """The minute by which all its passengers are there."""
    minute = -NEVER
    rider = seating.rides[number].first_rider
    while rider != NONE:
        group = seating.groups[rider // MOST_LEGS]
        leg = rider % MOST_LEGS
        if leg:
            before = seating.rides[group.seats[leg - 1] // CABINS]
            leaves = before.departure if before.aircraft == NONE else before.minute
            minute = max(minute, leaves + before.block + seating.demand.connection[before.destination])
        else:
            minute = max(minute, seating.demand.bookings[group.booking].ready)
        rider = group.next_rider[leg]
    return minute
