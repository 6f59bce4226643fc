"""From the relaxation's weights to a plan: cancellations are decided first, and then the routes."""

import math

import numpy as np
import pyarrow as pa

from flightrec.solver.joint.bound.airline import Airline, Deadline
from flightrec.solver.joint.bound.relaxation import JointRelaxation
from flightrec.solver.master.columns import Solution
from flightrec.solver.parameters import Bounding


class Dive:
    def __init__(self, start: JointRelaxation, tuning: Bounding) -> None:
        self.relaxation = start
        self.is_over = False
        self._tuning = tuning

    def advance(self, share: float) -> None:
        """Decides that share of what is split, and lets the weights react."""
        airline = self._with_cancellations(share) or self._with_routes(share)
        if airline is None:
            self.is_over = True
            return
        self.relaxation = self.relaxation.under(airline)
        for _ in range(self._tuning.iterations_a_round):
            self.relaxation.iterate()

    def plan(self) -> pa.Table | None:
        """Once it is over. None if the routes break a rule."""
        airline = self.relaxation.airline
        paths, weights = self.relaxation.routes
        routes = Solution.once_each(paths.take(weights > 0.5))
        return airline.plan_of(routes) if airline.master.cost(routes) < math.inf else None

    def _with_cancellations(self, share: float) -> Airline | None:
        relaxation = self.relaxation
        tuning = self._tuning
        airline = relaxation.airline
        cancelled = airline.cancelled(relaxation.routes)
        doubt = np.minimum(cancelled, 1 - cancelled)
        doubt[[deadline.flight for deadline in airline.deadlines]] = 0
        split = np.flatnonzero(doubt > tuning.whole)
        if not len(split) or airline.fixed.paths.size:
            return None
        chosen = split[np.argsort(doubt[split], kind="stable")[: math.ceil(share * len(split))]].tolist()
        latest = airline.moments.latest
        deadlines = [Deadline(flight, int(latest[flight]), bool(cancelled[flight] < tuning.sure)) for flight in chosen]
        return airline.leaving(deadlines, tuning.dive_penalty * abs(relaxation.value))

    def _with_routes(self, share: float) -> Airline | None:
        tuning = self._tuning
        airline = self.relaxation.airline
        paths, weights = self.relaxation.routes
        heaviest = np.zeros(paths.convexity.max(initial=0) + 1)
        np.maximum.at(heaviest, paths.convexity, weights)
        is_free = ~np.isin(paths.convexity, airline.fixed.paths.convexity)
        split = np.flatnonzero(is_free & (weights == heaviest[paths.convexity]) & (weights < 1 - tuning.whole))
        if not len(split):
            return None
        chosen = split[np.argsort(-weights[split], kind="stable")[: math.ceil(share * len(split))]]
        chosen = chosen[: max(1, np.count_nonzero(weights[chosen] > tuning.sure))]
        return airline.fixing(Solution.once_each(paths.take(chosen)))
