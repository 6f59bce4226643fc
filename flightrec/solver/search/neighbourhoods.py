"""Improves the best plan by freeing a few convexity rows that the relaxation would use otherwise, and diving on those.

For aircraft, a convexity row is one tail.
"""

import numpy as np

from flightrec.solver.colgen.relaxation import Relaxation
from flightrec.solver.master.columns import Solution
from flightrec.solver.parameters import Neighbourhoods
from flightrec.solver.search.dive import dive


class NeighbourhoodSearch:
    def __init__(self, tuning: Neighbourhoods, seed: int) -> None:
        self._tuning = tuning
        self._random = np.random.default_rng(seed)
        self._size = float(tuning.fewest_free)

    def search(self, root: Relaxation, work: float) -> None:
        tuning = self._tuning
        budget = root.budget
        incumbent = root.state.incumbent
        stop = budget.work + work
        restrictions = root.heuristic()
        subproblems = restrictions.subproblems
        while incumbent.plan and budget.work < stop and budget.spare_seconds() > 0 and not root.is_cut_off:
            plan = incumbent.plan
            cost = incumbent.cost
            is_free = np.isin(plan.paths.convexity, self._choose(root, plan)) | ~subproblems.is_integral(plan.paths)
            solution = plan.take(is_free).with_unused(root.restricted_master.paths)
            start = root.restricted_master.warm_start._replace(solution=solution)
            relaxation = root.narrowed(restrictions.fixing(plan.take(~is_free)), start)
            relaxation.approach(tuning.iterations)
            if relaxation.is_cut_off:
                self._size = min(self._size * tuning.growth, len(subproblems.convexity))
                continue
            dive(relaxation, tuning.dive_share)
            if incumbent.cost == cost:
                self._size = max(self._size / tuning.shrinkage, tuning.fewest_free)

    def _choose(self, root: Relaxation, plan: Solution) -> np.ndarray:
        """Starts where the plan wastes most, and adds the rows that hold what the freed ones would rather have."""
        master = root.state.master
        lower, upper, shortfall = master.rows
        convexity = master.subproblems.convexity
        duals = root.duals
        relaxed = root.restricted_master.solution
        held = master.columns(plan.paths)
        wanted = master.columns(relaxed.paths)
        holder = np.searchsorted(convexity, plan.paths.convexity)
        wanter = np.searchsorted(convexity, relaxed.paths.convexity)
        count = len(convexity)

        used = held.activity(plan.weights, len(duals))
        is_short = used < lower - root.parameters.tolerances.row
        unused_value = np.where(is_short, shortfall - duals, np.where(used < upper, np.maximum(-duals, 0), 0))
        multiplicity = master.subproblems.multiplicity
        waste = np.bincount(holder, plan.weights * held.reduced_costs(duals), count)
        waste = waste + multiplicity * duals[convexity] - multiplicity * root.least
        waste += np.bincount(wanter, relaxed.weights * wanted.sums(unused_value), count)

        is_scarce = used >= upper
        is_free = np.zeros(count, bool)
        pull = np.maximum(waste, 0)
        while is_free.sum() < min(count, int(self._size)):
            # The largest of these keys are a sample in proportion to `pull`.
            keys = np.log(
                pull + self._tuning.least_pull * pull.mean() + 1e-12 * master.cost_unit
            ) + self._random.gumbel(size=count)
            ranked = np.argsort(np.where(is_free, np.inf, -keys), kind="stable")
            is_free[ranked[: 1 + is_free.sum() // self._tuning.spread]] = True
            asked = wanted.activity(relaxed.weights * is_free[wanter], len(duals))
            lacking = np.maximum(0, asked - held.activity(plan.weights * is_free[holder], len(duals)))
            pull = np.bincount(holder, plan.weights * held.sums(lacking * is_scarce / np.maximum(used, 1)), count)
            pull = np.maximum(pull, 0) ** 2
        return convexity[is_free]
