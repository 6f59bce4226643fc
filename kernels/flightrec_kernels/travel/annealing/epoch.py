"""Runs moves at one temperature, or makes again those of a journal."""

from typing import NamedTuple

import numpy as np

from flightrec_kernels.compiling import helper, kernel
from flightrec_kernels.travel.annealing.arrays import MOST_DRAFTS, NONE, Rotations, Rules, Seating
from flightrec_kernels.travel.annealing.chance import below, exponential, uniform
from flightrec_kernels.travel.annealing.drafting import begin, follow, is_free
from flightrec_kernels.travel.annealing.flying import fly_drafts, keep_drafts, put_back
from flightrec_kernels.travel.annealing.groups import add_passengers, finish_move
from flightrec_kernels.travel.annealing.journal import read_entry, write_entry
from flightrec_kernels.travel.annealing.proposals import propose
from flightrec_kernels.travel.annealing.references import by_reference
from flightrec_kernels.travel.annealing.reseating import reseat
from flightrec_kernels.travel.arrays import Trips
from flightrec_kernels.travel.costs import trip_cost

_SLOT_REACH = 90  # minutes within which the holder of a full row is looked for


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
        kind = 0
        temperature = threshold = 0.0
        if epoch.work:
            draw = uniform(seating.random)
            while draw > epoch.shares[kind]:
                kind += 1
            is_drafted = propose(rules, rotations, seating, kind)
        else:
            threshold = journal[at + 2]
            is_drafted, at = read_entry(rotations, seating, journal, at)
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
                at = write_entry(rotations, seating, journal, at, max(tally.delta, 0) + temperature)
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
