"""Finds good plans: fixes the routes that the relaxation likes best, prices again, and so on down."""

import time

import numpy as np
from flightrec_kernels.arrays import NO_LEG, Routes

from flightrec.solver.columns import as_columns, join, take
from flightrec.solver.legs import NONE
from flightrec.solver.relaxation import Relaxation
from flightrec.solver.scope import Scope

_SURE = 0.98  # a route's weight
_SETTLED = 0.9  # a segment's
_HALVINGS = 6  # steps times their share, for a whole dive
_ROUGHLY = 0.003
_ROUNDS_A_STEP = 20


def dive(start: Relaxation, share: float, work: float = np.inf) -> None:
    """Each step settles this `share` of what is still split: first flights' types and slots, then aircraft's routes.

    The steps grow bolder where that is needed to finish within `work`, or within the part's turn.
    """
    context, relaxation = start.context, start
    scope = start.scope if start.scope.is_partial else start.quick_scope()
    decided, stop, affordable = np.zeros(len(context.part.flights), bool), context.work + work, np.inf
    while not relaxation.is_cut_off:
        rounds = int(np.clip(affordable / 60, 3, _ROUNDS_A_STEP))
        step = min(1.0, max(share, _HALVINGS * rounds / affordable))
        narrower = _settle_flights(relaxation, scope, decided, step) if step < 1 else None
        if narrower is None:
            chosen = _choose(relaxation, step)
            if len(chosen.aircraft) == len(scope.pricing.aircraft):
                context.incumbent.offer(join(scope.fixed, chosen))
                return
            narrower = scope.fixing(chosen)
        began, spent, done = time.perf_counter(), context.work, context.rounds
        scope = narrower
        relaxation = Relaxation(context, scope, relaxation.pool.iterate)
        relaxation.approach(rounds, _ROUGHLY)
        steps_left = min(
            (stop - context.work) / (1 + context.work - spent),
            0.8 * context.spare_seconds() / (time.perf_counter() - began),
        )
        affordable = max(1.0, steps_left * max(1, context.rounds - done))


def _settle_flights(relaxation: Relaxation, scope: Scope, decided: np.ndarray, share: float) -> Scope | None:
    """Holds some split flights to their heaviest segment, or cancels them. None once no flight is split.

    Like aircraft can trade routes at no cost, so a route's weight says little until these choices are made.
    """
    part, pool, segments = relaxation.context.part, relaxation.pool, relaxation.context.part.segments
    route, step = np.nonzero(pool.routes.legs != NO_LEG)
    weight = np.bincount(segments.of_copy[pool.routes.legs[route, step]], pool.weights[route], len(segments.task))
    leg = part.tasks.leg[segments.task]
    used = np.flatnonzero((weight > 0) & (leg != NONE) & (leg < part.problem.legs.flights))
    used = used[np.argsort(weight[used], kind="stable")]
    flight, row = np.searchsorted(part.flights, leg[used]), np.array(part.book.spans["flight"], int)
    heaviest = np.zeros(len(part.flights), np.int64)
    heaviest[flight] = used
    flown = np.bincount(flight, weight[used], len(part.flights))
    cancelled = np.where(scope.rows.shortfall[row] < np.inf, 1 - flown, 0)
    lead = np.where(flown > 0, np.maximum(weight[heaviest], cancelled), 1) if len(used) else np.ones(len(flown))
    split = np.flatnonzero((lead < _SETTLED) & ~decided)
    if not len(split):
        return None
    chosen = split[np.argsort(-lead[split], kind="stable")[: max(1, round(share * len(split)))]]
    decided[chosen] = True
    fly = chosen[weight[heaviest[chosen]] >= cancelled[chosen]]
    keep = ~np.isin(leg, part.flights[chosen])
    keep[heaviest[fly]] = True
    return scope.only(np.repeat(keep, np.diff(segments.first_copy)))


def _choose(relaxation: Relaxation, share: float) -> Routes:
    """The heaviest of the fractional routes that fit together; or a whole plan, once there is no doubt left."""
    part, pool, rows = relaxation.context.part, relaxation.pool, relaxation.scope.rows
    routes = relaxation.with_fallbacks(pool.routes)
    weights = np.append(pool.weights, np.zeros(len(routes.aircraft) - len(pool.weights)))
    order = np.argsort(-weights, kind="stable")
    split = len(relaxation.scope.pricing.aircraft) - np.count_nonzero(weights >= _SURE)
    wanted = max(1, round(share * split)) if split > 0 and share < 1 else len(order)
    first, row, value = as_columns(part, routes).matrix
    room, chosen = np.where(part.book.mask("constraint"), np.inf, rows.upper), list[int]()
    for column in order:
        if share == 1 and chosen and weights[column] == 0:
            break  # pricing can find the others something better than a fallback
        entries = slice(first[column], first[column + 1])
        if (value[entries] <= room[row[entries]]).all():
            room[row[entries]] -= value[entries]
            if weights[column] < _SURE or wanted == len(order):
                chosen.append(column)
            if len(chosen) == wanted:
                break
    return take(routes, np.array(chosen, np.int64))
