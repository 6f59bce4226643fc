"""Flies drafts by the aircraft's own links, segments and rows: each leg leaves as soon as those let it.

A *stand* here is where an aircraft is between tasks: its queue, its private queue, and the minute that it got there.
"""

from typing import Any

import numpy as np

from flightrec_kernels.arrays import Sparse
from flightrec_kernels.assignments import assignment_cost
from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.network import QUARTER, landing_deadline
from flightrec_kernels.resources import has_resources, spend
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Rules, Seating
from flightrec_kernels.travel.annealing.chance import below
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER

_Stand = tuple[int, int, int]
_ROUNDING = 1e-9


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
        _count(rules, rotations, seating, draft, -1)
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
        _count(rules, rotations, seating, draft, -1)
    for draft in range(seating.tally[0].drafts):
        terms = rotations.drafts[draft]
        plane = rotations.planes[terms.aircraft]
        plane.legs = terms.old_legs
        plane.end = terms.old_end
        for step in range(terms.keep, plane.legs):
            rotations.steps[terms.aircraft, step] = rotations.old_steps[draft, step]
        for visit in range(plane.first_visit, plane.stop_visit):
            rotations.visits[visit].segment = rotations.visits[visit].old_segment
        _count(rules, rotations, seating, draft, 1)


@helper
def keep_drafts(rotations: Rotations, seating: Seating) -> None:
    for draft in range(seating.tally[0].drafts):
        terms = rotations.drafts[draft]
        for step in range(terms.keep, terms.old_legs):
            rotations.stays[rotations.old_steps[draft, step].airport, terms.aircraft] -= 1
        for step in range(terms.keep, rotations.planes[terms.aircraft].legs):
            rotations.stays[rotations.steps[terms.aircraft, step].airport, terms.aircraft] += 1


@subroutine
def _count(rules: Rules, rotations: Rotations, seating: Seating, draft: int, sign: int) -> None:
    """Counts the aircraft's rotation in or out, from where its draft begins."""
    aircraft = rotations.drafts[draft].aircraft
    plane = rotations.planes[aircraft]
    tally = seating.tally[0]
    for step in range(rotations.drafts[draft].keep, plane.legs):
        _count_leg(rules, rotations, seating, aircraft, step, sign)
    for visit in range(plane.first_visit, plane.stop_visit):
        if rotations.visits[visit].segment != NONE:
            tally.delta += _use_rows(rules, rules.segments.rows, rotations.visits[visit].segment, sign)
    if plane.end != NONE:
        tally.delta += _count_end(rules, aircraft, plane.end, sign)


@helper
def _count_leg(rules: Rules, rotations: Rotations, seating: Seating, aircraft: int, number: int, sign: int) -> None:
    step = rotations.steps[aircraft, number]
    ride = seating.rides[step.ride]
    ride.aircraft = aircraft if sign > 0 else NONE
    ride.step = number
    ride.minute = step.minute
    change = sign * step.cost + _use_rows(rules, rules.segments.rows, step.segment, sign)
    if len(rules.segments.swap_rows.row) and rules.segments.owner[step.segment] != aircraft:
        change += _use_rows(rules, rules.segments.swap_rows, step.segment, sign)
    seating.tally[0].delta += change
    seating.tally[0].work += 1


@helper
def _count_end(rules: Rules, aircraft: int, end: int, sign: int) -> float:
    change = sign * rules.ends.cost[aircraft, end]
    for place in range(rules.ends.row.shape[2]):
        if rules.ends.row[aircraft, end, place] != NONE:
            change += _use_row(rules, rules.ends.row[aircraft, end, place], sign)
    return change


@helper
def _use_rows(rules: Rules, entries: Sparse, segment: int, sign: int) -> float:
    change = 0.0
    for entry in range(entries.first[segment], entries.first[segment + 1]):
        change += _use_row(rules, entries.row[entry], sign * entries.value[entry])
    return change


@helper
def _use_row(rules: Rules, first: int, value: float) -> float:
    change = 0.0
    for number in range(first, rules.rows[first].stop):
        row = rules.rows[number]
        change -= _row_cost(row, rules.penalty)
        row.activity += value
        change += _row_cost(row, rules.penalty)
    return change


@helper
def _row_cost(row: Any, penalty: float) -> float:
    if row.activity > row.upper + _ROUNDING:
        return penalty * (1 + row.activity - row.upper)
    if row.activity >= row.lower - _ROUNDING:
        return 0.0
    short = row.lower - row.activity
    return short * row.shortfall if row.shortfall < np.inf else penalty * (1 + short)


@helper
def _fly(rules: Rules, rotations: Rotations, seating: Seating, draft: int) -> bool:
    terms = rotations.drafts[draft]
    aircraft = terms.aircraft
    plane = rotations.planes[aircraft]
    steps = rotations.steps[aircraft]
    stand = (plane.queue, plane.private, plane.landed)
    airport = plane.airport
    if terms.keep:
        last = steps[terms.keep - 1]
        stand = (last.queue, last.private, last.landed)
        airport = last.airport
    hangar = NONE  # the visit that it is in
    for wish in range(terms.keep, terms.legs + 1):
        if plane.first_visit < plane.stop_visit:
            stand, hangar = _pay_visits(rules, rotations, seating, draft, wish, airport, stand, hangar)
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
            link, segment, minute = _soonest(rules, seating, aircraft, job, number, stand, wanted)
            if link == NONE and hangar != NONE:
                outside = _let_out(rules, rotations, hangar, stand)
                link, segment, minute = _soonest(rules, seating, aircraft, job, number, outside, wanted)
        if link == NONE or minute > ride.latest:
            if terms.may_drop:
                continue
            return False
        segments = rules.segments
        stand = _after(rules, link, minute)
        airport = ride.destination
        hangar = NONE
        step = steps[plane.legs]
        step.ride = number
        step.minute = minute
        step.airport = airport
        step.segment = segment
        step.queue, step.private, step.landed = stand
        step.cost = segments.cost[segment] + segments.slope[segment] * (minute - segments.first_minute[segment])
        step.cost += assignment_cost(segments.assignments, segment, aircraft)
        _count_leg(rules, rotations, seating, aircraft, plane.legs, 1)
        plane.legs += 1
    plane.end = (stand if hangar == NONE else _let_out(rules, rotations, hangar, stand))[0]
    seating.tally[0].delta += _count_end(rules, aircraft, plane.end, 1)
    return _keeps_resources(rules, rotations, aircraft)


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


