"""Improves the best plan by freeing a few aircraft that the relaxation would use otherwise, and solving for those."""

import numpy as np
from flightrec_kernels.arrays import Routes

from flightrec.solver.columns import as_columns, join, take, without_repeats
from flightrec.solver.dive import dive
from flightrec.solver.relaxation import Relaxation

_FEWEST_FREE = 12
_ROUNDS = 25
_DIVE_SHARE = 0.15


class Neighbourhoods:
    def __init__(self) -> None:
        self._random = np.random.default_rng(0)
        self._free = float(_FEWEST_FREE)

    def search(self, root: Relaxation, work: float) -> None:
        context, incumbent = root.context, root.context.incumbent
        stop, scope = context.work + work, root.quick_scope()
        while incumbent.routes and context.work < stop and context.spare_seconds() > 0 and not root.is_cut_off:
            plan, cost = incumbent.routes, incumbent.cost
            free = self._choose(root, plan)[plan.aircraft]
            routes = without_repeats(join(take(plan, free), root.pool.routes))
            weights = 1.0 * (np.arange(len(routes.aircraft)) < free.sum())
            start = root.pool.iterate._replace(routes=routes, weights=weights)
            relaxation = Relaxation(context, scope.fixing(take(plan, ~free)), start)
            relaxation.approach(_ROUNDS)
            if relaxation.is_cut_off:  # too few to gain anything
                self._free = min(self._free * 1.1, len(plan.aircraft))
                continue
            dive(relaxation, _DIVE_SHARE)
            if incumbent.cost == cost:  # too many for a dive to get right
                self._free = max(self._free / 1.05, _FEWEST_FREE)

    def _choose(self, root: Relaxation, plan: Routes) -> np.ndarray:
        """Starts where the plan wastes most, and adds the aircraft that hold what the freed ones would rather have."""
        part, pool, duals = root.context.part, root.pool, root.duals
        rows, count = part.rows, len(part.planes)
        held, wanted = as_columns(part, plan), as_columns(part, pool.routes)
        used = held.activity(np.ones(count), len(duals))
        spare = np.where(
            used < rows.lower, rows.shortfall - duals, np.where(used < rows.upper, np.maximum(-duals, 0), 0)
        )
        waste = np.bincount(plan.aircraft, held.reduced_costs(duals), count) + duals[:count] - root.least
        waste += np.bincount(pool.routes.aircraft, pool.weights * wanted.sums(spare), count)
        free, pull, scarce = np.zeros(count, bool), np.maximum(waste, 0), used >= rows.upper
        while free.sum() < min(count, int(self._free)):
            # The largest of these keys are a sample in proportion to `pull`.
            keys = np.log(pull + 1e-3 * pull.mean() + 1e-12) + self._random.gumbel(size=count)
            free[np.argsort(np.where(free, np.inf, -keys), kind="stable")[: 1 + free.sum() // 4]] = True
            asked = wanted.activity(pool.weights * free[pool.routes.aircraft], len(duals))
            lacking = np.maximum(0, asked - held.activity(1.0 * free[plan.aircraft], len(duals)))
            pull = np.bincount(plan.aircraft, held.sums(lacking * scarce / np.maximum(used, 1)), count)
            pull = np.maximum(pull, 0) ** 2
        return free
