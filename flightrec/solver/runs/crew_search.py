"""The stages from an aircraft plan to a proven plan with crews. Each has a share of the time that is left."""

import logging
import time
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
from flightrec.solver.parameters import CrewDive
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
        self._random = np.random.default_rng(limits.seed)
        self._tuning = day.component.master.parameters.crew_search
        self._diving = day.component.master.parameters.crew_dive
        self._is_large = day.crew_count * len(day.services.of_moment) > self._tuning.large_day

    def keep_pairings(self, plan: pa.Table) -> tuple[Solution, CrewedPlan]:
        """Offers as much of the aircraft's plan as the crews can fly as planned. Returns all its routes, and that."""
        component = self.day.component
        routes = announced_rotations(component, announced_legs(self.day.instance, plan))
        routes = within_running_totals(component, routes)
        kept = settle(self.day, routes, planned_itineraries(self.day))
        self.incumbent.consider(kept)
        return routes, kept

    def run(self, routes: Solution, kept: CrewedPlan, duals: Mapping[Label, float]) -> None:
        """From what `keep_pairings` returned, and the duals of the aircraft alone."""
        clock = self._workers.clock
        incumbent = self.incumbent
        tuning = self._tuning
        self.sequential = incumbent.best
        if incumbent.is_proven:
            return
        began = time.perf_counter()
        first_duals = np.array([duals.get(label, 0.0) for label in self.day.component.master.book.labels()])
        cold = CrewRelaxation(self.day, self._workers, self.tally, first_duals)
        last = cold.around(kept.whole._replace(routes=routes), on_tails(self.day, routes))
        with clock.for_share(tuning.sequential_share):
            last = self._crews_second(last)
        self.sequential = incumbent.best
        _log.debug("aircraft first and crews second: %.0f", incumbent.cost)
        if incumbent.is_proven:
            return
        last = cold if self._is_large else last  # a rough solution's rows and duals are only a burden
        root = last.around((incumbent.best or kept).whole, Choices.none(self.day)).slowed()
        self._close_gap(self._together(root, sequential_seconds=time.perf_counter() - began))

    def _crews_second(self, frozen: CrewRelaxation) -> CrewRelaxation:
        """Crews delay or cancel what they must. The aircraft and the times are then chosen again for those crews."""
        incumbent = self.incumbent
        diving = self._tuning.hasty_dive if self._is_large else self._diving
        frozen = self._solve_and_dive(frozen, self._tuning.frozen_share, diving)
        if (plan := incumbent.best) and not incumbent.is_proven:
            self._solve_and_dive(frozen.around(plan.whole, on_crews(self.day, plan)).slowed(), 1, diving)
        return frozen

    def _together(self, root: CrewRelaxation, sequential_seconds: float) -> CrewRelaxation:
        """The bound, and a dive from it. A large day's bound takes minutes, so that dives first, if it has time."""
        clock = self._workers.clock
        tuning = self._tuning
        dive_seconds = tuning.dive_to_sequential * sequential_seconds if self._is_large else 0
        if self._is_large:
            root = solved_roughly(root, tuning.share_before_a_dive, self._diving)
            if dive_seconds < tuning.dive_share * clock.remaining():
                self._dive(root)
            root = root.exactly()
        for gap, share in tuning.root_stages:
            with clock.for_share(share):
                self._raise_bound(root, gap)
        if not self.incumbent.is_proven and dive_seconds < tuning.second_dive_share * clock.remaining():
            self._dive(root)
        with clock.for_share(tuning.last_root_share):
            self._raise_bound(root, 0)
        return root

    def _dive(self, root: CrewRelaxation) -> None:
        with self._workers.clock.for_share(self._tuning.dive_share):
            Dive(root, self.incumbent, self._random, self._diving).run()

    def _solve_and_dive(self, relaxation: CrewRelaxation, share: float, diving: CrewDive) -> CrewRelaxation:
        """Returns the solution that the dive began from."""
        clock = self._workers.clock
        incumbent = self.incumbent
        tuning = self._tuning
        with clock.for_share(share):
            if self._is_large:
                relaxation = solved_roughly(relaxation, tuning.share_before_a_dive, diving)
            else:
                tolerance = tuning.diving_gap * incumbent.bound
                with clock.for_share(tuning.share_before_a_dive):
                    relaxation.converge(
                        tuning.root_iterations, incumbent.heuristic_cutoff, tuning.root_residual, tolerance
                    )
            Dive(relaxation, incumbent, self._random, diving).run()
        return relaxation

    def _raise_bound(self, root: CrewRelaxation, gap: float) -> None:
        """Until the root's value is known to within that share, or as closely as is of use."""
        incumbent = self.incumbent
        tuning = self._tuning
        residual = max(gap * self.day.instance.legs.flights, tuning.root_residual)
        for _ in range(tuning.root_iterations):
            is_near = root.value - root.bound < gap * root.value and root.residual < residual
            tolerance = incumbent.fine_tolerance(incumbent.bound) / 2
            if incumbent.is_proven or is_near or root.is_converged(tolerance, tuning.root_residual):
                break
            root.iterate()
            incumbent.raise_bound(root.bound)
            _log.debug("root: %s", root)

    def _close_gap(self, root: CrewRelaxation) -> None:
        """The tree and the neighbourhoods take turns. The longer the latter have failed, the fewer are theirs."""
        incumbent = self.incumbent
        tuning = self._tuning
        tree = Tree(root, incumbent, self._random)
        neighbourhoods = Neighbourhoods(root, incumbent, self._random)
        is_small = len(root.choices.free_aircraft) + self.day.crew_count <= tuning.fewest_members
        credit = 0.0 if incumbent.gap < tuning.closable_gap else -tuning.node_iterations * root.last_work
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
