"""Runs moves at one temperature, and keeps a journal from which another lane can make the accepted ones again.

A journal entry is the number of drafts, the target booking and the threshold. Each draft then has its aircraft, the
signature of its old rotation or NONE, whether it insists and may drop legs, its number of legs, and a ride and a minute
for each.
"""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.compiling import helper, kernel, subroutine
from flightrec_kernels.travel.annealing.arrays import MOST_DRAFTS, NONE, Rotations, Rules, Seating
from flightrec_kernels.travel.annealing.chance import below, exponential, uniform
from flightrec_kernels.travel.annealing.drafting import begin, follow, is_free, wish
from flightrec_kernels.travel.annealing.flying import fly_drafts, is_needed, keep_drafts, put_back
from flightrec_kernels.travel.annealing.groups import add_passengers, finish_move
from flightrec_kernels.travel.annealing.moves import cancel, exchange, go_home, go_to_maintenance, retime, shift
from flightrec_kernels.travel.annealing.references import by_reference
from flightrec_kernels.travel.annealing.reseating import reseat
from flightrec_kernels.travel.annealing.restoring import insert, is_cancelled
from flightrec_kernels.travel.annealing.searching import first_entry_from
from flightrec_kernels.travel.annealing.serving import dear_group, serve
from flightrec_kernels.travel.arrays import CABINS, Trips
from flightrec_kernels.travel.costs import trip_cost

MOVES = ("reseat", "shift", "exchange", "cancel", "restore", "serve", "home", "maintenance")
_RESEAT, _SHIFT, _EXCHANGE, _CANCEL, _RESTORE, _SERVE, _HOME, _MAINTENANCE = range(len(MOVES))
_MOST_DRAWS = 20
_SLOT_REACH = 90  # minutes within which the holder of a full row is looked for
_SIGNATURES = 2**40


class Epoch(NamedTuple):
    work: int
    temperature: float
    shares: np.ndarray  # of the kinds of move, summed up to each
    journal: np.ndarray  # float64. It is read if there is no `work`, and else written while it has room
    counts: np.ndarray  # [kind of move, (drafted, flown, kept)]


@kernel
def run_epoch(rules: Rules, rotations: Rotations, seating: Seating, epoch: Epoch) -> int:
    """The length of the journal that it wrote."""
    return _run(by_reference(rules), by_reference(rotations), by_reference(seating), epoch)


@kernel
def seat_trips(seating: Seating, trips: Trips) -> None:
    """Where nobody is seated yet."""
    _seat(by_reference(seating), trips)


@helper
def _seat(seating: Seating, trips: Trips) -> None:
    for trip, booking in enumerate(trips.booking):
        cost = trip_cost(seating.demand, seating.rides, seating.demand.bookings[booking], trips.seats[trip])
        add_passengers(seating, booking, trips.seats[trip], trips.passengers[trip], cost)
        seating.tally[0].undos = 0


@helper
def _run(rules: Rules, rotations: Rotations, seating: Seating, epoch: Epoch) -> int:
    tally = seating.tally[0]
    journal = epoch.journal
    longest_entry = 3 + MOST_DRAFTS * (4 + 2 * rotations.steps.shape[1])
    at = 0
    tally.work = 0
    while tally.work < epoch.work if epoch.work else at < len(journal):
        tally.work += 5
        tally.move += 1
        tally.drafts = 0
        tally.target = NONE
        kind = _RESEAT
        temperature = threshold = 0.0
        if epoch.work:
            draw = uniform(seating.random)
            while draw > epoch.shares[kind]:
                kind += 1
            is_drafted = _propose(rules, rotations, seating, kind)
        else:
            threshold = journal[at + 2]
            is_drafted, at = _read(rotations, seating, journal, at)
        if not is_drafted:
            continue
        is_flown = _fly(rules, rotations, seating, epoch.work > 0)
        if epoch.work:
            temperature = epoch.temperature * _heat(rotations, seating)
            threshold = exponential(seating.random, temperature)
        is_kept = is_flown and reseat(rotations, seating, threshold, temperature * seating.tuning[0].near_miss)
        has_changed = tally.drafts > 0 or tally.delta < 0
        if is_kept:
            keep_drafts(rotations, seating)
            if epoch.work and has_changed and at + longest_entry <= len(journal):
                at = _write(rotations, seating, journal, at, max(tally.delta, 0) + temperature)
        else:
            put_back(rules, rotations, seating)
        finish_move(seating, is_kept)
        epoch.counts[kind, 0] += 1
        epoch.counts[kind, 1] += is_flown
        epoch.counts[kind, 2] += is_kept and has_changed
    return at


