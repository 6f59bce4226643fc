"""What a trip costs each passenger, and whether it works. `booking` is a record here, not a number."""

from typing import Any

import numpy as np

from flightrec_kernels.compiling import helper, kernel
from flightrec_kernels.travel.arrays import CABINS, MOST_LEGS, NEVER, NO_SEAT, Demand


@helper
def lateness_cost(demand: Demand, booking: Any, arrival: int) -> float:
    """It never falls as the arrival gets later. `booking.latest` is not asked about."""
    delay = arrival - booking.due
    if delay <= 0:
        return 0.0
    owed = 0.0
    for step in range(booking.first_step, booking.stop_step):
        if demand.steps[step].delay <= delay:
            owed = demand.steps[step].cost
    return delay * booking.delay_cost + owed


@helper
def latest_within(demand: Demand, booking: Any, budget: float) -> int:
    """No later arrival is allowed and costs at most `budget`."""
    if budget < 0:
        return -NEVER
    longest = booking.latest - booking.due
    owed = 0.0
    for step in range(booking.first_step, booking.stop_step):
        if demand.steps[step].delay * booking.delay_cost + demand.steps[step].cost > budget:
            longest = min(longest, demand.steps[step].delay - 1)
            break
        owed = demand.steps[step].cost
    if longest * booking.delay_cost + owed > budget:
        longest = int((budget - owed) / booking.delay_cost + 1e-9)
    return booking.due + longest


@helper
def downgrade_cost(demand: Demand, booking: Any, seat: int, haul: int) -> float:
    cabin = seat % CABINS
    if cabin <= booking.cabin:
        return 0.0
    for leg in range(MOST_LEGS):
        if booking.booked[leg] == seat:
            return 0.0
    return demand.downgrade[haul, booking.cabin, cabin]


@helper
def trip_cost(demand: Demand, rides: np.ndarray, booking: Any, seats: np.ndarray) -> float:
    """Infinite if a leg does not go or is missed, or the trip is too late. Its airports are taken to chain."""
    if seats[0] == NO_SEAT:
        return booking.cancel_cost
    ready = booking.ready
    arrival = ready
    cost = 0.0
    is_rebooked = False
    for leg in range(MOST_LEGS):
        seat = seats[leg]
        is_rebooked |= seat // CABINS != booking.booked[leg] // CABINS
        if seat == NO_SEAT:
            break
        ride = rides[seat // CABINS]
        if not ready <= ride.departure < NEVER:
            return np.inf
        arrival = ride.departure + ride.block
        ready = arrival + demand.connection[ride.destination]
        cost += downgrade_cost(demand, booking, seat, ride.haul)
    if arrival > booking.latest:
        return np.inf
    return cost + lateness_cost(demand, booking, arrival) + demand.rebooking * is_rebooked


@helper
def booked_cost(demand: Demand, rides: np.ndarray, booking: Any) -> float:
    """Infinite unless the booked trip still works."""
    return trip_cost(demand, rides, booking, booking.booked) if booking.is_whole else np.inf


@kernel
def cost_trips(demand: Demand, rides: np.ndarray, bookings: np.ndarray, seats: np.ndarray) -> np.ndarray:
    cost = np.empty(len(bookings))
    for trip in range(len(bookings)):
        cost[trip] = trip_cost(demand, rides, demand.bookings[bookings[trip]], seats[trip])
    return cost


@kernel
def cost_booked_trips(demand: Demand, rides: np.ndarray) -> np.ndarray:
    cost = np.empty(len(demand.bookings))
    for booking in range(len(cost)):
        cost[booking] = booked_cost(demand, rides, demand.bookings[booking])
    return cost


@kernel
def cost_arrivals(demand: Demand, bookings: np.ndarray, arrivals: np.ndarray) -> np.ndarray:
    """`lateness_cost` for each pair. Both are int64."""
    cost = np.empty(len(bookings))
    for place in range(len(bookings)):
        cost[place] = lateness_cost(demand, demand.bookings[bookings[place]], arrivals[place])
    return cost


@kernel
def cost_downgrades(demand: Demand, rides: np.ndarray, booking: int, seats: np.ndarray) -> np.ndarray:
    """`downgrade_cost` for each of the seats, which are int64. `booking` is a number."""
    cost = np.empty(len(seats))
    for place, seat in enumerate(seats):
        cost[place] = downgrade_cost(demand, demand.bookings[booking], seat, rides[seat // CABINS].haul)
    return cost
