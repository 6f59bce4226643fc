"""Branch and price on one master problem, best bound first."""

import heapq
import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.forks import meanwhile, side_by_side
from flightrec.solver.colgen.highs import MasterLP
from flightrec.solver.colgen.incumbent import Incumbent
from flightrec.solver.colgen.relaxation import Relaxation, Vertex
from flightrec.solver.colgen.restricted_master import WarmStart
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.colgen.state import SearchState
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.master.subproblem import Subproblem
from flightrec.solver.search.branching import RowBranch, find_splits
from flightrec.solver.search.nodes import Explored, Node, find_plans, settle, solve_node
from flightrec.solver.search.polishing import Polisher
from flightrec.solver.search.probing import Gains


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

        self._open = [Node(0.0, 0, (), start)]  # no cost is negative
        self._numbers = count(1)
        self._closed_bound = math.inf  # the least bound of all that was ruled out
        self._gains: Gains = {}
        self._nodes_seen = 0
        self._next_dive = 0  # in nodes
        self._polisher = Polisher(master.parameters)

    @property
    def bound(self) -> float:
        bounds = [max(node.bound, self.root.bound if self.root else 0) for node in self._open[:1]]
        return min(self.incumbent.cost, self.incumbent.round_up(min([self._closed_bound, *bounds])))

    @property
    def is_finished(self) -> bool:
        return not self._open

    @property
    def is_infeasible(self) -> bool:
        return self.is_finished and not self.incumbent.plan and self._closed_bound >= self.incumbent.big_m

    def steps(self) -> Iterator[None]:
        """Yields after each round of nodes, and now and then at the root."""
        yield from self._explore_root()
        while self._open:
            if self._open[0].bound < self.incumbent.cutoff:
                yield
            self._explore_round()

    def _explore_root(self) -> Iterator[None]:
        (node,) = self._open
        if node.bound >= self.incumbent.cutoff:
            self._replace(1, [Explored(node.bound, [], {})])
            return
        root = self.root = Relaxation(self._state, self.budget, self._restrictions, node.start)
        vertex = yield from self._solve_root(root)
        self._nodes_seen = 1
        if vertex is not None and self._wants_plans(root, vertex):
            self._next_dive = 2
            find_plans(root, vertex)
            if not root.is_cut_off and vertex.value >= self.incumbent.cutoff:
                vertex = root.solve(most_simplex_work=0)
        if not root.is_cut_off:
            yield  # the rest of the day may leave room for this gap
            self._fix_by_reduced_cost()
            self._polisher.wait(root)
            if vertex is not None and vertex.fractional > self._tuning.many_fractional:
                self._polisher.after_root(root, self._fix_by_reduced_cost)
        self._replace(1, [settle(node, root, vertex, self._gains)])

    def _solve_root(self, root: Relaxation) -> Generator[None, None, Vertex | None]:
        """A long root should not keep the caller waiting for a good plan, so it looks for one as it goes."""
        work = self._tuning.work_to_first_pause

        def go_on(*_: object) -> Vertex | None:
            return root.solve(work, self._tuning.root_simplex_work)

        vertex = go_on()
        is_first = True
        while vertex is None and not root.is_cut_off:
            if self.budget.spare_seconds() < math.inf:  # in a hurry, a plan is worth more than a bound
                self._polisher.look_ahead(root, work, may_dive=True)(self._state, self.budget)
                yield
                vertex = go_on()
            else:
                look_ahead = self._polisher.look_ahead(root, work, may_dive=not is_first)
                if (vertex := meanwhile(self._state, self.budget, go_on, look_ahead)) is None:
                    yield
            work *= self._tuning.first_growth if is_first else self._tuning.pause_growth
            is_first = False
        return vertex

    def _wants_plans(self, relaxation: Relaxation, vertex: Vertex) -> bool:
        """A split row, such as half a cancellation, misleads a dive. On a small problem a branch or two settle it."""
        if not self._is_cheap or vertex.is_estimate or vertex.fractional > self._tuning.many_fractional:
            return True
        splits = find_splits(self.master, relaxation.restrictions, vertex, 1)
        return not (splits and isinstance(splits[0].decisions[0], RowBranch))

    @property
    def _is_cheap(self) -> bool:
        return self.budget.work < self._tuning.cheap_work and self.budget.spare_seconds() == math.inf

    def _explore_round(self) -> None:
        """The best few nodes side by side; but one at a time at first, as each may settle the others."""
        tuning = self._tuning
        budget = self.budget
        if self.root and self._open[0].bound < self.incumbent.cutoff:
            self._polisher.if_due(self.root)
        self._fix_by_reduced_cost()
        nodes = heapq.nsmallest(1 if self._is_cheap else tuning.nodes_a_round, self._open)
        self._nodes_seen += len(nodes)
        divers = nodes[: tuning.dives_a_round] if self._nodes_seen >= self._next_dive else []
        dived = []

        def explore(node: Node, state: SearchState, budget: Budget) -> Explored:
            if node.bound >= state.incumbent.cutoff:
                return Explored(node.bound, [], {})
            restrictions = self._restrictions.with_own_memory() if len(nodes) > 1 else self._restrictions
            relaxation, vertex = solve_node(node, state, budget, restrictions)
            # Where the simplex is too dear so is a dive, and neighbourhoods do more for a good plan.
            if (
                vertex
                and node in divers
                and not (vertex.is_estimate and relaxation.is_nearly_proven)
                and (len(nodes) > 1 or self._wants_plans(relaxation, vertex))
            ):
                dived.append(node)
                find_plans(relaxation, vertex)
            return settle(node, relaxation, vertex, self._gains)

        self._replace(len(nodes), side_by_side(self._state, budget, [partial(explore, node) for node in nodes]))
        if dived:
            self._next_dive = 2 * self._nodes_seen

    def _replace(self, count: int, explored: list[Explored]) -> None:
        """Puts what became of the best `count` nodes in their place."""
        remaining = self._open.copy()  # another thread may be reading the bound
        for _ in range(count):
            heapq.heappop(remaining)
        for bound, children, gains in explored:
            self._gains |= gains
            if not children:
                self._closed_bound = min(self._closed_bound, bound)
            for child in children:
                heapq.heappush(remaining, replace(child, number=next(self._numbers)))
        self._open = remaining

    def _fix_by_reduced_cost(self) -> None:
        """Drops for good the columns that, at the root's duals, no better plan can hold."""
        root = self.root
        cutoff = self.incumbent.cutoff
        if not root or cutoff >= self._closed_bound or root.bound >= cutoff:
            return
        if root.bound < (1 - self._tuning.enumeration_gap) * self.incumbent.cost:
            return
        self._closed_bound = cutoff
        subproblems = self._restrictions.subproblems
        limits = np.zeros(len(root.duals))
        limits[subproblems.convexity] = root.least + (cutoff - root.bound)

        def fix(each: Subproblem) -> Subproblem:
            return each.within_reduced_cost(root.duals, limits[each.convexity]) if each.is_integral else each

        self._restrictions = replace(self._restrictions, subproblems=subproblems.map(fix))
        root.restrictions = self._restrictions