@helper
def _heat(rotations: Rotations, seating: Seating) -> float:
    """Times and tails are kept cooler than what flies at all, so that a cancellation is judged on a tidy plan."""
    drafts = seating.tally[0].drafts
    if not drafts:
        return 0.0
    added = 0
    for draft in range(drafts):
        added += rotations.planes[rotations.drafts[draft].aircraft].legs - rotations.drafts[draft].old_legs
    tuning = seating.tuning[0]
    heat = 1.0 if added else tuning.retiming_heat if drafts == 1 else tuning.exchange_heat
    return heat * rotations.planes[rotations.drafts[0].aircraft].heat


@helper
def _fly(rules: Rules, rotations: Rotations, seating: Seating, may_steal: bool) -> bool:
    """Where a leg met a full slot, it may try again with the holder of that slot going last."""
    tally = seating.tally[0]
    while True:
        tally.delta = 0
        tally.blocked_row = NONE
        is_flown = fly_drafts(rules, rotations, seating)
        if not may_steal or tally.blocked_row == NONE or uniform(seating.random) > seating.tuning[0].steal_chance:
            return is_flown
        holder, step = _holder(rules, rotations, seating)
        if holder == NONE:
            return is_flown
        put_back(rules, rotations, seating)
        draft = begin(rotations, seating, holder, step)
        rotations.drafts[draft].may_drop = True
        follow(rotations, draft, holder, step, rotations.planes[holder].legs)


@helper
def _holder(rules: Rules, rotations: Rotations, seating: Seating) -> tuple[int, int]:
    tally = seating.tally[0]
    entries = rules.segments.rows
    blocked = seating.rides[tally.blocked_ride]
    first = below(seating.random, len(rotations.planes))
    for turn in range(len(rotations.planes)):
        aircraft = (first + turn) % len(rotations.planes)
        is_near = rotations.stays[blocked.origin, aircraft] or rotations.stays[blocked.destination, aircraft]
        for number in range(rotations.planes[aircraft].legs if is_near else 0):
            step = rotations.steps[aircraft, number]
            leaves_then = abs(step.minute - tally.blocked_minute) < _SLOT_REACH
            lands_then = abs(step.landed - tally.blocked_minute - blocked.block) < _SLOT_REACH
            if (leaves_then and seating.rides[step.ride].origin == blocked.origin) or (
                lands_then and step.airport == blocked.destination
            ):
                for entry in range(entries.first[step.segment], entries.first[step.segment + 1]):
                    if entries.row[entry] == tally.blocked_row and is_free(rotations, seating, aircraft):
                        return aircraft, number
    return NONE, NONE


@helper
def _propose(rules: Rules, rotations: Rotations, seating: Seating, kind: int) -> bool:
    random = seating.random
    tally = seating.tally[0]
    tally.may_ferry = kind >= _HOME or uniform(random) < seating.tuning[0].ferry_chance
    if kind == _RESEAT:
        group = dear_group(seating, 1 + below(random, 3))
        tally.target = seating.groups[group].booking if group != NONE else NONE
        return group != NONE
    if kind == _SERVE:
        return serve(rotations, seating)
    if kind == _RESTORE:
        number = _cancelled_flight(seating)
        return number != NONE and insert(rotations, seating, number, seating.rides[number].earliest)
    if kind == _MAINTENANCE:
        for _ in range(min(_MOST_DRAWS, len(rotations.visits))):
            number = below(random, len(rotations.visits))
            visit = rotations.visits[number]
            if is_needed(rules, visit.task) and is_free(rotations, seating, visit.aircraft):
                return go_to_maintenance(rotations, seating, visit.aircraft, number)
        return False
    for _ in range(_MOST_DRAWS):
        aircraft = below(random, len(rotations.planes))
        step = below(random, max(rotations.planes[aircraft].legs, seating.tuning[0].usual_legs))
        if not rotations.planes[aircraft].is_mine:
            continue
        if kind == _HOME:
            return go_home(rotations, seating, aircraft)
        if step < rotations.planes[aircraft].legs:
            number = rotations.steps[aircraft, step].ride
            if kind == _SHIFT:
                return shift(rotations, seating, number)
            if kind == _EXCHANGE:
                return exchange(rotations, seating, aircraft, step)
            return cancel(rotations, seating, aircraft, step) and _hold_an_earlier_ride(rotations, seating, number)
    return False


