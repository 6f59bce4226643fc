"""The two integer programs: over the routes at hand, for a plan, and over all that could matter, for a proof."""

import logging

import numpy as np
from flightrec_kernels.arrays import Routes

from flightrec.solver.columns import as_columns, join, take
from flightrec.solver.master import solve_integer
from flightrec.solver.relaxation import Relaxation, Vertex

_log = logging.getLogger(__name__)

_BATCH = 2000
_NODES = 200


def solve_over_pool(relaxation: Relaxation, vertex: Vertex) -> None:
    routes, reduced = vertex.columns.routes, vertex.columns.reduced_costs(relaxation.duals)
    least = np.full(len(relaxation.context.part.planes), np.inf)
    np.minimum.at(least, routes.aircraft, reduced)
    _solve(relaxation, take(routes, reduced - least[routes.aircraft] <= _slack(relaxation)), _NODES)


def solve_by_enumeration(relaxation: Relaxation, most_routes: int, last_resort: bool) -> float:
    """A bound for the scope, from every route that a better plan could hold; minus infinity if they are too many."""
    found, count = [take(relaxation.pool.routes, slice(0))], 0
    with relaxation.context.workers.timing("pricing"):
        for routes in relaxation.scope.pricing.routes_within(relaxation.duals, _slack(relaxation), _BATCH):
            found.append(routes)
            count += len(routes.aircraft)
            if count > most_routes:
                return -np.inf
    return _solve(relaxation, join(*found), None if last_resort else _NODES)


def _slack(relaxation: Relaxation) -> float:
    """A plan costs at least the bound plus the amounts by which its routes' reduced costs exceed their least."""
    return relaxation.context.incumbent.cutoff - relaxation.bound + 1e-6


def _solve(relaxation: Relaxation, routes: Routes, most_nodes: int | None) -> float:
    context, scope, incumbent = relaxation.context, relaxation.scope, relaxation.context.incumbent
    cutoff = incumbent.cutoff
    solution = solve_integer(
        as_columns(context.part, routes),
        scope.rows,
        context.workers,
        cutoff=cutoff - scope.sunk,
        tolerance=incumbent.tolerance(relaxation.bound) / 2,
        most_nodes=most_nodes,
    )
    if solution.chosen is not None:
        incumbent.offer(join(scope.fixed, take(routes, solution.chosen)))
    _log.debug("integer: %d routes, bound %.1f, best %.1f", len(routes.aircraft), solution.bound, incumbent.cost)
    # Exactly the cutoff, where adding back what was taken off might round to just under it.
    return cutoff if solution.bound >= cutoff - scope.sunk else scope.sunk + solution.bound
