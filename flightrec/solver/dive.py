"""Finds good plans: fixes the routes that the relaxation likes best, prices again, and so on down."""

import numpy as np
from flightrec_kernels.arrays import Routes

from flightrec.solver.columns import as_columns, join, take
from flightrec.solver.relaxation import Relaxation

_SURE = 0.98
_ROUNDS_A_STEP = 8


def dive(start: Relaxation, share: float) -> None:
    """Each step fixes this `share` of the aircraft that are still split between routes."""
    context, relaxation = start.context, start
    scope = start.scope if start.scope.is_partial else start.quick_scope()
    while not relaxation.is_cut_off:
        chosen = _choose(relaxation, share)
        if len(chosen.aircraft) == len(scope.pricing.aircraft):
            context.incumbent.offer(join(scope.fixed, chosen))
            return
        scope = scope.fixing(chosen)
        relaxation = Relaxation(context, scope, relaxation.pool.iterate)
        relaxation.settle(_ROUNDS_A_STEP)


def _choose(relaxation: Relaxation, share: float) -> Routes:
    """The heaviest of the fractional routes that fit together; or a whole plan, once there is no doubt left."""
    part, pool, rows = relaxation.context.part, relaxation.pool, relaxation.scope.rows
    routes = relaxation.with_fallbacks(pool.routes)
    weights = np.append(pool.weights, np.zeros(len(routes.aircraft) - len(pool.weights)))
    order = np.argsort(-weights, kind="stable")
    split = len(relaxation.scope.pricing.aircraft) - np.count_nonzero(weights >= _SURE)
    wanted = max(1, round(share * split)) if split > 0 else len(order)
    first, row, value = as_columns(part, routes).matrix
    room, chosen = np.where(part.book.mask("constraint"), np.inf, rows.upper), []
    for column in order:
        entries = slice(first[column], first[column + 1])
        if (value[entries] <= room[row[entries]]).all():
            room[row[entries]] -= value[entries]
            if weights[column] < _SURE or split <= 0:
                chosen.append(column)
            if len(chosen) == wanted:
                break
    return take(routes, np.array(chosen, np.int64))
