"""Rebooks one timetable, from a first plan to a proof."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from flightrec_kernels.travel.arrays import Trips

from flightrec.solver.parameters import Rebooking
from flightrec.solver.rebooking.closing import close_gap
from flightrec.solver.rebooking.estimate import estimate_flow
from flightrec.solver.rebooking.flow import Flow
from flightrec.solver.rebooking.rounding import rounded_down, settled_by_integer_program
from flightrec.solver.rebooking.seating import Seating
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.demand import Travel
from flightrec.solver.travel.trips import join_trips, merged, total_cost


class Rebooked(NamedTuple):
    """The cost and the bound are of all passengers, those who have arrived included."""

    trips: Trips
    cost: float
    bound: float
    seat_price: np.ndarray  # what one more of each seat would save the flow


def rebook(
    travel: Travel,
    rides: np.ndarray,
    workers: Workers,
    tuning: Rebooking,
    *,
    tolerance: Callable[[float], float],
    start: Trips | None = None,
) -> Rebooked:
    """It gives a valid plan even if the clock has run out. `tolerance` says how near to a cost the bound must come.

    `start` is used if it is valid.
    """
    seating = Seating(travel.demand, rides)
    sunk = travel.sunk_cost + total_cost(travel.demand, rides, seating.fixed)
    if start is not None:
        start = merged(start.take(seating.is_movable[start.booking]))[0]
    best = start if start is not None and seating.is_valid(start) else seating.greedy()
    cost = total_cost(travel.demand, rides, best)

    def offer(trips: Trips | None) -> None:
        nonlocal best, cost
        if trips is not None and seating.is_valid(trips) and (own := total_cost(travel.demand, rides, trips)) < cost:
            best = trips
            cost = own

    estimate = None
    if np.count_nonzero(seating.costs(best)) > tuning.estimate_from and workers.clock.remaining() > 0:
        estimate = estimate_flow(seating, best, tuning, workers)
        offer(merged(seating.fitted(estimate.trips.take(estimate.trips.passengers > 0)))[0])
    flow = Flow(seating, best, tuning, workers)
    with workers.clock.until_stopped():
        if estimate:
            flow.prices = estimate.prices
            flow.allow(estimate.trips)
        flow.improve(lambda value: tuning.flow_share * tolerance(sunk + value))
    trips, place = merged(flow.solution()[0])
    weights = np.bincount(place, flow.solution()[1], len(trips.booking))
    whole = rounded_down(trips, weights)
    offer(seating.completed(whole) if seating.left_after(whole).min() >= 0 else seating.fitted(whole))
    if cost - flow.bound > tolerance(sunk + cost):
        with workers.clock.until_stopped():
            workers.clock.check()
            slack = max(0, tolerance(sunk + cost) - (flow.value - flow.bound)) / 2
            offer(
                settled_by_integer_program(
                    seating,
                    trips,
                    weights,
                    cost_unit=flow.cost_unit,
                    clock=workers.clock,
                    tolerance=slack,
                    most_nodes=tuning.most_nodes,
                )
            )
    bound = flow.bound
    if cost - bound > max(tolerance(sunk + cost), tuning.precision * cost):
        with workers.clock.until_stopped():
            found, bound = close_gap(seating, flow, best, cost - tolerance(sunk + cost) / 2, tuning, workers.clock)
            offer(found)
    everyone = merged(join_trips(seating.fixed, best))[0]
    return Rebooked(everyone, sunk + cost, sunk + min(bound, cost), flow.prices.price[:-1])
