"""Branch and price on one master problem, best bound first."""

import heapq
import logging
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.highs import MasterLP
from flightrec.solver.colgen.incumbent import Incumbent
from flightrec.solver.colgen.relaxation import Relaxation, Vertex
from flightrec.solver.colgen.restricted_master import WarmStart
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.colgen.state import SearchState
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.master.subproblem import Subproblem
from flightrec.solver.search.branching import Branch, RowBranch, apply_branches, choose_branches
from flightrec.solver.search.dive import dive
from flightrec.solver.search.integer_programs import solve_by_enumeration, solve_over_vertex
from flightrec.solver.search.neighbourhoods import NeighbourhoodSearch

_log = logging.getLogger(__name__)


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    branches: tuple[Branch, ...] = field(compare=False)
    start: WarmStart = field(compare=False)


class BranchAndPrice:
    """`steps` does the work. It may be left at any point: `bound` and the incumbent are always true."""

    def __init__(self, master: MasterProblem, start: WarmStart, gap: float, budget: Budget) -> None:
        self.master = master
        self.budget = budget
        self.incumbent = Incumbent(master, gap)
        self.root: Relaxation | None = None

        subproblems = master.subproblems.map(lambda each: each.for_new_search())
        subproblems.remember(start.solution.paths)
        lp = MasterLP(master, self.incumbent.big_m, budget.clock)
        self._state = SearchState(master, self.incumbent, lp, subproblems.idle_paths())
        self._restrictions = Restrictions(subproblems, master.rows)  # those of every node
        self._tuning = master.parameters.tree
        self._dive_share = master.parameters.dive.share

        self._open = [_Node(0.0, 0, (), start)]  # no cost is negative
        self._numbers = count(1)
        self._closed_bound = math.inf  # the least bound of all that was ruled out
        self._in_hand: Relaxation | None = None
        self._nodes_seen = 0
        self._next_dive = 0  # in nodes
        self._next_polish = self._tuning.work_to_first_dive
        self._neighbourhoods = NeighbourhoodSearch(master.parameters.neighbourhoods)

    @property
    def bound(self) -> float:
        bounds = [node.bound for node in self._open[:3]]  # the first is the one in hand; the next best is one of two
        if (in_hand := self._in_hand) and bounds:
            bounds[0] = max(bounds[0], in_hand.bound)
        return min(self.incumbent.cost, self.incumbent.round_up(min([self._closed_bound, *bounds])))

    @property
    def is_finished(self) -> bool:
        return not self._open

    @property
    def is_infeasible(self) -> bool:
        return self.is_finished and not self.incumbent.plan and self._closed_bound >= self.incumbent.big_m

    def steps(self) -> Iterator[None]:
        """Yields after each node, and now and then during a long root."""
        while self._open:
            node = self._open[0]
            bound = node.bound
            children: list[_Node] = []
            if node.bound < self.incumbent.cutoff:
                restrictions = apply_branches(self._restrictions, node.branches)
                self._in_hand = Relaxation(self._state, self.budget, restrictions, node.start)
                vertex = self._in_hand.solve() if node.number else (yield from self._solve_root(self._in_hand))
                bound, children = self._explore(node, self._in_hand, vertex)
            if not children:
                self._closed_bound = min(self._closed_bound, bound)
            remaining = self._open.copy()  # another thread may be reading the bound
            heapq.heappop(remaining)
            for child in children:
                heapq.heappush(remaining, child)
            self._in_hand = None
            self._open = remaining
            if self._open and self._open[0].bound < self.incumbent.cutoff:
                yield

    def _solve_root(self, root: Relaxation) -> Generator[None, None, Vertex | None]:
        """A long root should not keep the caller waiting for a good plan, so it pauses to look for one."""
        self.root = root
        work = self._tuning.work_to_first_dive
        dives_help = True
        while (vertex := root.solve(work)) is None and not root.is_cut_off:
            if dives_help or not root.restricted_master.is_climbing:
                cost = self.incumbent.cost
                dive(root, self._dive_share, work)
                dives_help = self.incumbent.cost < cost
            self._polish(root, work * self._tuning.root_polish_share)
            work *= self._tuning.pause_growth
            yield
        return vertex

    def _polish(self, root: Relaxation, work: float) -> None:
        """Searches neighbourhoods, `work` at a time, for as long as that narrows the gap quickly."""
        last_gap = math.inf
        while 0 < (gap := self.incumbent.cost - max(0, root.bound)) < (1 - self._tuning.worth_polishing) * last_gap:
            self._neighbourhoods.search(root, work)
            last_gap = gap

    def _explore(self, node: _Node, relaxation: Relaxation, vertex: Vertex | None) -> tuple[float, list[_Node]]:
        """The node's bound, and its children if that does not settle it."""
        incumbent = self.incumbent
        branches = [] if vertex is None else choose_branches(self.master, relaxation.restrictions, vertex)
        if vertex is not None:
            self._look_for_plans(relaxation, vertex, branches)
        bound = max(node.bound, relaxation.bound)
        _log.debug("node %d: bound %.1f, best %.1f", node.number, bound, incumbent.cost)
        if vertex is None or bound >= incumbent.cutoff:
            return bound, []
        if not branches or bound >= (1 - self._tuning.enumeration_gap) * incumbent.cost:
            self._fix_by_reduced_cost(node)
            bound = max(bound, solve_by_enumeration(relaxation, last_resort=not branches))
        self.budget.clock.check()
        if bound >= incumbent.cutoff or not branches:
            return bound, []
        start = relaxation.restricted_master.warm_start._replace(duals=relaxation.duals)
        return bound, [_Node(bound, next(self._numbers), (*node.branches, branch), start) for branch in branches]

    def _look_for_plans(self, relaxation: Relaxation, vertex: Vertex, branches: list[Branch]) -> None:
        tuning = self._tuning
        budget = self.budget
        cost = self.incumbent.cost
        # A split row, such as half a cancellation, misleads a dive, and on a small problem a branch or two settles it.
        splits_a_row = branches and isinstance(branches[0], RowBranch)
        is_cheap = budget.work < tuning.work_to_first_dive * tuning.cheap_share and budget.spare_seconds() == math.inf
        self._nodes_seen += 1
        if self._nodes_seen >= self._next_dive and not (splits_a_row and is_cheap):
            self._next_dive = 2 * self._nodes_seen
            if vertex.fractional <= tuning.few_fractional:
                solve_over_vertex(relaxation, vertex)
            dive(relaxation, self._dive_share)
        if self.root and budget.work >= self._next_polish:
            work = budget.work * tuning.polish_share
            dive(relaxation, self._dive_share)
            self._neighbourhoods.search(self.root, work)
            spells = tuning.polish_sooner if self.incumbent.cost < cost else tuning.polish_later
            self._next_polish = budget.work + work * spells

    def _fix_by_reduced_cost(self, node: _Node) -> None:
        """Drops for good the columns that, at the root's duals, no better plan can hold."""
        root = self.root
        cutoff = self.incumbent.cutoff
        if not root or cutoff >= self._closed_bound or root.bound >= cutoff:
            return
        self._closed_bound = cutoff
        subproblems = self._restrictions.subproblems
        limits = np.zeros(len(root.duals))
        limits[subproblems.convexity] = root.least + (cutoff - root.bound)

        def fix(each: Subproblem) -> Subproblem:
            return each.within_reduced_cost(root.duals, limits[each.convexity]) if each.is_integral else each

        self._restrictions = replace(self._restrictions, subproblems=subproblems.map(fix))
        if node.number == 0:
            root.restrictions = self._restrictions
