"""What is done at one node of the tree: its relaxation, a look for plans, and its proof or its children."""

import logging
import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from flightrec.solver.colgen.budget import Budget
from flightrec.solver.colgen.relaxation import Relaxation, Vertex
from flightrec.solver.colgen.restricted_master import WarmStart
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.colgen.state import SearchState
from flightrec.solver.master.columns import Solution
from flightrec.solver.search.branching import Branch, apply_branches, find_splits
from flightrec.solver.search.dive import dive
from flightrec.solver.search.integer_programs import solve_by_enumeration, solve_over_vertex
from flightrec.solver.search.probing import Gains, choose_split

_log = logging.getLogger(__name__)


class Origin(NamedTuple):
    """The split that made a node, where its parent was too fractional for an integer program."""

    side: tuple[Hashable, int]
    stake: float
    parents_value: float


@dataclass(order=True)
class Node:
    bound: float
    number: int
    branches: tuple[Branch, ...] = field(compare=False)
    start: WarmStart = field(compare=False)
    origin: Origin | None = field(default=None, compare=False)


class Explored(NamedTuple):
    bound: float
    children: list[Node]  # none if that bound settles it. They are not yet numbered
    gains: Gains


def solve_node(node: Node, state: SearchState, budget: Budget, root: Restrictions) -> tuple[Relaxation, Vertex | None]:
    root.subproblems.remember(node.start.solution.paths)
    relaxation = Relaxation(state, budget, apply_branches(root, node.branches), node.start)
    relaxation.is_loose = node.origin is not None
    most_simplex_work = state.master.parameters.tree.node_simplex_work if node.origin else math.inf
    return relaxation, relaxation.solve(most_simplex_work=most_simplex_work)


def find_plans(relaxation: Relaxation, vertex: Vertex) -> None:
    """The cheapest ways first. Most of a vertex is often whole, and the rest can then be settled among itself."""
    parameters = relaxation.parameters
    incumbent = relaxation.state.incumbent
    is_mostly_whole = not vertex.is_estimate and _dive_on_fractional_part(relaxation, vertex)
    if (
        vertex.fractional <= parameters.tree.few_fractional
        and not vertex.is_estimate
        and not _is_good_enough(relaxation, vertex)
    ):
        solve_over_vertex(relaxation, vertex)
    is_near = is_mostly_whole and incumbent.cost <= (1 + parameters.dive.near_enough) * vertex.value
    if not is_near and not _is_good_enough(relaxation, vertex):
        dive(relaxation, parameters.dive.share, max(parameters.dive.least_work, relaxation.budget.work))


def _dive_on_fractional_part(relaxation: Relaxation, vertex: Vertex) -> bool:
    """False if too little of the vertex is whole for that to be worth it."""
    tuning = relaxation.parameters.dive
    solution = Solution(vertex.columns.paths, vertex.weights)
    is_whole = relaxation.restrictions.subproblems.is_integral(solution.paths) & (vertex.weights > tuning.sure_weight)
    whole = Solution(solution.paths, np.floor(vertex.weights + 1 - tuning.sure_weight)).take(is_whole)
    if whole.weights.sum() < tuning.mostly_whole * vertex.weights.sum():
        return False
    if not _is_good_enough(relaxation, vertex):
        start = relaxation.restricted_master.warm_start._replace(solution=solution.take(~is_whole))
        dive(relaxation.narrowed(relaxation.heuristic().fixing(whole), start), tuning.share)
    return True


def _is_good_enough(relaxation: Relaxation, vertex: Vertex) -> bool:
    return vertex.value >= relaxation.state.incumbent.heuristic_cutoff


def settle(node: Node, relaxation: Relaxation, vertex: Vertex | None, gains: Gains) -> Explored:
    """Proves that the node holds no better plan, or else splits it."""
    tuning = relaxation.parameters.tree
    incumbent = relaxation.state.incumbent
    learnt: Gains = {}
    if node.origin and node.origin.stake:
        gain = max(relaxation.value, relaxation.bound) - node.origin.parents_value
        learnt[node.origin.side] = gain / node.origin.stake
    bound = max(node.bound, relaxation.bound)
    _log.debug("node %d at depth %d: bound %.1f, best %.1f", node.number, len(node.branches), bound, incumbent.cost)
    if vertex is None or bound >= incumbent.cutoff:
        return Explored(bound, [], learnt)

    is_small = vertex.fractional <= tuning.few_fractional
    is_early = vertex.fractional <= tuning.many_fractional and len(node.branches) < tuning.plain_levels
    is_plain = is_small or is_early or not relaxation.is_nearly_proven
    splits = find_splits(relaxation.state.master, relaxation.restrictions, vertex, 1 if is_plain else tuning.candidates)
    if vertex.is_estimate and (is_small or not splits):
        relaxation.is_loose = False
        return settle(node, relaxation, relaxation.solve(), gains)
    if not splits or (is_small and bound >= (1 - tuning.enumeration_gap) * incumbent.cost):
        bound = max(bound, solve_by_enumeration(relaxation, last_resort=not splits))
    relaxation.budget.clock.check()
    if bound >= incumbent.cutoff or not splits:
        return Explored(bound, [], learnt)

    tolerances = (incumbent.cutoff - vertex.value) / incumbent.fine_tolerance(vertex.value)
    probes = max(tuning.fewest_probes, tuning.root_probes >> len(node.branches))
    probes = min(probes, max(0, math.ceil(tolerances)) + 1)  # close to the cutoff, any fair split will do
    split, starts, probed = choose_split(relaxation, splits, gains | learnt, probes)
    children = []
    for side, (branch, start) in enumerate(zip(split.decisions, starts, strict=True)):
        origin = (
            None
            if is_plain and not vertex.is_estimate
            else Origin((split.subject, side), split.stake, relaxation.value)
        )
        children.append(Node(bound, 0, (*node.branches, branch), start, origin))
    return Explored(bound, children, learnt | probed)
