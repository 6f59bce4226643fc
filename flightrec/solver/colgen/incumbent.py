"""The best plan so far, and what a bound must reach to rule out a better one."""

import copy
import logging
import math
from collections.abc import Callable

import numpy as np

from flightrec.solver.master.columns import Solution
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.support.divisors import common_divisor
from flightrec.solver.support.sums import dot

_log = logging.getLogger(__name__)


class Incumbent:
    def __init__(self, master: MasterProblem, gap: float) -> None:
        self.plan: Solution | None = None
        self.cost = math.inf
        self.on_better: Callable[[], None] = lambda: None
        self._master = master
        self._gap = gap
        self._tolerances = master.parameters.tolerances

        rows = master.rows
        soft = rows.shortfall < np.inf
        ranges = [subproblem.cost_range() for subproblem in master.subproblems]
        most = dot(rows.shortfall[soft], rows.lower[soft]) + sum(each.most for each in ranges)
        self.big_m = most + master.cost_unit  # no plan's cost
        # One continuous column or shortfall lets a plan cost anything in between.
        is_integral = all(each.is_integral for each in master.subproblems) and master.is_integral[soft].all()
        terms = np.concatenate([rows.shortfall[soft], *(term for each in ranges for term in each.terms)])
        self.granularity = common_divisor(terms[np.diff(terms, prepend=0) != 0]) if is_integral else 0.0

    def offer(self, plan: Solution) -> None:
        cost = self._master.cost(plan)
        if cost < self.cost:
            self.plan = plan
            self.cost = cost
            _log.debug("a better plan: %.1f", cost)
            self.on_better()

    def fork(self) -> "Incumbent":
        """A copy for another thread. Nobody hears of its plans until they are offered to this one."""
        fork = copy.copy(self)
        fork.on_better = lambda: None
        return fork

    def tolerance(self, cost: float) -> float:
        """How far below `cost` a bound may stay and still prove it good enough."""
        return self._margin(self._gap, cost)

    def fine_tolerance(self, cost: float) -> float:
        """The same for LPs and heuristics. A wide gap only ends a run sooner."""
        return self._margin(min(self._gap, self._tolerances.narrow_gap), cost)

    def _margin(self, gap: float, cost: float) -> float:
        return max(
            self._tolerances.gap_share * gap * cost,
            self._tolerances.granularity_share * self.granularity,
            self._tolerances.precision * max(cost, 10 * self._master.cost_unit),
        )

    @property
    def cutoff(self) -> float:
        return self.big_m if self.plan is None else self.cost - self.tolerance(self.cost)

    @property
    def heuristic_cutoff(self) -> float:
        """A plan gets within a wide gap by gains that are each far smaller."""
        return self.big_m if self.plan is None else self.cost - self.fine_tolerance(self.cost)

    def round_up(self, bound: float) -> float:
        """Every plan costs a multiple of the granularity, so a bound is as good as the next such multiple."""
        if not self.granularity or not math.isfinite(bound):
            return bound
        rounding = 1e-6 * self._master.cost_unit + 1e-9 * abs(bound)
        rounded = math.ceil((bound - rounding) / self.granularity) * self.granularity
        # The plan's cost is such a multiple too, but it was summed and so rounds another way.
        return self.cost if abs(rounded - self.cost) < self.granularity / 2 else rounded
