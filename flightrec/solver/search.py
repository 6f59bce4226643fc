"""Branch and price on one part."""

import heapq
import logging
import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass, field
from itertools import count

from flightrec.solver.branching import Branch, RowBranch, apply_branches, choose_branches
from flightrec.solver.columns import empty_routes
from flightrec.solver.context import Context, first_promising
from flightrec.solver.dive import dive
from flightrec.solver.incumbent import Incumbent
from flightrec.solver.integer import solve_by_enumeration, solve_over_pool
from flightrec.solver.master import Master
from flightrec.solver.neighbourhoods import Neighbourhoods
from flightrec.solver.pool import Iterate
from flightrec.solver.pricing import Pricing
from flightrec.solver.relaxation import Relaxation, Vertex
from flightrec.solver.scope import Scope

_log = logging.getLogger(__name__)

_WORK_TO_FIRST_DIVE = 6e8  # arcs swept: a few seconds
_DIVE_SHARE = 0.1
_WORTH_POLISHING = 0.1  # the share of the gap that a spell must close to earn another
_POLISH_SHARE = 0.25
_FEW_FRACTIONAL = 40
_ALL_THAT_FIT = 2_000_000  # routes, where there is nothing to branch on
_NARROW_GAP = 0.02
_MOST_ROUTES = 3000  # for an integer program that is quicker than branching


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    branches: tuple[Branch, ...] = field(compare=False)
    start: Iterate = field(compare=False)


class Search:
    """`steps` does the work. It may be left at any point: `bound` and the incumbent are always true."""

    def __init__(
        self, pricing: Pricing, start: Iterate, gap: float, most_rounds: float, on_better: Callable[[], None]
    ) -> None:
        part, workers = pricing.part, pricing.workers
        self.incumbent = Incumbent(part, pricing.width, gap, on_better)
        empty = empty_routes(part, pricing.width)
        master = Master(part.book.mask("constraint", "balance"), 2 * self.incumbent.ceiling, workers)
        self.context = Context(part, workers, self.incumbent, master, empty, first_promising(part), most_rounds)
        self.context.note(start.routes)
        self.root: Relaxation | None = None
        self._scope, self._numbers = Scope.whole(pricing, empty), count(1)
        self._open = [_Node(0.0, 0, (), start)]  # no cost is negative
        self._closed = math.inf  # the least bound of all that was ruled out
        self._in_hand: Relaxation | None = None
        self._nodes_seen = self._next_dive = 0
        self._neighbourhoods, self._next_polish = Neighbourhoods(), _WORK_TO_FIRST_DIVE

    @property
    def bound(self) -> float:
        nodes, in_hand = self._open[:3], self._in_hand  # the first is the one in hand; the next best is one of two
        bounds = [node.bound for node in nodes]
        if bounds and in_hand:
            bounds[0] = max(bounds[0], in_hand.bound)
        return min(self.incumbent.cost, self.incumbent.round_up(min([self._closed, *bounds])))

    @property
    def is_finished(self) -> bool:
        return not self._open

    @property
    def is_impossible(self) -> bool:
        return self.is_finished and not self.incumbent.routes and self._closed >= self.incumbent.ceiling

    def steps(self) -> Iterator[None]:
        """Yields after each node, and now and then during a long root."""
        while self._open:
            node = self._open[0]
            bound, children = node.bound, list[_Node]()
            if node.bound < self.incumbent.cutoff:
                self._in_hand = Relaxation(self.context, apply_branches(self._scope, node.branches), node.start)
                vertex = self._in_hand.solve() if node.number else (yield from self._solve_root(self._in_hand))
                bound, children = self._explore(node, self._in_hand, vertex)
            if not children:
                self._closed = min(self._closed, bound)
            remaining = self._open.copy()  # another thread may be reading the bound
            heapq.heappop(remaining)
            for child in children:
                heapq.heappush(remaining, child)
            self._in_hand, self._open = None, remaining
            if self._open and self._open[0].bound < self.incumbent.cutoff:
                yield

    def _solve_root(self, root: Relaxation) -> Generator[None, None, Vertex | None]:
        """A long root should not keep the caller waiting for a good plan, so it pauses to look for one."""
        self.root, work, dives_help = root, _WORK_TO_FIRST_DIVE, True
        while (vertex := root.solve(work)) is None and not root.is_cut_off:
            if dives_help or not root.pool.is_climbing:
                cost = self.incumbent.cost
                dive(root, _DIVE_SHARE, work)
                dives_help = self.incumbent.cost < cost
            self._polish(root, work / 2)
            work *= 1.5
            yield
        return vertex

    def _polish(self, root: Relaxation, work: float) -> None:
        """Searches neighbourhoods, `work` at a time, for as long as that narrows the gap quickly."""
        last_gap = math.inf
        while 0 < (gap := self.incumbent.cost - max(0, root.bound)) < (1 - _WORTH_POLISHING) * last_gap:
            self._neighbourhoods.search(root, work)
            last_gap = gap

    def _explore(self, node: _Node, relaxation: Relaxation, vertex: Vertex | None) -> tuple[float, list[_Node]]:
        """The node's bound, and its children if that does not settle it."""
        branches = [] if vertex is None else choose_branches(self.context.part, relaxation.scope.rows, vertex)
        if vertex is not None:
            self._look_for_plans(relaxation, vertex, branches)
        bound = max(node.bound, relaxation.bound)
        _log.debug("node %d: bound %.1f, best %.1f", node.number, bound, self.incumbent.cost)
        if vertex is None or bound >= self.incumbent.cutoff:
            return bound, []
        if not branches or bound >= (1 - _NARROW_GAP) * self.incumbent.cost:
            self._shrink(node)
            bound = max(
                bound, solve_by_enumeration(relaxation, _MOST_ROUTES if branches else _ALL_THAT_FIT, not branches)
            )
        self.context.workers.check()
        if bound >= self.incumbent.cutoff or not branches:
            return bound, []
        start = relaxation.pool.iterate._replace(duals=relaxation.duals)
        return bound, [_Node(bound, next(self._numbers), (*node.branches, branch), start) for branch in branches]

    def _look_for_plans(self, relaxation: Relaxation, vertex: Vertex, branches: list[Branch]) -> None:
        context, cost = self.context, self.incumbent.cost
        # A split cancellation misleads a dive, and on a small part one branch or two will settle it.
        split_row = branches and isinstance(branches[0], RowBranch)
        is_cheap = context.work < _WORK_TO_FIRST_DIVE / 8 and context.spare_seconds() == math.inf
        self._nodes_seen += 1
        if self._nodes_seen >= self._next_dive and not (split_row and is_cheap):
            self._next_dive = 2 * self._nodes_seen
            if len(vertex.fractional) <= _FEW_FRACTIONAL:
                solve_over_pool(relaxation, vertex)
            dive(relaxation, _DIVE_SHARE)
        if self.root and context.work >= self._next_polish:
            work = context.work * _POLISH_SHARE
            dive(relaxation, _DIVE_SHARE)
            self._neighbourhoods.search(self.root, work)
            self._next_polish = context.work + work * (0.5 if self.incumbent.cost < cost else 2)

    def _shrink(self, node: _Node) -> None:
        """Drops for good the copies that, at the root's duals, no better plan can hold."""
        root, cutoff = self.root, self.incumbent.cutoff
        if root and cutoff < self._closed and root.bound < cutoff:
            self._closed = cutoff
            limits = root.least + (cutoff - root.bound)
            self._scope = self._scope.only(self._scope.pricing.copies_within(root.duals, limits))
            if node.number == 0:
                root.scope = self._scope
