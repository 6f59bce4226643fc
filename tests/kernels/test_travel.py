"""The passengers' kernels against naive twins, on random arrays."""

from itertools import product
from math import inf

import numpy as np
import pytest
from flightrec_kernels.travel.arrays import BOOKING, CABINS, MOST_LEGS, NEVER, NO_SEAT, NOWHERE, RIDE, STEP, Demand
from flightrec_kernels.travel.costs import cost_arrivals, cost_booked_trips, cost_downgrades, cost_trips
from flightrec_kernels.travel.pricing import price_trips, seat_in_turn
from hypothesis import given
from hypothesis import strategies as st

from flightrec.solver.rebooking.seating import _scan
from flightrec.solver.travel.rides import records
from flightrec.solver.travel.trips import make_trips

AIRPORTS, RIDES, BOOKINGS, USED_CABINS = 3, 9, 6, 2
seeds = st.integers(0, 9999)


def random_day(seed):
    random = np.random.default_rng(seed)
    rides = records(RIDES, RIDE)
    rides.departure = np.where(random.random(RIDES) < 0.15, NEVER, random.integers(0, 14, RIDES))
    rides.block = random.integers(1, 4, RIDES)
    rides.origin = random.integers(0, AIRPORTS, RIDES)
    rides.destination = (rides.origin + random.integers(1, AIRPORTS, RIDES)) % AIRPORTS
    rides.haul = random.integers(0, 2, RIDES)
    rides.seats[:, :USED_CABINS] = random.integers(0, 4, (RIDES, USED_CABINS))
    rides.seats[0, USED_CABINS - 1] = 1
    bookings = np.array([random_booking(random, rides) for _ in range(BOOKINGS)], BOOKING).view(np.recarray)
    steps = np.array([(4, 2), (30, 5), (9, 1)], STEP).view(np.recarray)
    downgrade = random.integers(0, 20, (2, CABINS, CABINS)) * 1.0
    connection = random.integers(0, 3, AIRPORTS, np.int32)
    return Demand(bookings, steps, downgrade, connection, float(random.choice([0, 3]))), rides, random


def random_booking(random, rides):
    legs = [random.integers(RIDES)]
    onward = np.flatnonzero(rides.origin == rides.destination[legs[0]])
    legs += [random.choice(onward)] if len(onward) and random.random() < 0.6 else []
    origin, destination = rides.origin[legs[0]], rides.destination[legs[-1]]
    via = rides.destination[legs[0]] if origin == destination else NOWHERE
    due = random.integers(2, 12)
    costs = (random.choice([0, 0.5, 3]), random.choice([15, 90]))
    times = (random.integers(0, 4), due, due + random.choice([2, 20]))
    steps = [(0, 0), (0, 2), (2, 3)][random.integers(3)]
    booked = padded([ride * CABINS + random.integers(USED_CABINS) for ride in legs])
    cabin = min(seat % CABINS for seat in booked[: len(legs)])
    return (
        *costs,
        random.integers(1, 5),
        origin,
        destination,
        via,
        *times,
        cabin,
        *steps,
        booked,
        random.random() < 0.9,
        False,
    )


def padded(seats):
    return [*seats, *[NO_SEAT] * (MOST_LEGS - len(seats))]


def unpadded(seats):
    return tuple(int(seat) for seat in seats if seat != NO_SEAT)


def naive_lateness(demand, booking, arrival):
    delay = max(0, arrival - booking.due)
    steps = demand.steps[booking.first_step : booking.stop_step]
    return delay * booking.delay_cost + max(steps.cost[steps.delay <= delay], default=0)


def naive_downgrade(demand, rides, booking, seat):
    ride, cabin = divmod(seat, CABINS)
    is_downgrade = cabin > booking.cabin and seat not in booking.booked
    return is_downgrade * demand.downgrade[rides.haul[ride], booking.cabin, cabin]


