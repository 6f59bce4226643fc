"""The stages from an aircraft plan to a proven plan with crews. Each has a share of the time that is left."""

import logging
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from flightrec.solver.crews.arrays.day import CrewedDay
from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.relaxation import CrewRelaxation, Tally
from flightrec.solver.crews.search.dive import Dive
from flightrec.solver.crews.search.incumbent import CrewIncumbent
from flightrec.solver.crews.search.neighbourhoods import Neighbourhoods
from flightrec.solver.crews.search.pinning import on_crews, on_tails
from flightrec.solver.crews.search.plans import CrewedPlan, planned_itineraries, settle
from flightrec.solver.crews.search.tree import Tree
from flightrec.solver.crews.search.windows import solved_roughly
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
        self._random = np.random.default_rng(limits.seed)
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
        first_duals = np.array([duals.get(label, 0.0) for label in self.day.component.master.book.labels()])
        kept = settle(self.day, routes, planned_itineraries(self.day))
        relaxation = CrewRelaxation(self.day, self._workers, self.tally, first_duals)
        relaxation = relaxation.around(kept.whole._replace(routes=routes), on_tails(self.day, routes))
        with clock.for_share(tuning.sequential_share):
            self._crews_second(relaxation)
        self.sequential = incumbent.best
        _log.debug("aircraft first and crews second: %.0f", incumbent.cost)
        if incumbent.is_proven:
            return
        relaxation = relaxation.around((incumbent.best or kept).whole, Choices.none(self.day))
        with clock.for_share(tuning.dive_time_share):
            relaxation = solved_roughly(relaxation, tuning.share_before_a_dive)
            Dive(relaxation, incumbent, self._random).run()
        relaxation.is_rough = False
        with clock.for_share(tuning.root_share):
            self._raise_bound(relaxation, 0)
        self._close_gap(relaxation)

    def _crews_second(self, frozen: CrewRelaxation) -> None:
        """Crews delay or cancel what they must. The aircraft and the times are then chosen again for those crews."""
        incumbent = self.incumbent
        with self._workers.clock.for_share(self._tuning.frozen_share):
            self._solve_and_dive(frozen)
        if (plan := incumbent.best) and not incumbent.is_proven:
            self._solve_and_dive(frozen.around(plan.whole, on_crews(self.day, plan)))

    def _solve_and_dive(self, relaxation: CrewRelaxation) -> None:
        incumbent = self.incumbent
        tuning = self._tuning
        relaxation = solved_roughly(relaxation, tuning.share_before_a_dive)
        _log.debug("under the other's plan: %s", relaxation)
        Dive(relaxation, incumbent, self._random).run()

    def _raise_bound(self, root: CrewRelaxation, gap: float) -> None:
        """Until the root's value is known to within that share, or as closely as is of use."""
        incumbent = self.incumbent
        tuning = self._tuning
        for _ in range(tuning.root_iterations):
            tolerance = max(gap * incumbent.bound, incumbent.fine_tolerance(incumbent.bound) / 2)
            if incumbent.is_proven or root.is_converged(tolerance, tuning.root_residual):
                break
            root.iterate()
            incumbent.raise_bound(root.bound)
            _log.debug("root: %s", root)

    def _close_gap(self, root: CrewRelaxation) -> None:
        """The tree and the neighbourhoods take turns. The longer the latter have failed, the fewer are theirs."""
        incumbent = self.incumbent
        tuning = self._tuning
        tree = Tree(root, incumbent)
        neighbourhoods = Neighbourhoods(root, incumbent, self._seed)
        is_small = len(root.choices.free_aircraft) + self.day.crew_count <= tuning.fewest_members
        credit = -tuning.first_tree_debt * self.tally.work * (incumbent.gap >= tuning.closable_gap)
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
