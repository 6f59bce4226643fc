"""What a move does to passengers: some lose their trip and must be seated again, and some may now do better."""

from typing import Any

import numpy as np

from flightrec_kernels.compiling import helper, subroutine
from flightrec_kernels.travel.annealing.arrays import NONE, Rotations, Seating
from flightrec_kernels.travel.annealing.groups import add_passengers, set_group, set_ride, unseat
from flightrec_kernels.travel.annealing.placing import free_seats, improve, make_room, place
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT
from flightrec_kernels.travel.costs import booked_cost, lateness_cost, trip_cost

_ROUNDING = 1e-6  # relative to a stranding: a party that has spent less has spent nothing


@subroutine
def reseat(rotations: Rotations, seating: Seating, threshold: float, margin: float) -> bool:
    """After the drafts are flown. It gives up once the move is unlikely to cost less than `threshold`.

    One that misses by less than `margin` gets a closer look.
    """
    tally = seating.tally[0]
    for draft in range(tally.drafts):
        terms = rotations.drafts[draft]
        for step in range(terms.keep, terms.old_legs):
            _publish(rotations, seating, rotations.old_steps[draft, step].ride)
        for step in range(terms.keep, rotations.planes[terms.aircraft].legs):
            _publish(rotations, seating, rotations.steps[terms.aircraft, step].ride)
    for changed in range(tally.retimed):
        _review_riders(seating, changed)
    for changed in range(tally.retimed):
        _restore_claims(seating, seating.retimed[changed].ride)
        _notify_interested(seating, changed)
    if tally.target != NONE:
        _hope_for_party(seating, tally.target, 0.0, NEVER)

    if not _settle(seating, threshold + margin):
        return False
    if tally.delta > threshold:
        # Seats that were given up may be worth enough to others.
        for each in range(tally.opened):
            ride = seating.rides[seating.opened[each] // CABINS]
            if ride.departure < NEVER and ride.free[seating.opened[each] % CABINS] > 0:
                _offer_seats(seating, ride, ride.free[seating.opened[each] % CABINS], -NEVER)
        _settle(seating, threshold)
    return tally.delta <= threshold and tally.delta < np.inf


@subroutine
def _settle(seating: Seating, limit: float) -> bool:
    """Seats those who wait, then tries the hopes, the greatest first. False once they cannot make the limit."""
    tally = seating.tally[0]
    hopes = seating.hopes
    hope = 0.0
    for each in range(tally.hopes):
        hope += hopes[each].gain
    _dearest_last(seating)
    while tally.waiting and tally.delta - hope <= limit:
        tally.waiting -= 1
        _place_waiting(seating, seating.waiting[tally.waiting])
    while tally.hopes and tally.delta - hope <= limit:
        best = 0
        for each in range(tally.hopes):
            best = each if hopes[each].gain > hopes[best].gain else best
        hope -= hopes[best].gain
        improve(seating, hopes[best].group)
        tally.hopes -= 1
        hopes[best] = hopes[tally.hopes]
    return not tally.waiting and tally.delta <= limit


@helper
def _place_waiting(seating: Seating, waiting: Any) -> None:
    """The record may be overwritten meanwhile."""
    group = seating.groups[waiting.group]
    passengers = waiting.passengers
    before = seating.tally[0].delta + passengers * waiting.cost
    place(seating, waiting.booking, passengers, NONE)
    if passengers and seating.tally[0].delta < np.inf:
        group.regret = max(0.0, (seating.tally[0].delta - before) / passengers)


@subroutine
def _publish(rotations: Rotations, seating: Seating, number: int) -> None:
    """Lets passengers see the ride's new time and seats."""
    tally = seating.tally[0]
    ride = seating.rides[number]
    departure = NEVER
    seats = ride.seats
    if ride.aircraft != NONE:
        departure = ride.minute
        seats = rotations.planes[ride.aircraft].seats
        if seats[0] == NONE or not ride.carries:
            seats = ride.usual_seats
    is_changed = departure != ride.departure
    for cabin in range(seating.tuning[0].cabins):
        is_changed |= seats[cabin] != ride.seats[cabin]
    if is_changed:
        old = seating.retimed[tally.retimed]
        tally.retimed += 1
        old.ride = number
        old.departure = ride.departure
        for cabin in range(seating.tuning[0].cabins):
            old.seats[cabin] = ride.seats[cabin]
        set_ride(seating, number, departure, seats)


@helper
def _review_riders(seating: Seating, changed: int) -> None:
    number = seating.retimed[changed].ride
    ride = seating.rides[number]
    rider = ride.first_rider if ride.departure != seating.retimed[changed].departure else NONE
    while rider != NONE:
        group = seating.groups[rider // MOST_LEGS]
        if group.passengers:
            cost = trip_cost(seating.demand, seating.rides, seating.demand.bookings[group.booking], group.seats)
            if cost == np.inf:
                unseat(seating, rider // MOST_LEGS, group.passengers)
            elif cost != group.cost:
                if cost > group.cost and not group.is_fixed:
                    _hope(seating, rider // MOST_LEGS, (cost - group.cost) * group.passengers)
                set_group(seating, rider // MOST_LEGS, group.passengers, cost)
        rider = group.next_rider[rider % MOST_LEGS]
    for cabin in range(seating.tuning[0].cabins):
        if ride.free[cabin] < 0:
            make_room(seating, number * CABINS + cabin, 0, NONE, True)


@helper
def _restore_claims(seating: Seating, number: int) -> None:
    """Protected bookings whose trips work again go back to them."""
    ride = seating.rides[number]
    for claim in range(ride.first_claim, ride.stop_claim if ride.departure < NEVER else 0):
        booking = seating.claims[claim]
        terms = seating.demand.bookings[booking]
        away = terms.passengers
        group = seating.parties[booking].first_group
        while group != NONE:
            away -= seating.groups[group].passengers * seating.groups[group].is_fixed
            group = seating.groups[group].next
        cost = booked_cost(seating.demand, seating.rides, terms) if away else np.inf
        if cost == np.inf:
            continue
        group = seating.parties[booking].first_group
        while group != NONE:
            if seating.groups[group].passengers and not seating.groups[group].is_fixed:
                unseat(seating, group, seating.groups[group].passengers)
            group = seating.groups[group].next
        for leg in range(MOST_LEGS):
            if terms.booked[leg] != NO_SEAT:
                make_room(seating, terms.booked[leg], away, booking, False)
        for each in range(seating.tally[0].waiting):
            waiting = seating.waiting[each]
            back = min(waiting.passengers, free_seats(seating, terms.booked)) if waiting.booking == booking else 0
            if back > 0:
                waiting.passengers -= back
                for leg in range(MOST_LEGS):
                    seating.trips[0, leg] = terms.booked[leg]
                add_passengers(seating, booking, seating.trips[0], back, cost)


@helper
def _notify_interested(seating: Seating, changed: int) -> None:
    """Finds groups that the ride may help, now that it goes at another time or has more seats."""
    old = seating.retimed[changed]
    ride = seating.rides[old.ride]
    tuning = seating.tuning[0]
    free = 0
    has_grown = False
    for cabin in range(tuning.cabins):
        free += ride.free[cabin]
        has_grown |= ride.seats[cabin] > old.seats[cabin] and ride.free[cabin] <= 2 * (
            ride.seats[cabin] - old.seats[cabin]
        )
    if ride.departure < NEVER and free > 0 and (has_grown or ride.departure != old.departure):
        _offer_seats(seating, ride, free, old.departure if ride.departure > old.departure and not has_grown else -NEVER)


@subroutine
def _offer_seats(seating: Seating, ride: Any, free: int, ready_after: int) -> None:
    """To the interested bookings, the latest first; but not to those that start there and were ready by that minute."""
    tuning = seating.tuning[0]
    route = seating.routes[ride.route]
    low = route.first_interest
    high = route.stop_interest
    while low < high:
        middle = (low + high) >> 1
        if seating.interests[middle].ready <= ride.departure:
            low = middle + 1
        else:
            high = middle
    hopes = seating.tally[0].hopes
    for each in range(low - 1, max(route.first_interest, low - tuning.most_interests) - 1, -1):
        interest = seating.interests[each]
        if seating.parties[interest.booking].spent <= 0:
            continue
        booking = seating.demand.bookings[interest.booking]
        if booking.origin == ride.origin and booking.ready <= ready_after:
            continue
        arrival = ride.departure + ride.block + interest.onward
        if arrival <= booking.latest:
            free -= _hope_for_party(seating, interest.booking, lateness_cost(seating.demand, booking, arrival), free)
        if free <= 0 or seating.tally[0].hopes >= hopes + tuning.most_hopes:
            break


@helper
def _hope_for_party(seating: Seating, booking: int, cost: float, seats: int) -> int:
    """For its groups that pay more than `cost`. Gives half of their passengers, as not all hopes come true."""
    passengers = 0
    least_gain = _ROUNDING * seating.demand.bookings[booking].cancel_cost
    number = seating.parties[booking].first_group
    while number != NONE:
        group = seating.groups[number]
        if group.passengers and not group.is_fixed and group.cost > cost + least_gain:
            _hope(seating, number, (group.cost - cost) * min(group.passengers, seats))
            passengers += group.passengers
        number = group.next
    return passengers // 2


@helper
def _hope(seating: Seating, group: int, gain: float) -> None:
    tally = seating.tally[0]
    if tally.hopes < len(seating.hopes):
        seating.hopes[tally.hopes].group = group
        seating.hopes[tally.hopes].gain = gain
        tally.hopes += 1


@helper
def _dearest_last(seating: Seating) -> None:
    """They are seated from the end: the dearest get the best seats, and a hopeless move shows soonest."""
    waiting = seating.waiting
    bookings = seating.demand.bookings
    spare = len(waiting) - 1
    for each in range(1, seating.tally[0].waiting):
        waiting[spare] = waiting[each]
        at = each
        while at and bookings[waiting[at - 1].booking].cancel_cost > bookings[waiting[spare].booking].cancel_cost:
            waiting[at] = waiting[at - 1]
            at -= 1
        waiting[at] = waiting[spare]
