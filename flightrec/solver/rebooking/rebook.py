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
    rebooker = _Rebooker(travel, rides, workers, tuning, tolerance, start)
    flow = rebooker.solve_flow()
    rebooker.make_whole(flow)
    bound = rebooker.prove(flow)
    everyone = merged(join_trips(rebooker.seating.fixed, rebooker.best))[0]
    return Rebooked(everyone, rebooker.sunk + rebooker.cost, rebooker.sunk + min(bound, rebooker.cost))


class _Rebooker:
    """`best` and `cost` are of the bookings that may be moved, and `sunk` is the cost of the others."""

    def __init__(
        self,
        travel: Travel,
        rides: np.ndarray,
        workers: Workers,
        tuning: Rebooking,
        tolerance: Callable[[float], float],
        start: Trips | None,
    ) -> None:
        self._workers = workers
        self._tuning = tuning
        seating = self.seating = Seating(travel.demand, rides)
        self.sunk = travel.sunk_cost + total_cost(travel.demand, rides, seating.fixed)
        self._tolerance = lambda cost: tolerance(self.sunk + cost)
        if start is not None:
            start = merged(start.take(seating.is_movable[start.booking]))[0]
        self.best = start if start is not None and seating.is_valid(start) else seating.greedy()
        self.cost = total_cost(travel.demand, rides, self.best)

    def solve_flow(self) -> Flow:
        seating = self.seating
        clock = self._workers.clock
        estimate = None
        if np.count_nonzero(seating.costs(self.best)) > self._tuning.estimate_from and clock.remaining() > 0:
            estimate = estimate_flow(seating, self.best, self._tuning, self._workers)
            self._offer(merged(seating.fitted(estimate.trips.take(estimate.trips.passengers > 0)))[0])
        flow = Flow(seating, self.best, self._tuning, self._workers)
        with clock.until_stopped():
            if estimate:
                flow.prices = estimate.prices
                flow.allow(estimate.trips)
            flow.improve(lambda value: self._tuning.flow_share * self._tolerance(value))
        return flow

    def make_whole(self, flow: Flow) -> None:
        """By rounding down, and by an integer program if that loses too much."""
        seating = self.seating
        clock = self._workers.clock
        listed, listed_weights = flow.solution()
        trips, place = merged(listed)
        weights = np.bincount(place, listed_weights, len(trips.booking))
        whole = rounded_down(trips, weights)
        self._offer(seating.completed(whole) if seating.left_after(whole).min() >= 0 else seating.fitted(whole))
        tolerance = self._tolerance(self.cost)
        if self.cost - flow.bound > tolerance and clock.remaining() > 0:
            slack = max(0, tolerance - (flow.value - flow.bound)) / 2
            nodes = self._tuning.most_nodes
            with clock.until_stopped():
                settled = settled_by_integer_program(
                    seating, trips, weights, cost_unit=flow.cost_unit, clock=clock, tolerance=slack, most_nodes=nodes
                )
                self._offer(settled)

    def prove(self, flow: Flow) -> float:
        """The bound. Where whole passengers cost more than the flow, the trips within that gap are listed."""
        bound = flow.bound
        tolerance = self._tolerance(self.cost)
        if self.cost - bound > max(tolerance, self._tuning.precision * self.cost):
            with self._workers.clock.until_stopped():
                cutoff = self.cost - tolerance / 2
                found, bound = close_gap(self.seating, flow, self.best, cutoff, self._tuning, self._workers.clock)
                self._offer(found)
        return bound

    def _offer(self, trips: Trips | None) -> None:
        if trips is not None and self.seating.is_valid(trips):
            cost = total_cost(self.seating.demand, self.seating.rides, trips)
            if cost < self.cost:
                self.best = trips
                self.cost = cost
