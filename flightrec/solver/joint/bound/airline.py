"""The aircraft's side of the bound: the whole day as one master, whose routes pay a charge for each moment."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from flightrec_kernels.arrays import NO_LEG
from flightrec_kernels.travel.bounding.arrays import NO_MOMENT

from flightrec.solver.formulation.components import Component
from flightrec.solver.formulation.first_plans import announced_rotations, within_running_totals
from flightrec.solver.formulation.plans import announced_legs, plan_table
from flightrec.solver.instance.legs import NONE
from flightrec.solver.joint.bound.moments import Moments
from flightrec.solver.master.columns import NOTHING, Paths, Solution, join
from flightrec.solver.master.rows import dual_value, left_after, valid_duals
from flightrec.solver.master.subproblem import Subproblem
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.network.segments import by_copy
from flightrec.solver.pricing.aircraft import AircraftSubproblem
from flightrec.solver.pricing.decisions import TimeDecision
from flightrec.solver.support.sums import dot
from flightrec.solver.travel.rides import RideBook


class Deadline(NamedTuple):
    """The flight leaves by this minute; or else later, or not at all."""

    flight: int
    minute: int
    is_met: bool


class Airline:
    """A decision gives a new one."""

    def __init__(self, component: Component, moments: Moments, book: RideBook) -> None:
        self._component = component
        self.moments = moments
        self._instance = component.aircraft.space.layout.instance
        self.master = component.master
        self.cover_row = component.aircraft.space.cover_row
        self.seats, self.fewest_seats = _seats(component.aircraft.space, book)
        self.cancel_cost = self.master.rows.shortfall[self.cover_row]
        self.fixed = NOTHING
        self.deadlines = frozenset[Deadline]()
        self._subproblems = self.master.subproblems
        self._room = self.master.rows  # what the fixed routes leave of the rows

    def routes_of(self, plan: pa.Table) -> Solution:
        routes = announced_rotations(self._component, announced_legs(self._instance, plan))
        return within_running_totals(self._component, routes)

    def plan_of(self, routes: Solution) -> pa.Table:
        return plan_table(self._instance, self._component.assignments(routes))

    def flights_of(self, paths: Paths) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The path, the copy and the moment of each flight."""
        path, step = np.nonzero((paths.steps != NO_LEG) & self._component.aircraft.owns(paths)[:, None])
        copies = paths.steps[path, step]
        moment = self.moments.of_copy[copies]
        is_flight = moment != NO_MOMENT
        return path[is_flight], copies[is_flight], moment[is_flight]

    def cancelled(self, routes: Solution) -> np.ndarray:
        """The share of each flight."""
        route, _, moment = self.flights_of(routes.paths)
        return np.maximum(1 - np.bincount(self.moments.ride[moment], routes.weights[route], len(self.cover_row)), 0)

    def price(
        self, duals: np.ndarray, charge: np.ndarray, seat_fare: np.ndarray, current: Solution, crowding_gap: float
    ) -> tuple[Paths, float]:
        """The cheapest routes, where each moment costs its `charge` and each seat earns its fare.

        With them comes the Lagrangian bound, which holds unless routes are fixed. Given a `crowding_gap`, some routes
        near the `current` ones come too.
        """
        moments = self.moments
        # The spare last places answer for NO_MOMENT.
        extra = np.append(charge, 0)[moments.of_copy] - self.seats * np.append(seat_fare, 0)[moments.of_copy]

        def charged(each: Subproblem) -> Subproblem:
            if not isinstance(each, AircraftSubproblem):
                return each
            networks = [net._replace(delay_cost=net.delay_cost + extra[net.copy]) for net in each.sweeper.networks]
            return replace(each, sweeper=replace(each.sweeper, networks=networks))

        subproblems = self._subproblems.map(charged)
        shortfall = self.master.rows.shortfall.copy()
        shortfall[self.cover_row] = self.cancel_cost + charge[moments.cancellation]
        rows = self.master.rows._replace(shortfall=shortfall)
        duals = valid_duals(rows, duals)
        paths, least = subproblems.price(duals)
        if crowding_gap:
            paths = join(paths, subproblems.diversified(duals, current, crowding_gap)).distinct()
        return paths, dual_value(rows, duals) + dot(least - duals[subproblems.convexity], subproblems.multiplicity)

    def admits(self, paths: Paths) -> np.ndarray:
        is_free = self._subproblems.admits(paths) & (self._room.upper[paths.convexity] > 0)
        return np.asarray(is_free | np.isin(paths.keys(), self.fixed.paths.keys()))

    def leaving(self, deadlines: Sequence[Deadline], penalty: float = np.inf) -> "Airline":
        """A flight that is to meet its deadline costs `penalty` more to cancel."""
        by_leg = self._component.aircraft.space.layout.by_leg
        decisions = [TimeDecision(by_leg.one(each.flight), each.minute, each.is_met) for each in deadlines]
        decided = copy.copy(self)
        decided._subproblems = self._subproblems.map(
            lambda each: each.restricted(self._room, decisions) if isinstance(each, AircraftSubproblem) else each
        )
        decided.deadlines = self.deadlines.union(deadlines)
        decided.cancel_cost = self.cancel_cost.copy()
        decided.cancel_cost[[each.flight for each in deadlines if each.is_met]] += penalty
        return decided

    def fixing(self, routes: Solution) -> "Airline":
        decided = copy.copy(self)
        decided.fixed = self.fixed.plus(routes)
        decided._room = left_after(self._room, self.master.activity(routes))
        decided._subproblems = self._subproblems.map(lambda each: each.restricted(decided._room))
        return decided


def _seats(space: RouteSpace, book: RideBook) -> tuple[np.ndarray, np.ndarray]:
    """By copy, the most seats that its fleet has; and by [ride, cabin], the fewest that any aircraft gives it."""
    tasks = space.layout.tasks
    flights = len(space.cover_row)
    booked = book.unflown["seats"].astype(np.int64)
    fewest = booked.copy()
    fewest[:flights] = np.iinfo(np.int32).max
    most = np.zeros(len(tasks.leg))
    for number, fleet in enumerate(space.layout.fleets):
        task = np.flatnonzero((tasks.fleet == number) & (tasks.leg != NONE) & (tasks.leg < flights))
        for cabins in np.unique(book.cabin_seats(plane.tail for plane in fleet.planes), axis=0):
            seats = np.where(cabins < 0, booked[tasks.leg[task]], cabins)
            np.minimum.at(fewest, tasks.leg[task], seats)
            most[task] = np.maximum(most[task], seats.sum(axis=1))
    return by_copy(space.segments, most[space.segments.task]), fewest
