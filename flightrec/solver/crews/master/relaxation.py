"""Column generation for aircraft and crews together. Rows are added wherever its solution leans on their absence."""

import copy
import logging
import math
from dataclasses import dataclass, replace

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Rows, Sparse
from flightrec_kernels.crews.following import follow_paths
from flightrec_kernels.crews.links import Pool, linked_matrix
from flightrec_kernels.duals import improve_duals, least_by_row, multiply

from flightrec.solver.crews.arrays.day import CrewedDay, boarded
from flightrec.solver.crews.master.aircraft_pricing import AircraftPricing
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.crew_pricing import CrewPricing
from flightrec.solver.crews.master.in_play import InPlay
from flightrec.solver.crews.master.separation import broken_seats, broken_stays
from flightrec.solver.crews.master.ties import LATENESS_UNIT, ByKind, Ties
from flightrec.solver.instance.legs import NONE
from flightrec.solver.master.columns import Paths, Solution
from flightrec.solver.master.rows import dual_value, valid_duals
from flightrec.solver.support.clock import Stopped
from flightrec.solver.support.sums import dot
from flightrec.solver.support.workers import Workers

_log = logging.getLogger(__name__)


@dataclass
class Tally:
    """What all the relaxations of one search have done."""

    most_iterations: float
    iterations: int = 0
    work: float = 0.0


