"""A part's best plan so far, and what a bound must reach to rule out a better one."""

import logging
import math
from collections.abc import Callable

import numpy as np
from flightrec_kernels.arrays import Routes

from flightrec.solver.columns import plan_cost
from flightrec.solver.part import Part
from flightrec.solver.sums import dot

_log = logging.getLogger(__name__)

_CENTS = 100
_NARROW_GAP = 2e-4
_PRECISION = 1e-8  # relative; finer gaps are lost in rounding


class Incumbent:
    def __init__(self, part: Part, width: int, gap: float, on_better: Callable[[], None]) -> None:
        self._part, self._gap, self._on_better = part, gap, on_better
        self.routes: Routes | None = None
        self.cost = math.inf
        segments, fit = part.segments, part.segments.fit[part.segments.fit < np.inf]
        soft = part.rows.shortfall < np.inf
        settings = part.problem.day.settings.costs
        self.grain = _common_divisor(segments.cost, segments.slope, fit, part.rows.shortfall[soft], [settings.position])
        dearest = (segments.cost + segments.slope * np.diff(segments.first_copy)).max(initial=0) + fit.max(initial=0)
        legs = len(part.planes) * width if part.problem.day.ferry_routes else len(part.flights)
        unmet = dot(part.rows.shortfall[soft], part.rows.lower[soft])
        self.ceiling = 1 + unmet + dearest * legs + settings.position * len(part.planes)  # no plan costs this much

    def offer(self, routes: Routes) -> None:
        cost = plan_cost(self._part, routes)
        if cost < self.cost:
            self.routes, self.cost = routes, cost
            _log.debug("a better plan: %.1f", cost)
            self._on_better()

    def tolerance(self, cost: float) -> float:
        """How far below `cost` a bound may stay and still prove it good enough."""
        return self._margin(self._gap, cost)

    def fine_tolerance(self, cost: float) -> float:
        """The same for LPs and heuristics. A wide gap only ends a run sooner: rough duals would make poor plans."""
        return self._margin(min(self._gap, _NARROW_GAP), cost)

    def _margin(self, gap: float, cost: float) -> float:
        return max(0.999 * gap * cost, 0.99 * self.grain, _PRECISION * max(cost, 10))

    @property
    def cutoff(self) -> float:
        return self.ceiling if self.routes is None else self.cost - self.tolerance(self.cost)

    @property
    def worth_finding(self) -> float:
        """The cutoff for heuristics. A plan gets within a wide gap by gains that are each far smaller."""
        return self.ceiling if self.routes is None else self.cost - self.fine_tolerance(self.cost)

    def round_up(self, bound: float) -> float:
        """Every plan costs a multiple of the grain, so a bound is as good as the next such multiple."""
        if not self.grain or not math.isfinite(bound):
            return bound
        return math.ceil((bound - 1e-6 - 1e-9 * abs(bound)) / self.grain) * self.grain


def _common_divisor(*costs: np.ndarray | list[float]) -> float:
    """The largest number of cents that divides every cost, or 0 if some cost is finer than a cent."""
    values = np.concatenate(costs)
    cents = values[np.diff(values, prepend=0) != 0] * _CENTS
    whole = np.round(cents)
    if (np.abs(cents - whole) > 1e-7).any() or (np.abs(whole) > 2**53).any():
        return 0.0
    return float(np.gcd.reduce(whole.astype(np.int64))) / _CENTS
