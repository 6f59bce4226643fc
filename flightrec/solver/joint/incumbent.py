"""The best plan for flights and passengers together, and the best bound. Every stage of a run works on these."""

import logging
import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import pyarrow as pa
from flightrec_kernels.travel.arrays import Trips

from flightrec.plan.checker import check_plan
from flightrec.solver.instance.instance import Instance
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.parameters import Parameters
from flightrec.solver.rebooking.rebook import Rebooked, rebook
from flightrec.solver.support.workers import Workers
from flightrec.solver.travel.demand import Travel
from flightrec.solver.travel.rides import Timetable

_log = logging.getLogger(__name__)


class JointPlan(NamedTuple):
    plan: pa.Table
    timetable: Timetable
    flight_cost: float
    passengers: Rebooked

    @property
    def cost(self) -> float:
        return self.flight_cost + self.passengers.cost


class JointIncumbent:
    def __init__(
        self, instance: Instance, travel: Travel, workers: Workers, parameters: Parameters, gap: float
    ) -> None:
        self.instance = instance
        self.travel = travel
        self.workers = workers
        self.parameters = parameters
        self.gap = gap
        self.best: JointPlan | None = None
        self.bound = travel.sunk_cost - planned_operating_cost(instance.day)  # no other cost is negative
        self.on_better: Callable[[], None] = lambda: None

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else math.inf

    @property
    def is_proven(self) -> bool:
        return self.would_prove(self.cost)

    def is_within(self, gap: float) -> bool:
        return self.cost - self.bound < gap * abs(self.cost)

    def would_prove(self, cost: float) -> bool:
        return cost - self.bound <= self.tolerance(cost) < math.inf

    def tolerance(self, cost: float) -> float:
        """How far below `cost` a bound may stay and still prove it good enough."""
        tolerances = self.parameters.tolerances
        return max(tolerances.gap_share * self.gap, tolerances.precision) * abs(cost)

    def raise_bound(self, bound: float) -> None:
        """`bound` holds for every valid plan, and counts the sunk cost and the operating credit."""
        self.bound = max(self.bound, bound)

    def offer(
        self,
        plan: pa.Table,
        *,
        flight_cost: float | None = None,
        start: Trips | None = None,
        deadheads: Mapping[str, int] | None = None,
    ) -> JointPlan:
        """Rebooks a valid plan, for as long as the clock allows, and keeps it if it is the best.

        `start` is a rebooking to begin from, with the rides of `travel.book.timetable(plan)`. `deadheads` counts the
        crews that ride on each flight; with crews, give a `flight_cost` that includes theirs.
        """
        if flight_cost is None:
            flight_cost = check_plan(self.instance.day, plan, self.instance.turns.table).cost
        timetable = self.travel.book.timetable(plan, deadheads)
        narrow = min(1, self.parameters.tolerances.narrow_gap / self.gap) if self.gap else 1
        passengers = rebook(
            self.travel,
            timetable.rides,
            self.workers,
            self.parameters.rebooking,
            tolerance=lambda cost: narrow * self.tolerance(flight_cost + cost) / 2,
            start=start,
        )
        found = JointPlan(plan, timetable, flight_cost, passengers)
        _log.debug(
            "a plan with passengers: %.1f, of which %.1f may be saved", found.cost, passengers.cost - passengers.bound
        )
        if found.cost < self.cost:
            self.best = found
            self.on_better()
        return found
