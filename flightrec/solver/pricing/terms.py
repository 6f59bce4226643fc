"""Branching on what side constraints count: whether a flight is cancelled, late or swapped, and its delay."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flightrec_kernels.arrays import NO_LEG

from flightrec.solver.master.columns import Solution
from flightrec.solver.master.subproblem import Split, Subproblem
from flightrec.solver.master.terms import Terms
from flightrec.solver.network.route_space import RouteSpace
from flightrec.solver.network.segments import minutes_of
from flightrec.solver.pricing.aircraft import AircraftSubproblem
from flightrec.solver.pricing.decisions import TailDecision, TimeDecision, split_on_time


class FlightTerm(NamedTuple):
    row: int
    leg: int
    measure: str
    size: float  # of its coefficient


@dataclass(frozen=True)
class FlightTerms(Terms):
    space: RouteSpace
    terms: list[FlightTerm]

    def row_weights(self, is_tight: np.ndarray) -> np.ndarray:
        """Every measure depends on whether its flight flies."""
        weights = np.zeros(len(is_tight))
        for row, leg, _, size in self.terms:
            weights[self.space.cover_row[np.searchsorted(self.space.layout.flights, leg)]] += size * is_tight[row]
        return weights

    def split(self, subproblem: Subproblem, solution: Solution, is_tight: np.ndarray) -> Split | None:
        if not isinstance(subproblem, AircraftSubproblem):
            return None
        segments = self.space.segments
        routes = subproblem.as_routes(solution.paths)
        route, step = np.nonzero(routes.legs != NO_LEG)
        copy = routes.legs[route, step]
        leg = self.space.layout.tasks.leg[segments.task[segments.of_copy[copy]]]
        minute = minutes_of(segments, copy)
        splits = []
        for term in self.terms:
            if is_tight[term.row] and term.measure != "cancelled" and len(uses := np.flatnonzero(leg == term.leg)) > 1:
                flown = route[uses]
                splits.append(self._split_term(term, routes.aircraft[flown], minute[uses], solution.weights[flown]))
        return max(filter(None, splits), key=lambda split: split.stake, default=None)

    def _split_term(
        self, term: FlightTerm, aircraft: np.ndarray, minute: np.ndarray, weight: np.ndarray
    ) -> Split | None:
        """Given the routes that fly its flight. None if they agree on its measure."""
        layout = self.space.layout
        tasks = layout.by_leg.one(term.leg)
        if term.measure == "delay":
            return split_on_time(tasks, minute, weight / weight.sum(), term.size) if np.ptp(minute) else None
        decisions: list[TimeDecision] | list[TailDecision]
        if term.measure == "late":
            last_on_time = int(layout.instance.legs.scheduled[term.leg]) + layout.instance.day.settings.on_time
            counts = minute > last_on_time
            decisions = [TimeDecision(tasks, last_on_time, at_most) for at_most in (True, False)]
        else:
            owner = int(layout.tasks.owner[tasks[0]])
            counts = aircraft != owner
            decisions = [TailDecision(tasks, owner, alone) for alone in (True, False)]
        doubt = min(weight[counts].sum(), weight[~counts].sum())
        return Split(term.size * doubt, decisions) if doubt else None
