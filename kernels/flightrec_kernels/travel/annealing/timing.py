"""When an aircraft can first do a task, by its links, the task's segments and the room in their rows."""

import numpy as np

from flightrec_kernels.assignments import assignment_cost
from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.hanging import QUARTER, landing_deadline
from flightrec_kernels.travel.annealing.arrays import NONE, Rules, Seating
from flightrec_kernels.travel.annealing.chance import below
from flightrec_kernels.travel.arrays import NEVER

# Where an aircraft is between tasks: its queue, its private queue, and the minute at which it got there.
Spot = tuple[int, int, int]


@subroutine
def soonest(
    rules: Rules, seating: Seating, aircraft: int, job: int, ride: int, spot: Spot, wanted: int
) -> tuple[int, int, int]:
    """The link, the segment and the minute at which the aircraft can first do the job, from `wanted` on."""
    segments = rules.segments
    queue, private, landed = spot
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
def spot_after(rules: Rules, number: int, minute: int) -> Spot:
    link = rules.links[number]
    return link.to_queue, link.to_private_queue, minute + link.block
