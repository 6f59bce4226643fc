"""The ways in which a booked trip of one or two legs can be broken, which alone let its passengers leave it."""

from typing import Any

import numpy as np

from flightrec_kernels.compiling import helper
from flightrec_kernels.travel.arrays import CABINS, NEVER, NO_SEAT, Demand
from flightrec_kernels.travel.bounding.arrays import NO_MOMENT, Periods

_UNBROKEN = NEVER + 1


@helper
def moment_in(periods: Periods, period: int, minute: int) -> int:
    return periods.moment[period] + minute - periods.first[period]


@helper
def _breaks_alone(rides: np.ndarray, periods: Periods, booking: Any, leg: int, period: int) -> int:
    """The period's first minute at which that leg is cancelled, leaves too soon or arrives too late; or _UNBROKEN."""
    first = periods.first[period]
    if first == NEVER or (leg == 0 and first < booking.ready):
        return first
    if booking.booked[leg + 1] == NO_SEAT:
        too_late = max(first, booking.latest - rides[booking.booked[leg] // CABINS].block + 1)
        if too_late <= periods.last[period]:
            return too_late
    return _UNBROKEN


@helper
def breaking_minutes(
    demand: Demand, rides: np.ndarray, periods: Periods, booking: Any, leg: int, minute: int, other: int
) -> tuple[int, int]:
    """The first minute from `minute` on at which one of two legs can leave while the trip is broken, and the minute
    of the other leg in its period `other`. The former is beyond NEVER if there is none.
    """
    alone = _breaks_alone(rides, periods, booking, 1 - leg, other)
    if alone != _UNBROKEN:
        return minute, alone
    inbound = rides[booking.booked[0] // CABINS]
    needed = inbound.block + demand.connection[inbound.destination]
    first = periods.first[other]
    if leg == 0:
        return max(minute, first - needed + 1), first
    too_late = max(first, minute - needed + 1)
    return (minute if too_late <= periods.last[other] else _UNBROKEN), too_late


@helper
def cheapest_break(
    demand: Demand, rides: np.ndarray, periods: Periods, fare: np.ndarray, booking: Any, tied: int
) -> tuple[float, int, int]:
    """The least fares of moments of the `tied` legs that break the trip, and those moments."""
    least = np.inf if tied else 0.0
    one = other = NO_MOMENT
    for leg in range(tied):
        ride = booking.booked[leg] // CABINS
        for period in range(periods.of_ride[ride], periods.of_ride[ride + 1]):
            if fare[period] >= least:
                continue
            if tied == 1:
                minute = _breaks_alone(rides, periods, booking, leg, period)
                if minute != _UNBROKEN:
                    least = fare[period]
                    one = moment_in(periods, period, minute)
                continue
            partner = booking.booked[1 - leg] // CABINS
            for second in range(periods.of_ride[partner], periods.of_ride[partner + 1]):
                if fare[period] + fare[second] < least:
                    minute, other_minute = breaking_minutes(
                        demand, rides, periods, booking, leg, periods.first[period], second
                    )
                    if minute <= periods.last[period]:
                        least = fare[period] + fare[second]
                        one = moment_in(periods, period, minute)
                        other = moment_in(periods, second, other_minute)
    return least, one, other
