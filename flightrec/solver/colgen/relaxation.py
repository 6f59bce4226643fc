"""Column generation: the LP relaxation of one node, and the Lagrangian bound that comes with it."""

import copy
import logging
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.node_pricing import Lagrangian, NodePricing
from flightrec.solver.colgen.restricted_master import RestrictedMaster, WarmStart
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.colgen.state import SearchState
from flightrec.solver.master.columns import NO_PATHS, Columns, Solution, is_fractional, join
from flightrec.solver.master.rows import valid_duals

_log = logging.getLogger(__name__)


class Vertex(NamedTuple):
    """The master LP's solution; or where the simplex would take too long, the first-order weights."""

    columns: Columns
    weights: np.ndarray
    fractional: int  # how many columns ought to be whole and are not
    value: float
    is_estimate: bool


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
        # `Lagrangian.least` at `duals`; an estimate until there is a bound.
        self.least = self.duals[restrictions.subproblems.convexity]
        self.restricted_master = RestrictedMaster(state.master, restrictions, start._replace(duals=self.duals))

        self.is_loose = False  # it will be split anyway unless it nears the cutoff, so it need not be solved closely

        self._tuning = self.parameters.colgen
        self._began = budget.work
        self._pricing = NodePricing(self._tuning, restrictions, budget, steady=start.is_near)
        self._smoothed_duals = self.duals
        self._iterations = 0
        self._smooths = False
        self._last_simplex = 0
        self._last_gain = 0
        self._best_value = -math.inf  # Lagrangian, exact or not
        self._pause = 1  # iterations from one simplex solve to the next
        self._for_simplex = NO_PATHS  # what it used or called for: first-order steps may drop these as idle
        self.restricted_master.add(self._price(self.duals, lambda *_: False).paths)

    @property
    def value(self) -> float:
        """The LP's, estimated."""
        return self.restricted_master.value + self.restrictions.objective_offset

    def narrowed(self, restrictions: Restrictions, start: WarmStart) -> "Relaxation":
        return Relaxation(self.state, self.budget, restrictions, start)

    def heuristic(self, *, steady: bool = False) -> Restrictions:
        """Its restrictions, priced quickly. `steady` is for a change so small that the duals will not move far."""
        return self.restrictions if self.restrictions.is_heuristic else self.restrictions.heuristic(steady=steady)

    @property
    def is_nearly_proven(self) -> bool:
        """Whether the best plan is so near its bound that branching may close the gap."""
        return self.bound >= (1 - self.parameters.tree.closable_gap) * self.state.incumbent.cost

    def snapshot(self) -> "Relaxation":
        """As it is now, for a heuristic on another thread to start from. `move_to` then gives it that thread's."""
        snapshot = copy.copy(self)
        snapshot.restrictions = self.restrictions.with_own_memory()
        snapshot.restricted_master = copy.copy(self.restricted_master)
        return snapshot

    def move_to(self, state: SearchState, budget: Budget) -> None:
        self.state = state
        self.budget = budget

    @property
    def is_cut_off(self) -> bool:
        incumbent = self.state.incumbent
        return self.bound >= (incumbent.heuristic_cutoff if self.restrictions.is_heuristic else incumbent.cutoff)

    def solve(self, work: float = math.inf, most_simplex_work: float = math.inf) -> Vertex | None:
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
            simplex_work = self.restricted_master.simplex_work
            if converged and simplex_work > min(work, most_simplex_work):
                restricted = self.restricted_master
                return self._vertex(restricted.columns, restricted.weights, self.value, is_estimate=True)
            if simplex_work > work or not (converged or simplex_work <= budget.work - self._began):
                continue  # more iterations are a better use of the work
            for _ in range(self._tuning.simplex_rounds if simplex_work < self._tuning.cheap_simplex else 1):
                budget.work += simplex_work + self._tuning.overhead
                if (vertex := self._simplex()) is not None or self.is_cut_off:
                    return vertex
            self._last_simplex = self._iterations
            self.restricted_master.balances_errors ^= True  # each rule has LPs on which it stalls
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
        tuning = self._tuning
        restricted = self.restricted_master
        budget.count_iteration()
        self._iterations += 1
        steps = restricted.steps_beside(self._pricing.last_work)
        budget.work += tuning.overhead + self.restrictions.subproblems.effort.iteration + steps * restricted.step_work
        with budget.clock.timing("duals"):
            restricted.improve(steps)
        value = self.value

        def wants_exact(heuristic_value: float, is_due: bool) -> bool:
            status = self._status(value, heuristic_value)
            exact_gap = min(value - self.bound, tuning.widest_stale_gap * value)
            is_spent = (
                status.residual < tuning.near_residual and value - heuristic_value < tuning.stale_share * exact_gap
            )
            return is_due or is_spent or status.is_converged or heuristic_value >= self.state.incumbent.cutoff

        far_off = restricted.residual > tuning.hard_residual
        self._smooths |= self._iterations >= (tuning.easy_iterations if far_off else tuning.hard_iterations)
        restricted.is_hard |= self._smooths
        memory = tuning.smoothing if self._smooths and restricted.residual > tuning.smoothed_residual else 0
        self._smoothed_duals = memory * self._smoothed_duals + (1 - memory) * restricted.duals
        lagrangian_value, _, _, paths = self._price(
            valid_duals(self.restrictions.rows, self._smoothed_duals), wants_exact
        )
        restricted.add(paths, only_improving=True)
        if lagrangian_value > self._best_value + tuning.least_gain * abs(lagrangian_value):
            self._best_value = lagrangian_value
            self._last_gain = self._iterations
        status = self._status(value, lagrangian_value)
        restricted.adapt_primal_weight(status.lagrangian_gap, self._tolerance(value), oscillating=status.is_oscillating)
        self._pricing.crowding_gap = status.lagrangian_gap if self._is_crowded(status) else 0.0
        if not self.restrictions.is_heuristic:
            message = "iteration %d: %s, bound %.1f, primal weight %.0f"
            _log.debug(message, budget.iterations, status, self.bound, restricted.primal_weight)
        return status

    def _is_crowded(self, status: IterationStatus) -> bool:
        """Whether varied columns are worth a second pricing. An easy LP is over before they would pay."""
        tuning = self._tuning
        is_worth_it = self.restricted_master.is_hard or status.residual > tuning.diversify_residual
        return is_worth_it and not status.is_within(tuning.diversify_share)

    def _status(self, value: float, lagrangian_value: float) -> IterationStatus:
        tuning = self._tuning
        residual = self.restricted_master.residual
        meets_rows = residual < tuning.converged_residual
        gap = value - (max(lagrangian_value, self.bound) if meets_rows else lagrangian_value)
        is_converged = meets_rows and gap < self._tolerance(value)
        return IterationStatus(value, gap, residual, is_converged, gap > tuning.oscillating_share * abs(value))

    def _tolerance(self, value: float) -> float:
        """How far below the LP's value the bound may stay."""
        incumbent = self.state.incumbent
        fine = incumbent.fine_tolerance(value)
        room = incumbent.cutoff - value
        if self.is_loose and incumbent.plan and room > 0:
            return max(fine, self._tuning.loose_share * min(room, self._tuning.widest_room * value))
        if room < 0 and not self.restrictions.is_heuristic:  # a little more would cut it off
            return min(fine, max(-room, self._tuning.finest_share * fine))
        return fine

    def _price(self, duals: np.ndarray, wants_exact: Callable[[float, bool], bool]) -> Lagrangian:
        priced = self._pricing.price(self.restrictions, self.budget, self.restricted_master, duals, wants_exact)
        if priced.is_exact and priced.value > self.bound:
            self.bound = priced.value
            self.duals = duals
            self.least = priced.least
        return priced

    def _simplex_is_due(self, converged: bool) -> bool:
        waited = self._iterations - self._last_simplex
        stalled = self._iterations - self._last_gain
        if converged:
            return waited >= self._pause
        is_cheap = (
            stalled >= self._tuning.short_patience and self.restricted_master.simplex_work < self._tuning.cheap_simplex
        )
        return min(waited, stalled) >= (self._tuning.short_patience if is_cheap else self._tuning.patience)

    def _vertex(self, columns: Columns, weights: np.ndarray, value: float, *, is_estimate: bool) -> Vertex:
        is_split = is_fractional(weights, self._tuning.noise if is_estimate else self.parameters.tolerances.integrality)
        is_integral = self.restrictions.subproblems.is_integral(columns.paths)
        return Vertex(columns, weights, int(np.count_nonzero(is_integral & is_split)), value, is_estimate)

    def _simplex(self) -> Vertex | None:
        """Lets HiGHS solve the master. Pricing at its duals makes sure of progress where first-order steps stall."""
        restrictions = self.restrictions
        columns = self.state.master.columns(self.with_fallbacks().with_unused(self._for_simplex).paths)
        value, weights, duals = self.state.lp.solve(columns, restrictions.rows)
        value += restrictions.objective_offset
        vertex = self._vertex(columns, weights, value, is_estimate=False)
        _log.debug("simplex: master %.1f, bound %.1f, %d fractional", value, self.bound, vertex.fractional)
        if not vertex.fractional:
            is_integral = restrictions.subproblems.is_integral(columns.paths)
            self.state.incumbent.offer(restrictions.fixed.plus(Solution.nearest(columns.paths, weights, is_integral)))
        if not self.is_cut_off and value - self.bound > self._tolerance(value):
            duals = valid_duals(restrictions.rows, duals)
            in_use = columns.paths.take(weights > self.parameters.tolerances.integrality)
            self.restricted_master.add(in_use)
            priced = self._price(duals, lambda *_: True).paths
            self.restricted_master.add(priced)
            self._for_simplex = join(self._for_simplex, in_use, priced).distinct()
            if self.duals is duals:
                self.restricted_master.duals = duals
        return vertex if not self.is_cut_off and value - self.bound <= self._tolerance(value) else None
