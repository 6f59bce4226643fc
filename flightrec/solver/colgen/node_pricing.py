"""Which pricing a relaxation gets in each iteration: the quick one, a varied one beside it, or the exact one too."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.restricted_master import RestrictedMaster
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.master.columns import NO_PATHS, Paths, join
from flightrec.solver.master.rows import dual_value
from flightrec.solver.master.subproblem import Priced
from flightrec.solver.parameters import ColumnGeneration
from flightrec.solver.support.sums import dot


class Lagrangian(NamedTuple):
    value: float
    is_exact: bool  # only then is the value a bound
    least: np.ndarray  # by convexity row: no column has a lower reduced cost, before the row's own dual
    paths: Paths  # worth adding


class NodePricing:
    def __init__(self, tuning: ColumnGeneration, restrictions: Restrictions, budget: Budget, *, steady: bool) -> None:
        effort = restrictions.subproblems.effort
        self._is_steady = steady
        self.crowding_gap = 0.0  # the Lagrangian gap, while it is so wide that the cheapest columns crowd each other
        self.last_work = 0.0  # of a quick pricing
        self._tuning = tuning
        self._is_one_way = restrictions.is_heuristic or effort.pricing < tuning.small_pricing
        self._quick = (restrictions if self._is_one_way else restrictions.heuristic(steady=self._is_steady)).subproblems
        self._exact_due = budget.work + tuning.exact_every * effort.pricing
        budget.work += effort.restricting

    @property
    def _between_exact(self) -> float:
        return self._tuning.exact_every_when_steady if self._is_steady else self._tuning.exact_every

    def price(
        self,
        restrictions: Restrictions,
        budget: Budget,
        restricted: RestrictedMaster,
        duals: np.ndarray,
        wants_exact: Callable[[float, bool], bool],
    ) -> Lagrangian:
        """`wants_exact` hears the quick pricing's Lagrangian value, and whether it is time for an exact one."""
        subproblems = restrictions.subproblems
        convexity_value = dot(duals[subproblems.convexity], subproblems.multiplicity)
        rows_value = restrictions.objective_offset + dual_value(restrictions.rows, duals) - convexity_value
        ceilings = restricted.least_in_hand(duals)
        (paths, least, self.last_work), varied = self._price_quickly(restrictions, budget, restricted, duals, ceilings)
        budget.work += self.last_work
        paths = join(paths, varied)
        subproblems.remember(paths)
        value = rows_value + dot(least, subproblems.multiplicity)
        if self._is_one_way or not wants_exact(value, budget.work >= self._exact_due):
            return Lagrangian(value, self._is_one_way, least, paths)

        cheapest, least, work = subproblems.price_below(duals, ceilings)
        subproblems.remember(cheapest)
        value = rows_value + dot(least, subproblems.multiplicity)
        if restricted.residual < self._tuning.steady_residual:
            self._is_steady |= value > (1 - self._tuning.steady_share) * (
                restricted.value + restrictions.objective_offset
            )
        self._quick = restrictions.heuristic(steady=self._is_steady).subproblems
        work += subproblems.effort.restricting
        budget.work += work
        self._exact_due = budget.work + self._between_exact * work
        return Lagrangian(value, True, least, join(cheapest, paths))

    def _price_quickly(
        self,
        restrictions: Restrictions,
        budget: Budget,
        restricted: RestrictedMaster,
        duals: np.ndarray,
        ceilings: np.ndarray,
    ) -> tuple[Priced, Paths]:
        """The cheapest columns, and beside them some more varied ones."""
        polished = restrictions.subproblems.polished

        def cheapest() -> Priced:
            priced = self._quick.price_below(duals, ceilings)
            is_exact = self._is_one_way and not restrictions.is_heuristic
            return priced if is_exact else priced._replace(paths=polished(priced.paths))

        def varied() -> Paths:
            return polished(self._quick.diversified(restricted.duals, restricted.solution, self.crowding_gap))

        if self.crowding_gap <= 0:
            return cheapest(), NO_PATHS
        work = self._quick.effort.pricing
        budget.work += work
        return budget.workers.both(cheapest, varied, alone=work < self._tuning.worth_a_thread)
