"""Chooses where a move of each kind is made."""

from flightrec_kernels.compiling import helper
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Rules, Seating
from flightrec_kernels.travel.annealing.chance import below, uniform
from flightrec_kernels.travel.annealing.drafting import is_free
from flightrec_kernels.travel.annealing.moves import cancel, exchange, go_home, go_to_maintenance, retime, shift
from flightrec_kernels.travel.annealing.restoring import insert, is_cancelled
from flightrec_kernels.travel.annealing.searching import first_entry_from
from flightrec_kernels.travel.annealing.serving import dear_group, serve
from flightrec_kernels.travel.annealing.visiting import is_needed
from flightrec_kernels.travel.arrays import CABINS

MOVES = ("reseat", "shift", "exchange", "cancel", "restore", "serve", "home", "maintenance")
_RESEAT, _SHIFT, _EXCHANGE, _CANCEL, _RESTORE, _SERVE, _HOME, _MAINTENANCE = range(len(MOVES))
_MOST_DRAWS = 20


@helper
def propose(rules: Rules, rotations: Rotations, seating: Seating, kind: int) -> bool:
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
