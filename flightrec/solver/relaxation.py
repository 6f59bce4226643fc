"""Column generation: the LP relaxation of one scope, and the Lagrangian bound that comes with it."""

import logging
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
_EXACT_EVERY = 7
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
        self.pool = Pool(context.part, scope, start._replace(duals=self.duals))
        self._always_exact = scope.pricing.work < _SMALL_NETWORK
        self._quick = scope.pricing if self._always_exact else scope.pricing.over(context.promising)
        self._rounds = self._last_exact = self._last_simplex = 0
        self._patience, self._pause = _FIRST_PATIENCE, 1
        self._price(self.duals, exact=False)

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
                self._last_simplex, self._pause = self._rounds, min(2 * self._pause + 1, 20)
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

        exact = self._always_exact or self._rounds - self._last_exact >= _EXACT_EVERY
        bound = self._price(pool.duals, exact)
        if not exact and (is_settled(bound) or bound >= context.incumbent.cutoff):
            exact, bound = True, self._price(pool.duals, exact=True)
        _log.debug(
            "round %d: master %.1f, %s %.1f, residual %.2f, pace %.0f, %d routes",
            *(context.rounds, value, "bound" if exact else "quick", bound, residual, pool.pace, len(pool.weights)),
        )
        return exact and is_settled(max(bound, self.bound))

    def _price(self, duals: np.ndarray, exact: bool) -> float:
        """Adds each aircraft's cheapest route. The value returned is a bound only if the pricing was exact."""
        routes, values = (self.scope.pricing if exact else self._quick).cheapest(duals)
        bound = self.scope.sunk + dual_value(self.scope.rows, duals) + (values - duals[routes.aircraft]).sum()
        self.pool.add(routes)
        if exact or self._always_exact:
            self._last_exact = self._rounds
            if bound > self.bound:
                self.bound, self.duals = bound, duals
            if self.context.note(routes) and not self._always_exact:
                self._quick = self.scope.pricing.over(self.context.promising)
        return bound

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
        self._price(duals, exact=True)
        if self.duals is duals:
            self.pool.duals = duals

    def with_fallbacks(self, routes: Routes) -> Routes:
        """Adds the empty routes, which make any master feasible, and the best plan's."""
        spare = join(*filter(None, [self.context.empty_routes, self.context.incumbent.routes]))
        return without_repeats(join(routes, take(spare, self.scope.admits(spare))))
