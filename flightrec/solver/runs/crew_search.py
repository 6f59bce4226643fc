"""The stages from an aircraft plan to a proven plan with crews. Each has a share of the time that is left."""

import logging
import math
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.relaxation import CrewRelaxation, Tally
from flightrec.solver.crews.search.dive import dive
from flightrec.solver.crews.search.incumbent import CrewIncumbent
from flightrec.solver.crews.search.neighbourhoods import Neighbourhoods
from flightrec.solver.crews.search.plans import CrewedPlan, planned_itineraries, settle
from flightrec.solver.crews.search.shares import Shares
from flightrec.solver.crews.search.tree import Tree
from flightrec.solver.formulation.first_plans import announced_rotations, within_running_totals
from flightrec.solver.formulation.plans import announced_legs
from flightrec.solver.master.columns import Solution
from flightrec.solver.master.rows import Label
from flightrec.solver.runs.limits import Limits
from flightrec.solver.support.workers import Workers

_log = logging.getLogger(__name__)


class CrewSearch:
    def __init__(self, day: CrewedDay, workers: Workers, limits: Limits) -> None:
        self.day = day
        self.incumbent = CrewIncumbent(day, limits.gap)
        self.sequential: CrewedPlan | None = None
        self.tally = Tally(limits.iterations)
        self._workers = workers
        self._seed = limits.seed
        self._tuning = day.component.master.parameters.crew_search

    def keep_pairings(self, plan: pa.Table) -> Solution:
        """Offers as much of the aircraft's plan as the crews can fly as planned. Returns the routes of all of it."""
        component = self.day.component
        routes = announced_rotations(component, announced_legs(self.day.instance, plan))
        routes = within_running_totals(component, routes)
        self.incumbent.consider(settle(self.day, routes, planned_itineraries(self.day)))
        return routes

    def run(self, routes: Solution, duals: Mapping[Label, float]) -> None:
        """From the routes and the duals of the aircraft alone."""
        clock = self._workers.clock
        incumbent = self.incumbent
        tuning = self._tuning
        self.sequential = incumbent.best
        if incumbent.is_proven:
            return
        labels = self.day.component.master.book.labels()
        first_duals = np.array([duals.get(label, 0.0) for label in labels])
        start = CrewRelaxation(self.day, self._workers, self.tally, first_duals)
        kept = settle(self.day, routes, planned_itineraries(self.day))
        start = start.with_plan(kept.routes, kept.paths, kept.path_costs).with_plan(routes, kept.paths, kept.path_costs)
        frozen = start.under(self._on_tails(routes))
        with clock.for_share(tuning.sequential_share):
            self._crews_second(frozen)
        self.sequential = incumbent.best
        _log.debug("aircraft first and crews second: %.0f", incumbent.cost)
        if incumbent.is_proven:
            return
        root = frozen.widened()
        if plan := incumbent.best:
            root = root.with_plan(plan.routes, plan.paths, plan.path_costs)
        self._raise_bound(root, tuning.root_share, tuning.root_iterations, tuning.root_gap)
        if not incumbent.is_proven:
            with clock.for_share(tuning.dive_time_share):
                dive(root, incumbent, incumbent.heuristic_cutoff)
        self._raise_bound(root, tuning.second_root_share, tuning.root_iterations, 0)
        self._close_gap(root)

    def _on_tails(self, routes: Solution) -> Choices:
        """Each flight stays on its aircraft, or stays cancelled."""
        day = self.day
        route, moment = day.flown(routes.paths)
        leg = day.services.legs(moment)
        is_flight = leg < day.instance.legs.flights
        choices = Choices.none(day).setting(leg[is_flight], aircraft=day.aircraft_of(routes.paths)[route[is_flight]])
        return choices.cancelling(np.setdiff1d(np.arange(day.instance.legs.flights), leg))

    def _crews_second(self, frozen: CrewRelaxation) -> None:
        """Crews delay or cancel what they must. The aircraft are then chosen again for those crews."""
        incumbent = self.incumbent
        tuning = self._tuning
        clock = self._workers.clock
        with clock.for_share(tuning.frozen_share):
            frozen.converge(tuning.root_iterations, tuning.root_gap * incumbent.bound, incumbent.heuristic_cutoff, tuning.root_residual)
        _log.debug("tails frozen: %s", frozen)
        with clock.for_share(tuning.frozen_dive_share):
            dive(frozen, incumbent, incumbent.heuristic_cutoff)
        if (plan := incumbent.best) and not incumbent.is_proven:
            again = frozen.widened().with_plan(plan.routes, plan.paths, plan.path_costs)
            again = again.around(plan.routes, plan.paths, plan.path_costs, _on_crews(self.day, plan))
            with clock.for_share(tuning.frozen_share):
                again.approach(tuning.neighbourhood_iterations, tuning.dive_residual, incumbent.heuristic_cutoff)
            dive(again, incumbent, incumbent.heuristic_cutoff)

    def _raise_bound(self, root: CrewRelaxation, share: float, iterations: int, gap: float) -> None:
        incumbent = self.incumbent
        with self._workers.clock.for_share(share):
            for _ in range(iterations):
                tolerance = max(gap * incumbent.bound, incumbent.fine_tolerance(incumbent.bound) / 2)
                if incumbent.is_proven or root.is_converged(tolerance, self._tuning.root_residual):
                    break
                root.iterate()
                incumbent.raise_bound(root.bound)
                if root.iterations % 20 == 0:
                    _log.debug("root: %s", root)
        _log.debug("root: %s", root)

    def _close_gap(self, root: CrewRelaxation) -> None:
        """The tree and the neighbourhoods take turns. The longer the latter have failed, the fewer are theirs."""
        incumbent = self.incumbent
        tuning = self._tuning
        tree = Tree(root, incumbent)
        neighbourhoods = Neighbourhoods(root, incumbent, self._seed)
        is_small = len(root.choices.free_aircraft) + self.day.crew_count <= tuning.fewest_members
        credit = 0.0
        while not incumbent.is_proven and not tree.is_over:
            before = self.tally.work
            is_closable = incumbent.gap < tuning.closable_gap
            share = min(tuning.most_tree_share, (1 + neighbourhoods.failures) * tuning.tree_share[is_closable])
            if is_small or not incumbent.best or credit > 0:
                tree.advance()
                incumbent.raise_bound(tree.bound)
                credit -= (1 - share) * (self.tally.work - before)
            else:
                neighbourhoods.advance()
                credit += share * (self.tally.work - before + 1)
        incumbent.raise_bound(tree.bound)


def _on_crews(day: CrewedDay, plan: CrewedPlan) -> Choices:
    from flightrec.solver.crews.search.neighbourhoods import _pinned

    aircraft = len(day.component.aircraft.span)
    return _pinned(day, plan, np.arange(aircraft + day.crew_count) < aircraft)
