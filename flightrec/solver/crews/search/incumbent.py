"""The best plan for aircraft and crews so far, and the best bound."""

import logging
import math

import numpy as np

from flightrec.solver.colgen.incumbent import Incumbent
from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.search.merging import merged
from flightrec.solver.crews.search.plans import CrewedPlan
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.support.divisors import common_divisor

_log = logging.getLogger(__name__)


class CrewIncumbent(Incumbent):
    """Its `cost` and `bound` count the crews, and not the credit for the schedule's own flying."""

    def __init__(self, day: CrewedDay, gap: float) -> None:
        self._day = day
        self.credit = planned_operating_cost(day.instance.day)
        super().__init__(day.component.master, gap)
        costs = day.instance.day.settings.costs
        terms = np.array([costs.crew_change, costs.deadhead, costs.reserve, costs.crew_position], float)
        self.big_m += day.crew_count * day.width * float(terms.sum())
        self.granularity = self.granularity and common_divisor(np.append(terms, self.granularity))
        self.best: CrewedPlan | None = None
        self.bound = 0.0

    def consider(self, plan: CrewedPlan) -> None:
        if plan.cost < self.cost:
            self.best = plan
            self.plan = plan.routes
            self.cost = plan.cost
            _log.debug("a better plan with crews: %.1f", plan.cost)
            self.on_better()

    def merge(self, plan: CrewedPlan) -> None:
        """Considers it whole, and then the best parts of it and of the best plan."""
        best = self.best
        self.consider(plan)
        if best and plan.cost < math.inf:
            self.consider(merged(self._day, *sorted((best, plan), key=lambda each: each.cost)))

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, self.round_up(min(bound, self.cost)))

    def tolerance(self, cost: float) -> float:
        return super().tolerance(abs(cost - self.credit))

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.cutoff

    @property
    def gap(self) -> float:
        return (self.cost - self.bound) / self.cost if 0 < self.cost < math.inf else float(self.cost > 0)
