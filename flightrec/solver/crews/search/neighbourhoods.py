"""Solves again for a few aircraft and crews, where the best plan and the root's relaxation disagree."""

import logging

import numpy as np

from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.dive import Dive
from flightrec.solver.crews.search.incumbent import CrewIncumbent
from flightrec.solver.crews.search.pinning import but_for
from flightrec.solver.crews.search.plans import CrewedPlan
from flightrec.solver.crews.search.shares import Steps

_log = logging.getLogger(__name__)


class Neighbourhoods:
    """A *member* is an aircraft or, numbered after those, a crew."""

    def __init__(self, root: CrewRelaxation, incumbent: CrewIncumbent, random: np.random.Generator) -> None:
        self._root = root
        self._incumbent = incumbent
        self._day = root.day
        self._tuning = root.day.component.master.parameters.crew_search
        self._random = random
        self._size = float(self._tuning.first_members)
        self._tried = np.zeros(len(root.choices.free_aircraft) + root.day.crew_count)
        self.failures = 0  # in a row

    def advance(self) -> None:
        incumbent = self._incumbent
        tuning = self._tuning
        plan = incumbent.best
        if plan is None:
            return
        is_free = self._choose(plan)
        before = plan.cost
        near = self._root.around(plan.whole, but_for(self._day, plan, is_free))
        near.converge(tuning.neighbourhood_iterations, incumbent.heuristic_cutoff, tuning.node_residual)
        is_hopeless = near.bound >= incumbent.heuristic_cutoff
        if not is_hopeless:
            Dive(near, incumbent, self._random, self._day.component.master.parameters.crew_dive).run()
        self.failures = 0 if incumbent.cost < before else self.failures + 1
        self._tried[is_free] += 1
        if incumbent.cost == before:
            self._size *= tuning.member_growth if is_hopeless else 1 / tuning.member_growth
        self._size = min(max(self._size, tuning.first_members), len(is_free))
        _log.debug("neighbourhood of %d: %.0f to %.0f, its LP %.0f", is_free.sum(), before, incumbent.cost, near.value)

    def _choose(self, plan: CrewedPlan) -> np.ndarray:
        """Grows from a member that the duals find dear, to those that share its flights in the plan or in the root."""
        root = self._root.restricted
        members = len(self._tried)
        legs = len(self._day.instance.legs.names)
        in_root = Steps.of(self._day, root.routes.solution, root.paths.solution)
        own = Steps.of_plan(self._day, plan)
        member = np.append(in_root.member, own.member)
        leg = self._day.services.legs(np.append(in_root.moment, own.moment))
        weight = np.append(in_root.weight, own.weight)
        regret = np.maximum(root.regrets(plan.whole), 0)
        disagreement = self._disagreement(own, in_root)
        regret += self._root.unit * np.bincount(member, weight * disagreement[leg], members) + 1e-9 * self._root.unit
        odds = regret / (1 + self._tried)
        is_free = np.zeros(members, bool)
        appeal = self._random.uniform(0.5, 1.5, legs) * (self._tuning.agreed_appeal + disagreement)
        while (count := np.count_nonzero(is_free)) < min(int(self._size), members):
            opened = np.bincount(leg, weight * is_free[member], legs)
            pull = np.bincount(member, weight * (appeal * opened)[leg], members) * ~is_free
            if pull.max() <= 1e-3:
                left = odds * ~is_free
                is_free[self._random.choice(members, p=left / left.sum())] = True
                continue
            chosen = np.argsort(-pull, kind="stable")[: 1 + count // 8]
            is_free[chosen[pull[chosen] > 0]] = True
        return is_free

    def _disagreement(self, own: Steps, in_root: Steps) -> np.ndarray:
        """By leg, from 0 to 1: how little of the root's weight has it as the plan does."""
        day = self._day
        legs = len(day.instance.legs.names)
        moments = len(day.services.of_moment)
        both = [steps.member * np.int64(moments) + steps.moment for steps in (own, in_root)]
        keys, place = np.unique(np.concatenate(both), return_inverse=True)
        differences = np.abs(np.bincount(place, np.append(own.weight, -in_root.weight), len(keys)))
        return np.minimum(np.bincount(day.services.legs(keys % moments), differences, legs) / 2, 1)
