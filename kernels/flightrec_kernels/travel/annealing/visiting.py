"""Maintenance. Drafts hold only legs, and visits are put in wherever a stay allows."""

from flightrec_kernels.compiling import helper
from flightrec_kernels.resources import spend
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Rules, Seating
from flightrec_kernels.travel.annealing.counting import use_rows
from flightrec_kernels.travel.annealing.timing import Spot, soonest, spot_after
from flightrec_kernels.travel.arrays import NEVER


@helper
def pay_visits(
    rules: Rules,
    rotations: Rotations,
    seating: Seating,
    draft: int,
    wish: int,
    airport: int,
    spot: Spot,
    hangar: int,
) -> tuple[Spot, int]:
    """Enters each visit that is still needed, if the stay is long enough anyway or is its last chance."""
    terms = rotations.drafts[draft]
    plane = rotations.planes[terms.aircraft]
    leaves = rotations.wishes[draft, wish].minute if wish < terms.legs else NEVER
    for number in range(plane.first_visit, plane.stop_visit):
        visit = rotations.visits[number]
        if visit.airport != airport or spot[2] > visit.latest_landing + 1 or not is_needed(rules, visit.task):
            continue
        if leaves < max(visit.earliest_departure, spot[2] + visit.minutes):
            comes_back = not terms.insists
            for later in range(wish, terms.legs):
                ride = seating.rides[rotations.wishes[draft, later].ride]
                lands = max(rotations.wishes[draft, later].minute, spot[2]) + ride.block
                comes_back |= ride.destination == airport and lands <= visit.latest_landing
            if comes_back:
                continue
        outside = spot if hangar == NONE else let_out(rules, rotations, hangar, spot)
        link, segment, minute = soonest(rules, seating, terms.aircraft, visit.task, NONE, outside, -NEVER)
        if link != NONE:
            spot = spot_after(rules, link, minute)
            hangar = number
            visit.segment = segment
            visit.after_legs = plane.legs
            seating.tally[0].delta += use_rows(rules, rules.segments.rows, segment, 1)
    return spot, hangar


@helper
def let_out(rules: Rules, rotations: Rotations, visit: int, spot: Spot) -> Spot:
    """By the visit's exit task, which has one minute."""
    task = rotations.visits[visit].task + 1
    found = NONE
    for number in range(rules.first_link[task], rules.first_link[task + 1]):
        if rules.links[number].queue == spot[1] or (rules.links[number].queue == spot[0] and found == NONE):
            found = number
    return spot_after(rules, found, rules.segments.first_minute[rules.first_segment[task]])


@helper
def is_needed(rules: Rules, entry_task: int) -> bool:
    entries = rules.segments.rows
    segment = rules.first_segment[entry_task]
    if segment < rules.first_segment[entry_task + 1]:
        for entry in range(entries.first[segment], entries.first[segment + 1]):
            if rules.rows[entries.row[entry]].activity < rules.rows[entries.row[entry]].lower:
                return True
    return False


@helper
def keeps_resources(rules: Rules, rotations: Rotations, aircraft: int) -> bool:
    resources = rules.resources
    plane = rotations.planes[aircraft]
    for resource in range(resources.first[aircraft], resources.first[aircraft + 1]):
        left = resources.limit[resource]
        for step in range(plane.legs):
            for number in range(plane.first_visit, plane.stop_visit):
                visit = rotations.visits[number]
                if visit.segment != NONE and visit.after_legs == step:
                    left = spend(resources, resource, left, visit.task)
            left = spend(resources, resource, left, rules.segments.task[rotations.steps[aircraft, step].segment])
            if left < 0:
                return False
    return True