def naive_cost(demand, rides, booking, seats):
    if not seats:
        return booking.cancel_cost
    taken = rides[[seat // CABINS for seat in seats]]
    arrivals = taken.departure + taken.block
    ready = [booking.ready, *(arrivals + demand.connection[taken.destination])[:-1]]
    if (taken.departure < ready).any() or arrivals.max() > booking.latest:
        return inf
    is_rebooked = [seat // CABINS for seat in seats] != [seat // CABINS for seat in unpadded(booking.booked)]
    downgrades = sum(naive_downgrade(demand, rides, booking, seat) for seat in seats)
    return naive_lateness(demand, booking, arrivals[-1]) + downgrades + demand.rebooking * is_rebooked


def every_trip(rides, booking, taken=()):
    """Those that chain and leave in order, whether or not they connect. The first strands."""
    stops = [booking.origin, *rides.destination[list(taken)]]
    if not taken or (stops[-1] == booking.destination and booking.via in (NOWHERE, *stops)):
        yield from product(*(range(ride * CABINS, ride * CABINS + USED_CABINS) for ride in taken))
    after = rides.departure[taken[-1]] if taken else -1
    for ride in np.flatnonzero((rides.origin == stops[-1]) & (rides.departure > after) & (rides.departure < NEVER)):
        yield from every_trip(rides, booking, (*taken, int(ride)))


def naive_value(demand, rides, booking, seats, price, move_price=0):
    """The booked flights of a trip that is not whole count as any others."""
    booked = unpadded(booking.booked)
    is_on_booked = [seat // CABINS for seat in seats] == [seat // CABINS for seat in booked]
    extra = move_price * (seats != booked or not booking.is_whole) + demand.rebooking * (
        is_on_booked and not booking.is_whole
    )
    return naive_cost(demand, rides, booking, seats) + price[list(seats)].sum() + extra


def naive_least(demand, rides, booking, price, move_price=0):
    return min(naive_value(demand, rides, booking, seats, price, move_price) for seats in every_trip(rides, booking))


@given(seeds)
def test_costs_are_those_of_the_plain_formulas(seed):
    demand, rides, _ = random_day(seed)
    booked = cost_booked_trips(demand, rides)
    seats = np.arange(RIDES * CABINS)
    for number, booking in enumerate(demand.bookings):
        listed = list(every_trip(rides, booking))
        trips = make_trips(np.full(len(listed), number), np.ones(len(listed)), [padded(each) for each in listed])
        expected = [naive_cost(demand, rides, booking, each) for each in listed]
        assert cost_trips(demand, rides, trips.booking, trips.seats).tolist() == expected
        assert booked[number] == (
            naive_cost(demand, rides, booking, unpadded(booking.booked)) if booking.is_whole else inf
        )
        expected = [naive_lateness(demand, booking, arrival) for arrival in range(20)]
        assert cost_arrivals(demand, np.full(20, number), np.arange(20)).tolist() == expected
        expected = [naive_downgrade(demand, rides, booking, seat) for seat in seats]
        assert cost_downgrades(demand, rides, number, seats).tolist() == expected


@given(seeds)
def test_pricing_finds_the_cheapest_of_all_trips_below_the_ceiling(seed):
    demand, rides, random = random_day(seed)
    price = np.where(rides.seats.ravel() > 0, random.choice([0, 0, 2.5, 12], RIDES * CABINS), inf)
    move_price = random.choice([0.0, 0, 6], BOOKINGS)
    ceiling = random.choice([inf, inf, 20, 8], BOOKINGS)
    found = make_trips(np.arange(BOOKINGS), np.zeros(BOOKINGS))
    least = ceiling.copy()
    price_trips(demand, rides, _scan(demand, rides), price, move_price, found, least)
    for number, booking in enumerate(demand.bookings):
        assert least[number] == min(ceiling[number], naive_least(demand, rides, booking, price, move_price[number]))
        if least[number] < ceiling[number]:
            seats = unpadded(found.seats[number])
            assert seats in every_trip(rides, booking)
            assert naive_value(demand, rides, booking, seats, price, move_price[number]) == least[number]


@given(seeds)
def test_passengers_keep_their_seats_and_then_take_the_cheapest_that_are_left(seed):
    demand, rides, random = random_day(seed)
    order = random.permutation(BOOKINGS)
    works = cost_booked_trips(demand, rides)[order, None] < inf
    waiting = make_trips(
        order, demand.bookings.passengers[order], np.where(works, demand.bookings.booked[order], NO_SEAT)
    )
    left = rides.seats.ravel().astype(np.int64)
    free = left.copy()
    seated = seat_in_turn(demand, rides, _scan(demand, rides), waiting, free)
    groups = zip(seated.booking.tolist(), seated.passengers.tolist(), map(unpadded, seated.seats), strict=True)
    unseated = dict(zip(order.tolist(), waiting.passengers.tolist(), strict=True))

    def take(number):
        booking, size, seats = next(groups)
        assert (booking, size) == (number, min([unseated[number], *left[list(seats)]]))
        left[list(seats)] -= size
        unseated[number] -= size
        return seats

    for number, seats in zip(order.tolist(), map(unpadded, waiting.seats), strict=True):
        if seats and left[list(seats)].all():
            assert take(number) == seats
    for number in order.tolist():
        while unseated[number]:
            price = np.where(left > 0, 0, inf)
            booking = demand.bookings[number]
            least = naive_least(demand, rides, booking, price)
            assert naive_value(demand, rides, booking, take(number), price) == pytest.approx(least)
    assert next(groups, None) is None
    assert free.tolist() == left.tolist()