@helper
def _cancelled_flight(seating: Seating) -> int:
    """Often one that a dear group was booked on."""
    for _ in range(_MOST_DRAWS):
        number = below(seating.random, seating.tuning[0].flights)
        group = dear_group(seating, 4) if uniform(seating.random) < 0.2 else NONE
        if group != NONE:
            seat = seating.demand.bookings[seating.groups[group].booking].booked[below(seating.random, 2)]
            number = seat // CABINS if seat >= 0 else number
        if number < seating.tuning[0].flights and is_cancelled(seating, number):
            return number
    return NONE


@helper
def _hold_an_earlier_ride(rotations: Rotations, seating: Seating, number: int) -> bool:
    """Now and then, for the passengers of a flight that is cancelled."""
    ride = seating.rides[number]
    place = first_entry_from(seating, ride.route, ride.departure) - 1
    if place >= seating.routes[ride.route].first and uniform(seating.random) < 0.25:
        retime(rotations, seating, seating.entries[place].ride, ride.departure)
    return True


@helper
def _signature(steps: np.ndarray, first: int, stop: int, signature: int) -> int:
    for step in range(first, stop):
        signature = (signature * 1_000_003 + steps[step].ride + 1) % _SIGNATURES
    return signature


@helper
def _write(rotations: Rotations, seating: Seating, journal: np.ndarray, at: int, threshold: float) -> int:
    journal[at] = seating.tally[0].drafts
    journal[at + 1] = seating.tally[0].target
    journal[at + 2] = threshold
    at += 3
    for draft in range(seating.tally[0].drafts):
        terms = rotations.drafts[draft]
        steps = rotations.steps[terms.aircraft]
        journal[at] = terms.aircraft
        journal[at + 1] = _signature(
            rotations.old_steps[draft], terms.keep, terms.old_legs, _signature(steps, 0, terms.keep, 0)
        )
        journal[at + 2] = False
        journal[at + 3] = rotations.planes[terms.aircraft].legs
        at += 4
        for step in range(rotations.planes[terms.aircraft].legs):
            journal[at] = steps[step].ride
            journal[at + 1] = steps[step].minute
            at += 2
    return at


@subroutine
def _read(rotations: Rotations, seating: Seating, journal: np.ndarray, at: int) -> tuple[bool, int]:
    """Drafts the entry. Says whether it is of the present rotations, and where the next begins."""
    drafts = int(journal[at])
    seating.tally[0].target = int(journal[at + 1])
    at += 3
    applies = True
    for _ in range(drafts):
        aircraft = int(journal[at])
        steps = rotations.steps[aircraft]
        old_legs = rotations.planes[aircraft].legs
        applies &= journal[at + 1] == NONE or journal[at + 1] == _signature(steps, 0, old_legs, 0)
        draft = begin(rotations, seating, aircraft, 0)
        terms = rotations.drafts[draft]
        terms.insists = terms.may_drop = journal[at + 2] != 0
        legs = int(journal[at + 3])
        at += 4
        for step in range(legs):
            wish(rotations, draft, int(journal[at]), int(journal[at + 1]), False)
            if (
                terms.keep == step < old_legs
                and steps[step].ride == journal[at]
                and steps[step].minute == journal[at + 1]
            ):
                terms.keep += 1
            at += 2
    return applies, at
