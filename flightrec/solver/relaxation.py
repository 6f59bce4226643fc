"""Column generation: the LP relaxation of one scope, and the Lagrangian bound that comes with it."""

import logging
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Routes

from flightrec.solver.columns import Columns, as_columns, join, take, without_repeats
from flightrec.solver.context import Context
from flightrec.solver.master import LinearSolution
from flightrec.solver.pool import Iterate, Pool
from flightrec.solver.rows import dual_value, valid_duals
from flightrec.solver.scope import Scope

_log = logging.getLogger(__name__)

WHOLE = 1e-6  # a weight this close to 0 or 1 is whole
_SMALL_NETWORK = 100_000  # arcs swept; below this every pricing may as well be exact
_WORK_A_ROUND = 12  # arcs swept in the time that a round spends on one route
_SETTLED_RESIDUAL = 0.3  # in flights and aircraft; duals on their way to another vertex leave at least a half
_FIRST_PATIENCE = 100  # rounds before the simplex gets a turn, settled or not


class Vertex(NamedTuple):
    """The master LP's solution."""

    columns: Columns
    weights: np.ndarray

    @property
    def fractional(self) -> np.ndarray:
        return np.flatnonzero((self.weights > WHOLE) & (self.weights < 1 - WHOLE))


class Relaxation:
    """`bound` holds for every plan in the scope. It is the Lagrangian bound at `duals`, never a restricted LP's value."""

    def __init__(self, context: Context, scope: Scope, start: Iterate) -> None:
        self.context, self.scope = context, scope
        self.bound, self.duals = -np.inf, valid_duals(scope.rows, start.duals)
        self.least = np.empty(0)  # each aircraft's least reduced cost at `duals`
        self.pool = Pool(context.part, scope, start._replace(duals=self.duals))
        self._always_exact = scope.pricing.work < _SMALL_NETWORK
        self._quick = scope.pricing if self._always_exact else scope.pricing.over(context.promising)
        self._rounds = self._last_simplex = 0
        self._work_since_exact, self._exact_work = 0.0, float(scope.pricing.scouting_work)
        self._patience, self._pause = _FIRST_PATIENCE, 1
        self._price(self.duals, lambda _: False)

    @property
    def is_cut_off(self) -> bool:
        return self.bound >= self.context.incumbent.cutoff

    def solve(self, most_rounds: float = np.inf) -> Vertex | None:
        """The optimal vertex; or None if the bound has reached the cutoff, or the rounds have run out."""
        last_round = self._rounds + most_rounds
        while not self.is_cut_off and self._rounds < last_round:
            settled, waited = self.step(), self._rounds - self._last_simplex
            if not self.is_cut_off and waited >= (self._pause if settled else self._patience):
                vertex = self._simplex()
                if vertex is not None:
                    return vertex
                self._last_simplex = self._rounds
                if settled:
                    self._pause = min(2 * self._pause + 1, 20)
        return None

    def step(self) -> bool:
        """One round: better duals, then better routes. Says whether neither has much left to gain."""
        context, pool = self.context, self.pool
        context.count_round()
        self._rounds += 1
        with context.workers.timing("duals"):
            value, residual = pool.improve()
        value += self.scope.sunk
        tolerance = context.incumbent.tolerance(value)

        def is_settled(bound: float) -> bool:
            return residual < _SETTLED_RESIDUAL and value - bound < tolerance

        self._work_since_exact += self._quick.work + _WORK_A_ROUND * pool.size
        due = self._work_since_exact >= self._exact_work
        bound, exact = self._price(pool.duals, lambda hope: due or is_settled(hope) or hope >= context.incumbent.cutoff)
        pool.adapt(bound, value)
        _log.debug(
            "round %d: master %.1f, %s %.1f, residual %.2f, pace %.0f, %d routes",
            *(context.rounds, value, "bound" if exact else "quick", bound, residual, pool.pace, len(pool.weights)),
        )
        return exact and is_settled(max(bound, self.bound))

    def _price(self, duals: np.ndarray, wants_exact: Callable[[float], bool]) -> tuple[float, bool]:
        """Adds each aircraft's cheapest route. Returns the Lagrangian value, and whether it is exact, so a bound."""
        scope, context = self.scope, self.context
        rows_value = scope.sunk + dual_value(scope.rows, duals) - duals[scope.pricing.aircraft].sum()
        routes, values = self._quick.cheapest(duals)
        exact = self._always_exact or wants_exact(rows_value + values.sum())
        if not self._always_exact:
            scope.pricing.tighten(routes, scope.keep)
            context.note(routes)
        if exact and not self._always_exact:
            # Only a route that beats the quick one matters, and few copies can lie on such a route.
            pricing = scope.pricing.over(scope.pricing.scout(duals, values) | context.promising)
            routes, values = pricing.cheapest(duals)
            self._exact_work = scope.pricing.scouting_work + pricing.work
            context.note(routes)
            self._quick = pricing.over(context.promising)
        self.pool.add(routes)
        value = rows_value + values.sum()
        if exact:
            self._work_since_exact = 0
            if value > self.bound:
                self.bound, self.duals, self.least = value, duals, values
        return value, exact

    def _simplex(self) -> Vertex | None:
        """Lets HiGHS solve the master. Pricing at its duals makes sure of progress where first-order steps stall."""
        context, scope, incumbent = self.context, self.scope, self.context.incumbent
        columns = as_columns(context.part, self.with_fallbacks(self.pool.routes))
        solution = context.master.solve(columns, scope.rows)
        vertex, value = Vertex(columns, solution.weights), scope.sunk + solution.value
        _log.debug("simplex: master %.1f, bound %.1f, %d fractional", value, self.bound, len(vertex.fractional))
        if not len(vertex.fractional):
            incumbent.offer(join(scope.fixed, take(columns.routes, vertex.weights > 0.5)))
        if not self._is_optimal(value, vertex):
            self._follow(solution, vertex)
        return vertex if not self.is_cut_off and self._is_optimal(value, vertex) else None

    def _is_optimal(self, value: float, vertex: Vertex) -> bool:
        return self.is_cut_off or value - self.bound <= self.context.incumbent.tolerance(value)

    def _follow(self, solution: LinearSolution, vertex: Vertex) -> None:
        duals, used = valid_duals(self.scope.rows, solution.duals), vertex.weights > WHOLE
        self.pool.add(take(vertex.columns.routes, used))
        self._price(duals, lambda _: True)
        if self.duals is duals:
            self.pool.duals = duals

    def with_fallbacks(self, routes: Routes) -> Routes:
        """Adds the empty routes, which make any master feasible, and the best plan's."""
        spare = join(*filter(None, [self.context.empty_routes, self.context.incumbent.routes]))
        return without_repeats(join(routes, take(spare, self.scope.admits(spare))))
