"""Column generation: the LP relaxation of one scope, and the Lagrangian bound that comes with it."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import Routes

from flightrec.solver.columns import Columns, as_columns, join, take, without_repeats
from flightrec.solver.context import Context
from flightrec.solver.pool import Iterate, Pool
from flightrec.solver.rows import dual_value, valid_duals
from flightrec.solver.scope import Scope

_log = logging.getLogger(__name__)

WHOLE = 1e-6  # a weight this close to 0 or 1 is whole
_SMALL_NETWORK = 100_000  # arcs swept; below this every pricing may as well be exact
_EXACT_EVERY = 4.5  # work between exact pricings, in units of what one takes
_PATIENCE = 60  # rounds with no better bound before the simplex gets a turn, settled or not
_SIMPLEX_WORK = 250  # times the square of the number of routes in use
_DENSE_BASIS = 4e5  # that square, beyond which each pivot grows dearer too
_LONG_ROUTES = 6  # flights to an aircraft
_FAVOUR = 2.5  # times the lag for each flight


class Vertex(NamedTuple):
    """The master LP's solution."""

    columns: Columns
    weights: np.ndarray

    @property
    def fractional(self) -> np.ndarray:
        return np.flatnonzero((self.weights > WHOLE) & (self.weights < 1 - WHOLE))


class Standing(NamedTuple):
    """Where a round ended. Duals on their way to another vertex leave a residual of half a flight or more."""

    value: float  # the master's, estimated
    lag: float  # how far below that the Lagrangian value is
    residual: float  # by how many flights and aircraft the weights miss the rows
    tolerance: float

    @property
    def is_settled(self) -> bool:
        return self.residual < 0.3 and self.lag < self.tolerance

    @property
    def is_too_lively(self) -> bool:
        """Noisy duals are the price of moving fast, and worth paying only while they have somewhere to go."""
        return self.lag > (10 * self.tolerance if self.residual < 0.7 else 0.2 * abs(self.value))

    def is_within(self, share: float) -> bool:
        return self.lag < share * abs(self.value)


class Relaxation:
    """`bound` holds for every plan in the scope. It is the Lagrangian bound at `duals`, not an LP's value."""

    def __init__(self, context: Context, scope: Scope, start: Iterate) -> None:
        self.context, self.scope = context, scope
        self.bound, self.duals = -np.inf, valid_duals(scope.rows, start.duals)
        # Each aircraft's least reduced cost at `duals`, before its own dual; an estimate until there is a bound.
        self.least = self.duals[scope.pricing.aircraft]
        self.pool = Pool(context.part, scope, start._replace(duals=self.duals))
        self._always_exact = scope.is_partial or scope.pricing.work < _SMALL_NETWORK
        self._quick = scope.pricing if self._always_exact else scope.pricing.over(context.promising)
        self._rounds = self._last_simplex = self._last_gain = 0
        self._pause, self._exact_due = 1, context.work + _EXACT_EVERY * scope.pricing.work
        context.work += scope.pricing.arcs
        self._price(self.duals, lambda _: False)

    @property
    def is_cut_off(self) -> bool:
        incumbent = self.context.incumbent
        return self.bound >= (incumbent.worth_finding if self.scope.is_partial else incumbent.cutoff)

    def solve(self, work: float = np.inf) -> Vertex | None:
        """The optimal vertex; or None if the bound has reached the cutoff, or it would take more than this `work`."""
        context, stop = self.context, self.context.work + work
        pause_at = None  # in a hurry, most of the turn is kept for a dive
        while not self.is_cut_off and context.work < stop:
            if work < np.inf and (spare := context.spare_seconds()) < np.inf:
                pause_at = 0.7 * spare if pause_at is None else pause_at
                if spare < pause_at:
                    return None
            settled = self._round().is_settled
            waited, stalled = self._rounds - self._last_simplex, self._rounds - self._last_gain
            if self.is_cut_off or not (waited >= self._pause if settled else min(waited, stalled) >= _PATIENCE):
                continue
            if (simplex_work := _simplex_work(self.pool.tangle())) > work:
                if settled:
                    return None
                continue  # more rounds are a better use of the work than a pause
            context.work += simplex_work
            if (vertex := self._simplex()) is not None:
                return vertex
            self._last_simplex, self._pause = self._rounds, min(2 * self._pause + 1, 20) if settled else self._pause
        return None

    def approach(self, most_rounds: int, share: float = 0.0) -> None:
        """First-order rounds only, until they are within that share of the LP's value."""
        for _ in range(most_rounds):
            if self.is_cut_off:
                return
            standing = self._round()
            if standing.is_settled or (standing.residual < 2 and standing.is_within(share)):
                return

    def quick_scope(self) -> Scope:
        return replace(self.scope, pricing=self.scope.pricing.over(self.context.promising), is_partial=True)

    def with_fallbacks(self, routes: Routes) -> Routes:
        """Adds the empty routes, which make any master feasible, and the best plan's."""
        spare = join(*filter(None, [self.context.empty_routes, self.context.incumbent.routes]))
        return without_repeats(join(routes, take(spare, self.scope.admits(spare))))

    def _round(self) -> Standing:
        """Better duals, then better routes. A round that ends settled has priced exactly."""
        context, pool, incumbent = self.context, self.pool, self.context.incumbent
        context.count_round()
        context.work += pool.work + self._quick.work
        self._rounds += 1
        with context.workers.timing("duals"):
            value, residual = pool.improve()
        value += self.scope.sunk

        def standing_at(found: float) -> Standing:
            return Standing(
                value,
                value - max(found, self.bound if residual < 0.3 else found),
                residual,
                incumbent.fine_tolerance(value),
            )

        def wants_exact(hope: float) -> bool:
            return context.work >= self._exact_due or standing_at(hope).is_settled or hope >= incumbent.cutoff

        standing = standing_at(self._price(pool.duals, wants_exact))
        pool.adapt(standing.is_too_lively, far_to_go=residual > 3 or self.scope.is_partial)
        if not standing.is_within(0.01):
            self._spread_out(standing.lag)
        if not self.scope.is_partial:
            _log.debug("round %d: %s, bound %.1f, pace %.0f", context.rounds, standing, self.bound, pool.pace)
        return standing

    def _price(self, duals: np.ndarray, wants_exact: Callable[[float], bool]) -> float:
        """Adds each aircraft's cheapest route. Returns the Lagrangian value, which is a bound only if it is exact."""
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
            self._exact_due = context.work + _EXACT_EVERY * scope.pricing.work
        self.pool.add(routes)
        value = rows_value + values.sum()
        if exact and value > self.bound:
            if value > self.bound + 1e-6 * abs(value):
                self._last_gain = self._rounds
            self.bound, self.duals, self.least = value, duals, values
        return value

    def _spread_out(self, lag: float) -> None:
        """Under poor duals all aircraft want the same long route. Favouring what each flies now keeps them apart."""
        part = self.context.part
        if len(part.flights) >= _LONG_ROUTES * len(part.planes) > 0 and lag > 0:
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
        if not self.is_cut_off and value - self.bound > incumbent.fine_tolerance(value):
            duals = valid_duals(scope.rows, solution.duals)
            self.pool.add(take(columns.routes, vertex.weights > WHOLE))
            self._price(duals, lambda _: True)
            if self.duals is duals:
                self.pool.duals = duals
        return vertex if not self.is_cut_off and value - self.bound <= incumbent.fine_tolerance(value) else None


def _simplex_work(tangle: float) -> float:
    return _SIMPLEX_WORK * tangle * max(1, tangle / _DENSE_BASIS)