class CrewRelaxation:
    """`bound` holds for every plan that meets the choices. No array is changed in place, so a copy can go its own way."""

    def __init__(self, day: CrewedDay, workers: Workers, tally: Tally, duals: np.ndarray) -> None:
        """It has only the idle columns. `duals` are those of the aircraft's master."""
        master = day.component.master
        self.day = day
        self.workers = workers
        self.tally = tally
        self.tuning = master.parameters.crew_master
        idle = master.columns(master.subproblems.idle_paths())
        self.routes = InPlay.for_good(Solution.once_each(idle.paths), idle.cost, idle.matrix)
        crews = np.arange(day.crew_count, dtype=np.int32)
        stay = Paths(crews, np.full((len(crews), 1), NO_LEG, np.int32), np.full(len(crews), NONE, np.int32))
        self.paths = InPlay.for_good(Solution.once_each(stay), follow_paths(day.rules, day.roster, crews, stay.steps))
        self.choices = Choices.none(day)
        self.bound = -math.inf
        self.value = math.inf
        self.lagrangian = -math.inf
        self.residual = math.inf
        self.iterations = 0  # under these choices
        self.work = 0.0
        self.penalty = 0.0
        self.unit = master.minute_cost or 10 * master.cost_unit
        self.speed = 1.0
        self._is_cold = True
        self._is_refined = False
        self._aircraft: AircraftPricing | None = None
        delay_cost = day.instance.legs.delay_cost[day.services.table["leg"]]
        is_crewed = day.services.table["rating"] != NONE
        self._lateness_cost = self.tuning.lateness_share * LATENESS_UNIT * delay_cost * is_crewed
        self.ties = Ties.first(day, duals, self.tuning.first_lateness * self._lateness_cost)

    def __str__(self) -> str:
        ties = self.ties
        return (
            f"iteration {self.iterations}, value {self.value:.0f}, Lagrangian {self.lagrangian:.0f}, bound {self.bound:.0f}, "
            f"residual {self.residual:.1f}, speed {self.speed:.2f}, {self.routes.paths.size} routes, {self.paths.paths.size} paths, "
            f"{len(ties.periods.cuts)} periods, {len(ties.seats)} seats, {len(ties.stays)} stays"
        )

    def with_plan(self, routes: Solution, paths: Paths, path_costs: np.ndarray) -> "CrewRelaxation":
        """Starts from these. The paths have a weight of 1."""
        columns = self.day.component.master.columns(routes.paths)
        other = copy.copy(self)
        other.routes = self.routes.with_whole(InPlay.for_good(routes, columns.cost, columns.matrix))
        other.paths = self.paths.with_whole(InPlay.for_good(Solution.once_each(paths), path_costs))
        return other

    def around(self, routes: Solution, paths: Paths, path_costs: np.ndarray, choices: Choices) -> "CrewRelaxation":
        """The aircraft and crews that are not free keep their columns of this plan."""
        near = self.with_plan(routes, paths, path_costs)
        is_free = np.append(choices.free_aircraft, True)[self.day.aircraft_of(near.routes.paths)]
        near.routes = near.routes.take(is_free | (near.routes.weights > 0))
        near.paths = near.paths.take(choices.free_crews[near.paths.paths.convexity] | (near.paths.weights > 0))
        near._is_cold = True
        return near.under(choices)

    def regrets(self, routes: Solution, paths: Paths, path_costs: np.ndarray) -> np.ndarray:
        """The reduced costs of a plan's columns: by aircraft, and then by crew."""
        other = self.with_plan(routes, paths, path_costs)
        other.routes = other.routes.take((other.routes.weights > 0) & (self.day.aircraft_of(other.routes.paths) != NONE))
        other.paths = other.paths.take(other.paths.weights > 0)
        cost, matrix, _ = other.program()
        reduced, _ = multiply(cost, matrix, np.zeros(len(cost)), self.ties.duals.joined())
        aircraft = len(self.choices.free_aircraft)
        member = np.append(self.day.aircraft_of(other.routes.paths), aircraft + other.paths.paths.convexity)
        return np.bincount(member, reduced)

    def under(self, choices: Choices, penalty: float | None = None) -> "CrewRelaxation":
        """Goes on from here, with further choices. Cancelling a flight that must fly costs the penalty."""
        narrowed = copy.copy(self)
        narrowed.penalty = self.penalty if penalty is None else penalty
        narrowed._restrict(choices)
        return narrowed

    def widened(self) -> "CrewRelaxation":
        """Goes on from here, with no choices."""
        wide = self.parked()
        wide.bound = -math.inf
        wide._restrict(Choices.none(self.day))
        return wide

    def parked(self) -> "CrewRelaxation":
        """Without its networks, and so good only for `under`."""
        parked = copy.copy(self)
        parked._aircraft = None
        parked._crews = None
        parked.ties = replace(self.ties, periods=replace(self.ties.periods))
        return parked

    def is_converged(self, tolerance: float, residual: float = 0.3) -> bool:
        gap = abs(self.value - max(self.lagrangian, self.bound))
        return self.iterations > 0 and self._is_refined and self.residual < residual and gap <= tolerance

    def converge(self, most_iterations: int, tolerance: float, cutoff: float, residual: float = 0.3) -> None:
        for _ in range(most_iterations):
            self.iterate()
            if self.bound >= cutoff or self.is_converged(tolerance, residual):
                return

    def approach(self, most_iterations: int, residual: float, cutoff: float) -> None:
        self.converge(most_iterations, self.tuning.gap_a_residual * self.unit * residual, cutoff, residual)

    def cut_closely(self) -> None:
        """Makes a period of each minute in use, so that no path there is more hopeful than the rules."""
        _, flown = self.day.flown(self.routes.paths.take(self.routes.weights > self.tuning.worth_a_cut))
        self.ties = self.ties.cut_at(np.append(flown, np.minimum(flown + 1, len(self.day.services.of_moment) - 1)))

    def _restrict(self, choices: Choices) -> None:
        day = self.day
        self.choices = choices
        self.iterations = 0
        self.work = 0.0
        self.speed = max(self.speed, self.tuning.restart_speed)
        self._aircraft = AircraftPricing(day, choices, self._aircraft)
        self._crews = CrewPricing(day, choices, self._aircraft.is_possible, self.workers)
        self.routes = self.routes.take(choices.admits_routes(day, self.routes.paths))
        self.paths = self.paths.take(choices.admits_paths(day, self.paths.paths))
        rows = day.component.master.rows
        cover = day.component.aircraft.space.cover_row
        shortfall = rows.shortfall.copy()
        shortfall[cover] += self.penalty * choices.must_fly[: len(cover)]
        self._aircraft_rows = rows._replace(shortfall=shortfall)

    def program(self) -> tuple[np.ndarray, Sparse, Rows]:
        day = self.day
        routes = self.routes
        paths = self.paths
        pool = Pool(
            own=routes.matrix,
            aircraft=day.aircraft_of(routes.paths),
            copies=routes.paths.steps,
            moment_of=day.services.moment_of_copy,
            crews=paths.paths.convexity,
            steps=paths.paths.steps,
            first_crew_row=len(self.ties.duals.aircraft),
        )
        links = self.ties.links()
        matrix = linked_matrix(day.roster, links, pool, 60 * (routes.paths.size + paths.paths.size))
        if matrix.first[-1] > len(matrix.row):
            matrix = linked_matrix(day.roster, links, pool, int(matrix.first[-1]))
        return np.append(routes.cost, paths.cost), matrix, self.ties.rows(self._aircraft_rows, self._lateness_cost)

    def iterate(self) -> None:
        tuning = self.tuning
        day = self.day
        clock = self.workers.clock
        clock.check()
        if self.tally.iterations >= self.tally.most_iterations:
            raise Stopped
        self.tally.iterations += 1
        with clock.timing("refine"):
            self._refine()
        self.iterations += 1
        with clock.timing("matrix"):
            cost, matrix, rows = self.program()
        first_crew_row = len(self.ties.duals.aircraft)
        convexity = np.append(self.routes.paths.convexity, first_crew_row + self.paths.paths.convexity).astype(np.int32)
        with clock.timing("duals"):
            duals = valid_duals(rows, self.ties.duals.joined())
            if self._is_cold:
                self._is_cold = False
                least = least_by_row(cost, matrix, convexity, duals)
                duals = duals + np.where(least < np.inf, least, 0)
            weights = np.append(self.routes.weights, self.paths.weights)
            weights, duals = improve_duals(cost, matrix, rows, weights, duals, self._primal_weight(duals), tuning.steps)
            reduced, activity = multiply(cost, matrix, weights, duals)
        self.entries = len(matrix.row)
        self.value = dual_value(rows, duals) + dot(reduced, weights)
        missed = np.maximum(np.maximum(activity - rows.upper, np.where(duals >= rows.shortfall, 0, rows.lower - activity)), 0)
        self.missed = self.ties.duals.like(missed)
        self.residual = float(missed.sum())
        self.error = dot(missed, np.abs(duals))
        self.ties = replace(self.ties, duals=self.ties.duals.like(duals))
        self.routes = self.routes.weighted(weights[: self.routes.paths.size], tuning.in_use)
        self.paths = self.paths.weighted(weights[self.routes.paths.size :], tuning.in_use)
        in_hand = self.ties.duals.like(least_by_row(cost, matrix, convexity, duals) + duals)
        self._price(rows, in_hand)
        self._pace()
        work = tuning.overhead + tuning.steps * len(matrix.row) / 5 + self._aircraft.work + self._crews.last_work
        self.work += work
        self.tally.work += work

    def _pace(self) -> None:
        tuning = self.tuning
        gap = self.value - self.lagrangian
        ratio = tuning.gap_a_residual * self.unit * self.residual / max(gap, 1e-9)
        self.speed *= min(max(ratio**tuning.balancing_power, 1 / tuning.speed_step), tuning.speed_step)
        self.speed = min(max(self.speed, tuning.least_speed), tuning.most_speed)

    def _primal_weight(self, duals: np.ndarray) -> np.ndarray:
        tuning = self.tuning
        own = self.ties.duals
        master = self.day.component.master
        base = ByKind(
            master.scale,
            np.ones(len(own.crews)),
            np.full(len(own.lateness), tuning.lateness_weight),
            np.full(len(own.periods), tuning.period_weight),
            np.full(len(own.seats), tuning.seat_weight),
            np.full(len(own.stays), tuning.stay_weight),
        ).joined()
        return self.speed * (tuning.primal_weight * self.unit * base + tuning.weight_growth * np.minimum(np.abs(duals), 1000 * self.unit))

    def _price(self, rows: Rows, least: ByKind) -> None:
        day = self.day
        tuning = self.tuning
        ties = self.ties
        master = day.component.master
        gap = self.value - self.lagrangian
        crowding_gap = gap if tuning.wide_gap * abs(self.value) < gap < math.inf else 0.0
        in_hand = least.aircraft.copy()
        self._crews._board_for(ties.periods)
        routes, crews = self.workers.both(
            lambda: self._aircraft.price(ties, least.aircraft, self.routes.solution, crowding_gap),
            lambda: self._crews.price(ties, least.crews, tuning.tolerance * self.unit),
        )
        subproblems = master.subproblems
        own = subproblems.convexity
        self.gaps = (dot(in_hand[own] - least.aircraft[own], subproblems.multiplicity),)
        self.lagrangian = (
            dual_value(rows, ties.duals.joined())
            + dot((least.aircraft - ties.duals.aircraft)[own], subproblems.multiplicity)
            + float((least.crews - ties.duals.crews).sum())
        )
        self.bound = max(self.bound, self.lagrangian)
        routes = self.routes.unseen(routes)
        columns = master.columns(routes)
        self.routes = self.routes.renewed(tuning.most_idle_iterations).plus(routes, columns.cost, columns.matrix)
        self.paths = self.paths.renewed(tuning.most_idle_iterations).plus(crews.paths, crews.cost)

    def _refine(self) -> None:
        tuning = self.tuning
        day = self.day
        routes = self.routes.solution
        paths = self.paths.solution
        ties = self.ties
        if self.iterations % tuning.cut_every == 0:
            route, flown = day.flown(routes.paths)
            path, taken, _ = boarded(paths.paths)
            wanted = np.flatnonzero(paths.paths.end != NONE)
            moment = np.concatenate([flown, taken, paths.paths.end[wanted]])
            weight = np.concatenate([routes.weights[route], paths.weights[path], paths.weights[wanted]])
            moments, place = np.unique(moment, return_inverse=True)
            is_wanted = np.bincount(place, weight, len(moments)) > tuning.worth_a_cut
            is_held = np.zeros(len(ties.periods.cuts), bool)
            is_held[ties.periods.of_moment[moments[ties.periods.is_cut(moments)]]] = True
            is_held[ties.periods.first[:-1]] = True
            is_held[ties.periods.of_moment[ties.seats["first"]]] = True
            is_held[np.append(ties.periods.of_moment[ties.seats["stop"] - 1] + 1, 0) % len(is_held)] = True
            is_dropped = ~is_held & (np.abs(ties.duals.periods) < tuning.slight_step * self.unit)
            if is_dropped.any() and self.iterations % (4 * tuning.cut_every) == 3 * tuning.cut_every:
                ties = ties.uncut(is_dropped)
            self._is_refined = bool(ties.periods.is_cut(moments[is_wanted]).all())
            ties = ties.cut_at(moments[is_wanted])
            is_refuted = (paths.paths.end != NONE) & ties.periods.is_cut(np.maximum(paths.paths.end, 0))
            self.paths = self.paths.take(~is_refuted)
            paths = self.paths.solution
        # A new path counts as taken, so that it meets its rows before it gets any weight.
        tried = Solution(paths.paths, np.where(self.paths.is_new, tuning.trial_weight, paths.weights))
        is_due = self.tally.iterations % tuning.drop_every == 0
        self.ties = ties.with_rows(
            broken_seats(ties.periods, routes, tried, tuning.worth_a_row),
            broken_stays(day, routes, tried, tuning.worth_a_row),
            ((ties.duals.seats < 0) | (not is_due), (ties.duals.stays < 0) | (not is_due)),
        )
