"""Column generation: the LP relaxation of one scope, and the Lagrangian bound that comes with it."""

import logging
from collections.abc import Callable
from dataclasses import replace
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
_EXACT_SHARE = 3.5  # work between exact pricings, as a share of what one takes
_SETTLED_RESIDUAL = 0.3  # in flights and aircraft; duals on their way to another vertex leave at least a half
_PATIENCE = 60  # rounds with no better bound before the simplex gets a turn, settled or not
_SIMPLEX_WORK = 100  # times the square of the number of routes in use
_LONG_ROUTES = 7  # flights to an aircraft
_FAR_OFF = 0.01
_FAVOUR = 2.5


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
        self._always_exact = scope.is_partial or scope.pricing.work < _SMALL_NETWORK
        self._quick = scope.pricing if self._always_exact else scope.pricing.over(context.promising)
        self._rounds = self._last_simplex = self._last_gain = 0
        self._pause, self._exact_due = 1, context.work + _EXACT_SHARE * scope.pricing.work
        context.work += scope.pricing.arcs
        self._price(self.duals, lambda _: False)

    @property
    def is_cut_off(self) -> bool:
        return self.bound >= self.context.incumbent.cutoff

    def quick_scope(self) -> Scope:
        return replace(self.scope, pricing=self.scope.pricing.over(self.context.promising), is_partial=True)

    def solve(self, work: float = np.inf) -> Vertex | None:
        """The optimal vertex; or None if the bound has reached the cutoff, or it would take more than this `work`."""
        context, stop = self.context, self.context.work + work
        while not self.is_cut_off and context.work < stop:
            settled = self.step()
            waited, stalled = self._rounds - self._last_simplex, self._rounds - self._last_gain
            if self.is_cut_off or not (waited >= self._pause if settled else min(waited, stalled) >= _PATIENCE):
                continue
            simplex_work = _SIMPLEX_WORK * np.count_nonzero(self.pool.weights > 0.01) ** 2 * self._is_tangled()
            if simplex_work > work:
                return None
            context.work += simplex_work
            if (vertex := self._simplex()) is not None:
                return vertex
            self._last_simplex, self._pause = self._rounds, min(2 * self._pause + 1, 20) if settled else self._pause
        return None

    def _is_tangled(self) -> float:
        return 1 - np.count_nonzero(self.pool.weights > 0.9) / max(1, len(self.scope.pricing.aircraft))

    def settle(self, most_rounds: int) -> None:
        """First-order rounds only."""
        for _ in range(most_rounds):
            if self.is_cut_off or self.step():
                return

    def step(self) -> bool:
        """One round: better duals, then better routes. Says whether neither has much left to gain."""
        context, pool = self.context, self.pool
        context.count_round()
        context.work += pool.work + self._quick.work
        self._rounds += 1
        with context.workers.timing("duals"):
            value, residual = pool.improve()
        value += self.scope.sunk
        tolerance = context.incumbent.tolerance(value)

        def is_settled(bound: float) -> bool:
            return residual < _SETTLED_RESIDUAL and value - bound < tolerance

        due = context.work >= self._exact_due
        bound, exact = self._price(pool.duals, lambda hope: due or is_settled(hope) or hope >= context.incumbent.cutoff)
        pool.adapt(bound, value)
        if value - bound > _FAR_OFF * abs(value):
            self._spread_out(value - bound)
        _log.log(
            5 if self.scope.is_partial else logging.DEBUG,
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
        if scope.is_partial or not self._always_exact:
            self._tighten(routes)
        if exact and not self._always_exact:
            routes, values = scope.pricing.cheapest(duals)
            context.note(routes)
            self._quick = scope.pricing.over(context.promising)
            context.work += scope.pricing.work + scope.pricing.arcs
            self._exact_due = context.work + _EXACT_SHARE * scope.pricing.work
        self.pool.add(routes)
        value = rows_value + values.sum()
        if exact and value > self.bound:
            if value > self.bound + 1e-6 * abs(value):
                self._last_gain = self._rounds
            self.bound, self.duals, self.least = value, duals, values
        return value, exact

    def _spread_out(self, lag: float) -> None:
        """Under poor duals a fleet's aircraft all want one long route. Favouring what each flies now keeps them apart."""
        part = self.context.part
        if len(part.flights) >= _LONG_ROUTES * len(part.planes):
            flights = len(part.flights) * len(self._quick.aircraft) / len(part.planes)
            routes = self._quick.cheapest_favouring(self.pool.duals, self.pool.holders(), _FAVOUR * lag / flights)
            self.context.work += self._quick.work
            self._tighten(routes)
            self.pool.add(routes)

    def _tighten(self, routes: Routes) -> None:
        self.scope.pricing.tighten(routes, self.scope.keep)
        self.context.note(routes)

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
