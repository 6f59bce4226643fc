"""Solves the relaxation, and then branches on it to raise the bound while dives look for plans beside that."""

import logging
import math
from dataclasses import replace
from functools import partial

from flightrec.solver.formulation.components import Formulation
from flightrec.solver.instance.operating import planned_operating_cost
from flightrec.solver.joint.bound.airline import Airline
from flightrec.solver.joint.bound.dive import Dive
from flightrec.solver.joint.bound.moments import Moments
from flightrec.solver.joint.bound.relaxation import JointRelaxation
from flightrec.solver.joint.bound.splits import find_splits
from flightrec.solver.joint.incumbent import JointIncumbent, JointPlan

_log = logging.getLogger(__name__)


class BoundSearch:
    """`run` may be stopped at any point. A round's work is the same on any number of threads."""

    def __init__(self, incumbent: JointIncumbent, start: JointPlan) -> None:
        self._tuning = incumbent.parameters.bounding
        self._credit = planned_operating_cost(incumbent.instance.day)
        instance = replace(incumbent.instance, check_clock=incumbent.workers.clock.check)
        component = Formulation(instance, incumbent.parameters).build(instance.types, incumbent.workers)
        book = incumbent.travel.book
        airline = Airline(component, Moments(component.aircraft.space, book.unflown), book)
        self._nodes = [JointRelaxation(incumbent, start, airline)]  # every plan is in one of them, or was ruled out
        self._ruled_out = math.inf  # the least bound of those
        self._has_dived = False
        self._dive: Dive | None = None
        self._bounds: list[float] = []  # after each round
        self._is_spent = False

    def run(self, incumbent: JointIncumbent, most_iterations: float) -> None:
        """With no limit on iterations, the clock says when to dive and when to leave the tree."""
        clock = incumbent.workers.clock
        seconds = clock.remaining()
        is_timed = most_iterations == math.inf and 0 < seconds < math.inf
        iterations = 0
        while iterations < most_iterations and not self._is_spent and not incumbent.is_proven:
            time_used = 1 - clock.remaining() / seconds if is_timed else 0
            if self._has_dived:
                self._round(incumbent, time_used)
                iterations += self._tuning.iterations_a_round
            else:
                self._iterate_root(incumbent, time_used)
                iterations += 1
            incumbent.raise_bound(self._bound - self._credit)
            _log.debug("a bound with passengers: %.1f, from %d nodes", incumbent.bound, len(self._nodes))

    @property
    def _bound(self) -> float:
        return min([self._ruled_out, *(node.bound for node in self._nodes)])

    def _has_stalled(self, incumbent: JointIncumbent) -> bool:
        tuning = self._tuning
        if not self._nodes or self._is_settled(self._nodes[0], incumbent):  # and cannot be split
            return True
        gap = incumbent.cost + self._credit - self._bound
        recent = self._bounds[-tuning.patience :]
        return len(recent) == tuning.patience and self._bound - recent[0] < tuning.least_gain * gap

    def _iterate_root(self, incumbent: JointIncumbent, time_used: float) -> None:
        """A root that has not settled when the dive begins goes on beside it."""
        tuning = self._tuning
        (root,) = self._nodes
        root.iterate()
        is_near = root.error < tuning.dive_error * root.value and time_used > tuning.dive_from
        can_finish = root.iterations * (1 - time_used) >= tuning.dive_iterations * time_used
        if can_finish and (is_near or self._is_settled(root, incumbent)):
            self._dive = Dive(root, tuning)
            self._has_dived = True
        elif time_used > tuning.bound_until:
            self._is_spent = True

    def _is_settled(self, node: JointRelaxation, incumbent: JointIncumbent) -> bool:
        tuning = self._tuning
        gap = incumbent.cost + self._credit - node.bound
        most = tuning.node_iterations if node.airline.deadlines else tuning.root_iterations
        return node.iterations >= most or node.error < min(tuning.settled * gap, tuning.widest_error * node.bound)

    def _round(self, incumbent: JointIncumbent, time_used: float) -> None:
        """Two jobs side by side: the weakest nodes, or one of them and the dive."""
        cutoff = incumbent.cost - incumbent.tolerance(incumbent.cost) + self._credit
        self._ruled_out = min([self._ruled_out, *(node.bound for node in self._nodes if node.bound >= cutoff)])
        self._nodes = sorted((node for node in self._nodes if node.bound < cutoff), key=lambda node: node.bound)
        if self._dive and self._dive.relaxation.value - self._dive.relaxation.error > cutoff:
            self._dive = None
        if self._nodes and self._is_settled(self._nodes[0], incumbent):
            self._branch()
        if not self._dive and (time_used > self._tuning.bound_until or self._has_stalled(incumbent)):
            self._is_spent = True
            return

        def improve(node: JointRelaxation) -> None:
            for _ in range(self._tuning.iterations_a_round):
                node.iterate()

        dive_share = max(self._tuning.dive_share, time_used**self._tuning.haste)
        jobs = [partial(self._dive.advance, dive_share)] if self._dive else []
        jobs += [partial(improve, node) for node in self._nodes if not self._is_settled(node, incumbent)]
        incumbent.workers.each(lambda job: job(), jobs[:2])
        self._bounds.append(self._bound)
        if self._dive and self._dive.is_over:
            plan = self._dive.plan()
            self._dive = None
            if plan is not None:
                incumbent.offer(plan)

    def _branch(self) -> None:
        """Splits the weakest node, if it can be."""
        node = self._nodes[0]
        splits = find_splits(node.airline, node.routes, self._tuning)
        splits = [split for split in splits if split.deadline not in node.airline.deadlines]
        if splits and len(self._nodes) < self._tuning.most_nodes:
            deadline = max(splits, key=lambda split: split.doubt * split.minutes).deadline
            sides = [deadline, deadline._replace(is_met=not deadline.is_met)]
            self._nodes[:1] = [node.under(node.airline.leaving([side])) for side in sides]
