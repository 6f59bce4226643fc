"""Branch and price: on a cancellation, a flight's time, its aircraft or its crew."""

import heapq
import logging
import math
from itertools import count

import numpy as np

from flightrec.solver.crews.master.choices import Choices
from flightrec.solver.crews.master.relaxation import CrewRelaxation
from flightrec.solver.crews.search.dive import Dive
from flightrec.solver.crews.search.incumbent import CrewIncumbent
from flightrec.solver.crews.search.shares import Shares, rounded

_log = logging.getLogger(__name__)


class Tree:
    """It takes the node of least bound, so that its own `bound` holds for all plans under the root's choices."""

    def __init__(self, root: CrewRelaxation, incumbent: CrewIncumbent, random: np.random.Generator) -> None:
        self._random = random
        self._solved = 0
        self._incumbent = incumbent
        self._tuning = root.day.component.master.parameters.crew_search
        self._order = count(1)
        self._open = [(root.bound, 0, root, root.choices)]
        self._closed_bound = math.inf  # the least of the nodes that are done with

    @property
    def bound(self) -> float:
        return min(self._closed_bound, self._open[0][0] if self._open else math.inf)

    @property
    def is_over(self) -> bool:
        return not self._open or self._open[0][0] >= self._incumbent.cutoff

    def advance(self) -> None:
        """Solves one node, and closes or splits it."""
        _, _, parent, choices = self._open[0]
        node = parent.under(choices, penalty=self._incumbent.big_m)
        children = self._solve(node)
        heapq.heappop(self._open)
        self._solved += 1
        if not children:
            self._closed_bound = min(self._closed_bound, node.bound)
        for child in children:
            heapq.heappush(self._open, (node.bound, -next(self._order), node.parked(), child))
        _log.debug("node: %d open, bound %.1f, %s", len(self._open), self.bound, node)
        if children and self._solved % self._tuning.dive_every == 0:
            Dive(node, self._incumbent, self._random, node.day.component.master.parameters.crew_dive).run()

    def _solve(self, node: CrewRelaxation) -> list[Choices]:
        incumbent = self._incumbent
        tuning = self._tuning
        for _ in range(tuning.node_tries):
            room = tuning.loose_share * (min(incumbent.cutoff, (1 + tuning.widest_room) * abs(node.value)) - node.bound)
            tolerance = max(incumbent.fine_tolerance(node.value) / 2, room if node.iterations == 0 else 0)
            node.converge(tuning.node_iterations, incumbent.cutoff, tuning.node_residual, tolerance)
            if node.bound >= incumbent.cutoff:
                break
            shares = Shares(node)
            is_slow = node.iterations >= tuning.node_iterations
            stakes = _stakes(node, shares, tuning.slight_split if is_slow else tuning.split)
            if np.count_nonzero(stakes.any(axis=0)) <= tuning.few_splits:
                incumbent.consider(rounded(node))
            if node.bound >= incumbent.cutoff:
                break
            if stakes.any() and node.value < incumbent.cutoff:
                return _children(node.choices, shares, *np.unravel_index(stakes.argmax(), stakes.shape))
            node.cut_closely()
        else:
            if stakes.any():
                return _children(node.choices, shares, *np.unravel_index(stakes.argmax(), stakes.shape))
        return []


def _stakes(node: CrewRelaxation, shares: Shares, least_doubt: float) -> np.ndarray:
    """By [kind of split, flight]: about what it would gain, or 0 if the flight is not split in that way."""
    instance = node.day.instance
    flights = slice(instance.legs.flights)
    legs = instance.legs
    token = node.unit / 10
    cancel_doubt = np.where(node.choices.must_fly[flights], 0, shares.cancel_doubt)
    doubts = np.stack([cancel_doubt, shares.minute.doubt, shares.aircraft.doubt, shares.operator.doubt])
    stakes = [
        cancel_doubt * (np.where(legs.cancel_cost < np.inf, legs.cancel_cost, 0)[flights] + token),
        shares.spread * (legs.delay_cost[flights] + token),
        shares.aircraft.doubt * (legs.swap_cost[flights] + token),
        shares.operator.doubt * (instance.day.settings.costs.crew_change + token),
    ]
    doubts[0, legs.cancel_cost[flights] == np.inf] = 0
    return np.where(doubts > least_doubt, stakes, 0)


def _children(choices: Choices, shares: Shares, kind: np.intp, flight: np.intp) -> list[Choices]:
    """Every plan meets one of them."""
    if kind == 0:
        return [choices.cancelling(flight), choices.setting(flight, must_fly=True)]
    if kind == 1:
        minute = math.floor(shares.mean_minute[flight])
        minute = min(max(minute, choices.earliest[flight]), choices.latest[flight] - 1)
        return [choices.setting(flight, earliest=minute + 1), choices.setting(flight, latest=minute)]
    role, lead = ("aircraft", shares.aircraft) if kind == 2 else ("operator", shares.operator)
    return [choices.barring(role, flight, lead.option[flight]), choices.setting(flight, **{role: lead.option[flight]})]
