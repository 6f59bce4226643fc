"""Column generation for flights and passengers together. Periods are cut wherever its solution leans on their width."""

import copy
import math

import numpy as np
from flightrec_kernels.travel.bounding.arrays import NO_MOMENT, Patterns

from flightrec.solver.joint.bound.airline import Airline
from flightrec.solver.joint.bound.prices import Prices
from flightrec.solver.joint.bound.program import Program, Step
from flightrec.solver.joint.bound.travellers import Travellers
from flightrec.solver.joint.incumbent import JointIncumbent, JointPlan
from flightrec.solver.master.columns import Paths, Solution
from flightrec.solver.support.ranges import distinct
from flightrec.solver.support.sums import dot

_FOR_GOOD = -(2**40)  # the idle iterations of a column that is never dropped


class JointRelaxation:
    """`bound` holds for every plan that meets the airline's decisions. It counts the sunk cost but no credit.

    No array is changed in place, so that a shallow copy can go its own way.
    """

    def __init__(self, incumbent: JointIncumbent, start: JointPlan, airline: Airline) -> None:
        moments = airline.moments
        self._workers = incumbent.workers
        self._tuning = incumbent.parameters.bounding
        self._travellers = travellers = Travellers(incumbent.travel, airline, self._tuning)
        self.airline = airline
        self.bound = travellers.constant
        self.value = math.inf  # the linear program's, estimated
        self.error = math.inf  # of that estimate
        self.iterations = 0  # since the last decision

        # The plan's columns stay, so that the program always has a solution.
        self.routes = airline.routes_of(start.plan).with_unused(airline.master.subproblems.idle_paths())
        self._patterns, self._shares = travellers.patterns_of(start.passengers.trips, start.timetable.rides)
        self._idle_routes = np.full(self.routes.paths.size, _FOR_GOOD)
        self._idle_patterns = np.full(len(self._shares), _FOR_GOOD)
        duals = airline.master.book.first_duals()
        used = self.routes.paths.take(self.routes.weights > 0)
        duals[used.convexity] = airline.master.columns(used).reduced_costs(duals)
        self._prices = Prices.first(moments, duals, len(travellers.size))
        self._prices = self._prices.cut_at(self._uncut_moments(0))
        self._damping = self._tuning.first_damping
        self._crowding_gap = 0.0  # the Lagrangian gap, while it is so wide that the cheapest routes crowd each other
        self._first_cost = abs(start.cost)
        self._unit = travellers.typical_stake(airline.master.minute_cost or airline.master.cost_unit)

    def under(self, airline: Airline) -> "JointRelaxation":
        """Goes on from here, with further decisions."""
        narrowed = copy.copy(self)
        narrowed.airline = airline
        narrowed.error = math.inf
        narrowed.iterations = 0
        is_admitted = airline.admits(self.routes.paths)
        narrowed.routes = self.routes.take(is_admitted)
        is_fixed = np.isin(narrowed.routes.paths.keys(), airline.fixed.paths.keys())
        narrowed._idle_routes = np.where(is_fixed, _FOR_GOOD, self._idle_routes[is_admitted])
        return narrowed

    def iterate(self) -> None:
        """Better duals, then the bound that they give and better columns."""
        tuning = self._tuning
        self._workers.clock.check()
        with self._workers.clock.timing("bound"):
            program = Program(self.airline, self._travellers, self._prices, self.routes, self._patterns, self._shares)
            step = program.step(tuning, self._unit, self._first_cost, self._damping)
        self._prices = step.prices
        self.routes = self.routes._replace(weights=step.route_weights)
        self._shares = step.shares
        paths, patterns, lagrangian = self._price(step)
        if not self.airline.fixed.paths.size:
            self.bound = max(self.bound, lagrangian)
        self.value = step.value
        self._pace(step, lagrangian)
        uncut = self._uncut_moments(tuning.worth_a_cut)
        self.error = step.error + abs(step.value - lagrangian) + abs(step.value) * len(uncut) / len(step.prices.seat)
        if self.iterations % tuning.cut_every == 0:
            self._prices = self._prices.cut_at(uncut)
        self.iterations += 1
        self._renew_routes(paths)
        self._renew_patterns(patterns)

    def _pace(self, step: Step, lagrangian: float) -> None:
        """Duals that outrun the columns in hand give no bound at all, so they are slowed until pricing keeps up."""
        tuning = self._tuning
        gap = step.value - lagrangian
        is_wide = gap > tuning.wide_gap * abs(step.value) and not self.airline.fixed.paths.size
        self._crowding_gap = gap if is_wide else 0.0
        if is_wide and gap > tuning.gap_for_error * step.error:
            self._damping = min(self._damping * tuning.damping_step, tuning.most_damping)
        else:
            self._damping = max(self._damping / tuning.damping_step, 1)

    def _price(self, step: Step) -> tuple[Paths, Patterns, float]:
        prices = step.prices
        travellers = self._travellers
        seat_fare = -prices.seat[prices.period_of]
        charge = prices.charges()[prices.period_of] + travellers.carried_cost + travellers.carried * seat_fare
        charge[prices.moments.cancellation] += prices.relief_charges(travellers.spare_seats)
        (paths, for_aircraft), (patterns, for_passengers) = self._workers.both(
            lambda: self.airline.price(prices.aircraft, charge, seat_fare, self.routes, self._crowding_gap),
            lambda: travellers.price(prices.periods, prices.fares(travellers.size), step.in_hand, self._workers),
        )
        return paths, patterns, for_aircraft + for_passengers - dot(seat_fare, travellers.fixed_seats)

    def _uncut_moments(self, least_weight: float) -> np.ndarray:
        """Those in use that begin no period. Until they do, others can count on another minute of it."""
        route, _, moment = self.airline.flights_of(self.routes.paths)
        flown = np.flatnonzero(np.bincount(moment, self.routes.weights[route]) > least_weight)
        used = self._patterns.take(self._shares > least_weight)
        moments = np.concatenate([flown, used.taken.ravel(), used.missed.ravel()])
        return distinct(moments[(moments != NO_MOMENT) & ~self._prices.is_cut[moments]])

    def _renew_routes(self, paths: Paths) -> None:
        idle = self._older(self._idle_routes, self.routes.weights)
        is_kept = idle < self._tuning.most_idle_iterations
        kept = self.routes.take(is_kept)
        new = paths.take(~np.isin(paths.keys(), kept.paths.keys()))
        self.routes = kept.plus(Solution(new, np.zeros(new.size)))
        self._idle_routes = np.append(idle[is_kept], np.zeros(new.size, np.int64))

    def _renew_patterns(self, new: Patterns) -> None:
        idle = self._older(self._idle_patterns, self._shares)
        is_kept = idle < self._tuning.most_idle_iterations
        self._patterns = self._patterns.take(is_kept).plus(new)
        self._shares = np.append(self._shares[is_kept], np.zeros(len(new.cost)))
        self._idle_patterns = np.append(idle[is_kept], np.zeros(len(new.cost), np.int64))

    def _older(self, idle: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return np.where(weights > self._tuning.in_use, np.minimum(idle, 0), idle + 1)