@subroutine
def _soonest(
    rules: Rules, seating: Seating, aircraft: int, job: int, ride: int, stand: _Stand, wanted: int
) -> tuple[int, int, int]:
    """The link, the segment and the minute at which the aircraft can first do the job, from `wanted` on."""
    segments = rules.segments
    queue, private, landed = stand
    best = (NONE, NONE, NEVER + 1)
    for number in range(rules.first_link[job], rules.first_link[job + 1]):
        link = rules.links[number]
        if link.queue != queue and link.queue != private:
            continue
        minute = max(wanted, link.first, landed - link.lag)
        stop = min(
            link.stop, best[2] + int(link.queue == private)
        )  # a private link leads on to all that the other does
        segment = rules.first_segment[link.task]
        reach = 1
        while segment + reach < rules.first_segment[link.task + 1] and segments.first_minute[segment + reach] <= minute:
            segment += reach
            reach += 1  # most legs are in their first segment, but a ferry may be in its hundredth
        while segment < rules.first_segment[link.task + 1] and landed <= link.latest_landing + link.lag:
            minute = max(minute, segments.first_minute[segment])
            if minute >= stop:
                break
            if (
                minute - segments.first_minute[segment]
                >= segments.first_copy[segment + 1] - segments.first_copy[segment]
            ):
                segment += 1
                continue
            turn = rules.turns[link.turn_row, rules.hours[link.zone, minute // QUARTER]] if link.longest_turn else 0
            deadline = landing_deadline(minute, turn, link.longest_turn, link.shortest_stay, link.latest_landing)
            if landed > deadline + link.lag:
                # The next hour may have a shorter turn.
                minute = min(minute + landed - deadline - link.lag, minute // QUARTER * QUARTER + QUARTER)
            elif assignment_cost(segments.assignments, segment, aircraft) < np.inf and _fits(
                rules, seating, segment, ride, minute
            ):
                best = (number, segment, minute)
                break
            else:
                segment += 1
    return best


@helper
def _fits(rules: Rules, seating: Seating, segment: int, ride: int, minute: int) -> bool:
    """Notes one of the full rows that are met, each as likely as the next."""
    entries = rules.segments.rows
    tally = seating.tally[0]
    for entry in range(entries.first[segment], entries.first[segment + 1]):
        row = rules.rows[entries.row[entry]]
        if row.activity + entries.value[entry] > row.room:
            tally.blocks += 1
            if ride != NONE and not below(seating.random, tally.blocks):
                tally.blocked_row = entries.row[entry]
                tally.blocked_ride = ride
                tally.blocked_minute = minute
            return False
    return True


@helper
def _after(rules: Rules, number: int, minute: int) -> _Stand:
    link = rules.links[number]
    return link.to_queue, link.to_private_queue, minute + link.block


@helper
def _let_out(rules: Rules, rotations: Rotations, visit: int, stand: _Stand) -> _Stand:
    """By the visit's exit task, which has one minute."""
    task = rotations.visits[visit].task + 1
    found = NONE
    for number in range(rules.first_link[task], rules.first_link[task + 1]):
        if rules.links[number].queue == stand[1] or (rules.links[number].queue == stand[0] and found == NONE):
            found = number
    return _after(rules, found, rules.segments.first_minute[rules.first_segment[task]])


@helper
def _pay_visits(
    rules: Rules,
    rotations: Rotations,
    seating: Seating,
    draft: int,
    wish: int,
    airport: int,
    stand: _Stand,
    hangar: int,
) -> tuple[_Stand, int]:
    """Enters each visit that is still needed, if the stay is long enough anyway or is its last chance."""
    terms = rotations.drafts[draft]
    plane = rotations.planes[terms.aircraft]
    leaves = rotations.wishes[draft, wish].minute if wish < terms.legs else NEVER
    for number in range(plane.first_visit, plane.stop_visit):
        visit = rotations.visits[number]
        if visit.airport != airport or stand[2] > visit.latest_landing + 1 or not is_needed(rules, visit.task):
            continue
        if leaves < max(visit.earliest_departure, stand[2] + visit.minutes):
            comes_back = not terms.insists
            for later in range(wish, terms.legs):
                ride = seating.rides[rotations.wishes[draft, later].ride]
                lands = max(rotations.wishes[draft, later].minute, stand[2]) + ride.block
                comes_back |= ride.destination == airport and lands <= visit.latest_landing
            if comes_back:
                continue
        outside = stand if hangar == NONE else _let_out(rules, rotations, hangar, stand)
        link, segment, minute = _soonest(rules, seating, terms.aircraft, visit.task, NONE, outside, -NEVER)
        if link != NONE:
            stand = _after(rules, link, minute)
            hangar = number
            visit.segment = segment
            visit.after_legs = plane.legs
            seating.tally[0].delta += _use_rows(rules, rules.segments.rows, segment, 1)
    return stand, hangar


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
def _keeps_resources(rules: Rules, rotations: Rotations, aircraft: int) -> bool:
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
