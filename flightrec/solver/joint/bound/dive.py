"""From the relaxation's weights to a plan: times and cancellations are decided first, and then the routes."""

import math

import numpy as np
import pyarrow as pa

from flightrec.solver.joint.bound.airline import Airline
from flightrec.solver.joint.bound.relaxation import JointRelaxation
from flightrec.solver.joint.bound.splits import find_splits
from flightrec.solver.master.columns import Solution
from flightrec.solver.parameters import Bounding


class Dive:
    def __init__(self, start: JointRelaxation, tuning: Bounding) -> None:
        self.relaxation = start
        self.is_over = False
        self._tuning = tuning
        self._has_begun = False

    def advance(self) -> None:
        """One round of decisions and iterations."""
        tuning = self._tuning
        if not self._has_begun or self.relaxation.iterations >= tuning.iterations_a_round:
            airline = self._with_deadlines() or self._with_routes()
            if airline is None:
                self.is_over = True
                return
            self.relaxation = self.relaxation.under(airline)
            self._has_begun = True
        while self.relaxation.iterations < tuning.iterations_a_round:
            self.relaxation.iterate()

    def plan(self) -> pa.Table | None:
        """Once it is over. None if the routes break a rule."""
        airline = self.relaxation.airline
        paths, weights = self.relaxation.routes
        routes = Solution.once_each(paths.take(weights > 0.5))
        return airline.plan_of(routes) if airline.master.cost(routes) < math.inf else None

    def _with_deadlines(self) -> Airline | None:
        relaxation = self.relaxation
        tuning = self._tuning
        splits = find_splits(relaxation.airline, relaxation.routes, tuning)
        splits = [split for split in splits if split.deadline not in relaxation.airline.deadlines]
        if not splits:
            return None
        splits.sort(key=lambda split: -(0.5 - split.doubt) * split.minutes)
        chosen = [split.deadline for split in splits[: math.ceil(tuning.dive_share * len(splits))]]
        return relaxation.airline.leaving(chosen, tuning.dive_penalty * abs(relaxation.value))

    def _with_routes(self) -> Airline | None:
        tuning = self._tuning
        airline = self.relaxation.airline
        paths, weights = self.relaxation.routes
        heaviest = np.zeros(paths.convexity.max(initial=0) + 1)
        np.maximum.at(heaviest, paths.convexity, weights)
        is_free = ~np.isin(paths.convexity, airline.fixed.paths.convexity)
        split = np.flatnonzero(is_free & (weights == heaviest[paths.convexity]) & (weights < 1 - tuning.whole))
        if not len(split):
            return None
        chosen = split[np.argsort(-weights[split], kind="stable")[: math.ceil(tuning.route_share * len(split))]]
        chosen = chosen[: max(1, np.count_nonzero(weights[chosen] > tuning.sure))]
        return airline.fixing(Solution.once_each(paths.take(chosen)))
