"""Column generation: the LP relaxation of one node, and the Lagrangian bound that comes with it."""

import logging
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.restricted_master import RestrictedMaster, WarmStart
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.colgen.state import SearchState
from flightrec.solver.master.columns import Columns, Paths, Solution, is_fractional, join
from flightrec.solver.master.rows import dual_value, valid_duals
from flightrec.solver.master.subproblems import Subproblems
from flightrec.solver.support.sums import dot

_log = logging.getLogger(__name__)


class Vertex(NamedTuple):
    """The master LP's solution."""

    columns: Columns
    weights: np.ndarray
    fractional: int  # how many columns ought to be whole and are not


class IterationStatus(NamedTuple):
    value: float  # the restricted master's, estimated
    lagrangian_gap: float  # how far below that the Lagrangian value is
    residual: float
    is_converged: bool
    is_oscillating: bool  # noisy duals are the price of moving fast, worth paying only while they have far to go

    def is_within(self, share: float) -> bool:
        return self.lagrangian_gap < share * abs(self.value)


class Relaxation:
    """`bound` holds for every plan that meets the restrictions. It is the Lagrangian bound at `duals`."""

    def __init__(self, state: SearchState, budget: Budget, restrictions: Restrictions, start: WarmStart) -> None:
        self.state = state
        self.budget = budget
        self.restrictions = restrictions
        self.parameters = state.master.parameters
        self.bound = -math.inf
        self.duals = valid_duals(restrictions.rows, start.duals)
        # Each convexity row's least reduced cost at `duals`, before its own dual; an estimate until there is a bound.
        self.least = self.duals[restrictions.subproblems.convexity]
        self.restricted_master = RestrictedMaster(state.master, restrictions, start._replace(duals=self.duals))

        self._tuning = self.parameters.colgen
        effort = restrictions.subproblems.effort
        self._prices_one_way = restrictions.is_heuristic or effort.pricing < self._tuning.small_pricing
        self._quick: Subproblems = (restrictions if self._prices_one_way else restrictions.heuristic()).subproblems
        self._exact_due = budget.work + self._tuning.exact_every * effort.pricing
        self._steady_duals = self.duals
        self._simplex_duals = self.duals
        self._lagrangian_gap = 0.0  # the last, while it calls for more varied columns
        self._iterations = 0
        self._last_simplex = 0
        self._last_gain = 0
        self._pause = 1  # iterations from one simplex solve to the next
        budget.work += effort.restricting
        self._price(self.duals, lambda _: False)

    def narrowed(self, restrictions: Restrictions, start: WarmStart) -> "Relaxation":
        return Relaxation(self.state, self.budget, restrictions, start)

    @property
    def is_cut_off(self) -> bool:
        incumbent = self.state.incumbent
        return self.bound >= (incumbent.heuristic_cutoff if self.restrictions.is_heuristic else incumbent.cutoff)

    def solve(self, work: float = math.inf) -> Vertex | None:
        """The optimal vertex; or None if the bound has reached the cutoff, or it would take more than this `work`."""
        budget = self.budget
        stop = budget.work + work
        seconds_kept = None
        while not self.is_cut_off and budget.work < stop:
            if work < math.inf and (spare := budget.spare_seconds()) < math.inf:
                seconds_kept = self._tuning.kept_for_a_dive * spare if seconds_kept is None else seconds_kept
                if spare < seconds_kept:
                    return None
            converged = self._iterate().is_converged
            if self.is_cut_off or not self._simplex_is_due(converged):
                continue
            if (simplex_work := self._simplex_work()) > work:
                if converged:
                    return None
                continue  # more iterations are a better use of the work than a pause
            budget.work += simplex_work
            if (vertex := self._simplex()) is not None:
                return vertex
            self._last_simplex = self._iterations
            if converged:
                self._pause = min(2 * self._pause + 1, self._tuning.longest_pause)
        return None

    def approach(self, most_iterations: int, share: float = 0.0) -> None:
        """First-order iterations only, until they are within that share of the LP's value."""
        for _ in range(most_iterations):
            if self.is_cut_off:
                return
            status = self._iterate()
            if status.is_converged or (status.residual < self._tuning.near_residual and status.is_within(share)):
                return

    def with_fallbacks(self) -> Solution:
        """The restricted master's solution with the idle columns, which make any LP feasible, and the best plan's."""
        plan = self.state.incumbent.plan
        spare = join(self.state.idle_paths, plan.paths) if plan else self.state.idle_paths
        return self.restricted_master.solution.with_unused(spare.take(self.restrictions.admits(spare)))

    def _iterate(self) -> IterationStatus:
        """Better duals, then better columns. An iteration that ends converged has priced exactly."""
        budget = self.budget
        restricted = self.restricted_master
        budget.count_iteration()
        budget.work += restricted.work + self._quick.effort.pricing
        self._iterations += 1
        with budget.clock.timing("duals"):
            value = restricted.improve() + self.restrictions.objective_offset

        def wants_exact(heuristic_value: float) -> bool:
            return (
                budget.work >= self._exact_due
                or self._status(value, heuristic_value).is_converged
                or heuristic_value >= self.state.incumbent.cutoff
            )

        tuning = self._tuning
        memory = tuning.smoothing if restricted.residual > tuning.smoothed_residual else 0
        self._steady_duals = memory * self._steady_duals + (1 - memory) * restricted.duals
        status = self._status(value, self._price(valid_duals(self.restrictions.rows, self._steady_duals), wants_exact))
        restricted.adapt_primal_weight(status.lagrangian_gap, oscillating=status.is_oscillating)
        self._lagrangian_gap = 0.0 if status.is_within(tuning.diversify_share) else status.lagrangian_gap
        if not self.restrictions.is_heuristic:
            message = "iteration %d: %s, bound %.1f, primal weight %.0f"
            _log.debug(message, budget.iterations, status, self.bound, restricted.primal_weight)
        return status

    def _status(self, value: float, lagrangian_value: float) -> IterationStatus:
        tuning = self._tuning
        residual = self.restricted_master.residual
        tolerance = self.state.incumbent.fine_tolerance(value)
        meets_rows = residual < tuning.converged_residual
        gap = value - (max(lagrangian_value, self.bound) if meets_rows else lagrangian_value)
        if residual < self.parameters.first_order.arrived_residual:
            noise = tuning.oscillating_tolerances * tolerance
        else:
            noise = tuning.oscillating_share * abs(value)
        return IterationStatus(value, gap, residual, meets_rows and gap < tolerance, gap > noise)

    def _price(self, duals: np.ndarray, wants_exact: Callable[[float], bool]) -> float:
        """Adds each convexity row's cheapest column. Returns the Lagrangian value, a bound only if it is exact."""
        restrictions = self.restrictions
        subproblems = restrictions.subproblems
        convexity_value = dot(duals[subproblems.convexity], subproblems.multiplicity)
        rows_value = restrictions.objective_offset + dual_value(restrictions.rows, duals) - convexity_value
        ceilings = self.restricted_master.least_in_hand(duals)
        paths, least = self._quick.price_below(duals, ceilings)
        exact = self._prices_one_way or wants_exact(rows_value + dot(least, subproblems.multiplicity))
        if restrictions.is_heuristic or not exact:
            paths = self._polished(paths)
        if exact and not self._prices_one_way:
            paths, least = subproblems.price_below(duals, ceilings)
            subproblems.remember(paths)
            self._quick = restrictions.heuristic().subproblems
            self.budget.work += subproblems.effort.pricing + subproblems.effort.restricting
            self._exact_due = self.budget.work + self._tuning.exact_every * subproblems.effort.pricing
        self.restricted_master.add(join(paths, *self._varied()), only_improving=duals is not self._simplex_duals)
        value = rows_value + dot(least, subproblems.multiplicity)
        if exact and value > self.bound:
            if value > self.bound + self._tuning.least_gain * abs(value):
                self._last_gain = self._iterations
            self.bound = value
            self.duals = duals
            self.least = least
        return value

    def _varied(self) -> Iterator[Paths]:
        if self._lagrangian_gap <= 0:
            return
        restricted = self.restricted_master
        current = restricted.solution
        for subproblem, places in self._quick.by_member(current.paths):
            paths = subproblem.diversified(restricted.duals, current.take(places), self._lagrangian_gap)
            if paths is not None:
                self.budget.work += subproblem.effort.pricing
                yield self._polished(paths)

    def _polished(self, paths: Paths) -> Paths:
        paths = self.restrictions.subproblems.polished(paths)
        self.restrictions.subproblems.remember(paths)
        return paths

    def _simplex_is_due(self, converged: bool) -> bool:
        waited = self._iterations - self._last_simplex
        stalled = self._iterations - self._last_gain
        return waited >= self._pause if converged else min(waited, stalled) >= self._tuning.patience

    def _simplex_work(self) -> float:
        tuning = self._tuning
        weights = self.restricted_master.weights
        settled_share = np.count_nonzero(weights > tuning.settled_weight) / max(1.0, weights.sum())
        effort = np.count_nonzero(weights > tuning.basic_weight) ** 2 * max(0.0, 1 - settled_share)
        return tuning.simplex_work * effort * max(1, effort / tuning.dense_basis)

    def _simplex(self) -> Vertex | None:
        """Lets HiGHS solve the master. Pricing at its duals makes sure of progress where first-order steps stall."""
        restrictions = self.restrictions
        incumbent = self.state.incumbent
        integrality = self.parameters.tolerances.integrality
        columns = self.state.master.columns(self.with_fallbacks().paths)
        value, weights, duals = self.state.lp.solve(columns, restrictions.rows)
        value += restrictions.objective_offset
        is_integral = restrictions.subproblems.is_integral(columns.paths)
        vertex = Vertex(columns, weights, int(np.count_nonzero(is_integral & is_fractional(weights, integrality))))
        _log.debug("simplex: master %.1f, bound %.1f, %d fractional", value, self.bound, vertex.fractional)
        if not vertex.fractional:
            incumbent.offer(restrictions.fixed.plus(Solution.nearest(columns.paths, weights, is_integral)))
        if not self.is_cut_off and value - self.bound > incumbent.fine_tolerance(value):
            duals = self._simplex_duals = valid_duals(restrictions.rows, duals)
            self.restricted_master.add(columns.paths.take(weights > integrality))
            self._price(duals, lambda _: True)
            if self.duals is duals:
                self.restricted_master.duals = duals
        return vertex if not self.is_cut_off and value - self.bound <= incumbent.fine_tolerance(value) else None
