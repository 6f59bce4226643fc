"""Splits a node, so that no child holds its fractional LP solution."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.solver.colgen.relaxation import Vertex
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.master.columns import Solution
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.master.rows import Branching, Rank
from flightrec.solver.master.subproblem import Split
from flightrec.solver.master.subproblems import Subproblems


class RowBranch(NamedTuple):
    """The row's activity is at most `units`, or else more: a flight is cancelled or flown, for one."""

    row: int
    units: int
    at_most: bool


class SubproblemBranch(NamedTuple):
    subproblem: int  # its place in the master's
    decision: Any


Branch = RowBranch | SubproblemBranch


def choose_branches(master: MasterProblem, restrictions: Restrictions, vertex: Vertex) -> list[Branch]:
    """Splits the fractional choice with most at stake, in the first rank that has any. Empty if none can be split."""
    activity = vertex.columns.activity(vertex.weights, len(master.book))
    solution = Solution(vertex.columns.paths, vertex.weights).take(
        vertex.weights > master.parameters.tolerances.integrality
    )
    for rank in Rank:
        splits = [_split_row(master, restrictions.rows, activity, rank)]
        for place, (subproblem, own) in enumerate(restrictions.subproblems.by_member(solution.paths)):
            if subproblem.branching_rank != rank:
                continue
            if split := subproblem.split(solution.take(own), master.left_by_others(restrictions.rows, solution, own)):
                splits.append(Split(split.stake, [SubproblemBranch(place, each) for each in split.decisions]))
        if any(splits):
            return list(max(filter(None, splits), key=lambda split: split.stake).decisions)
    return []


def _split_row(master: MasterProblem, rows: Rows, activity: np.ndarray, rank: Rank) -> Split | None:
    def branched_on(way: Branching) -> np.ndarray:
        return master.book.by_row(lambda kind: kind.branching == way and kind.branching_rank == rank)

    last_unit = branched_on(Branching.LAST_UNIT) & (rows.shortfall < np.inf) & (np.ceil(activity) == rows.lower)
    any_count = branched_on(Branching.ANY_COUNT) & (activity > rows.lower) & (activity < rows.upper)
    doubt = np.minimum(activity % 1, -activity % 1)
    candidates = np.flatnonzero((last_unit | any_count) & (doubt > master.parameters.tolerances.integrality))
    if not len(candidates):
        return None
    unit_cost = np.where(last_unit, rows.shortfall, master.book.stakes()) + master.parameters.tree.token_cost
    stakes = doubt[candidates] * unit_cost[candidates]
    row = int(candidates[stakes.argmax()])
    units = int(np.floor(activity[row]))
    return Split(stakes.max(), [RowBranch(row, units, at_most=False), RowBranch(row, units, at_most=True)])


def apply_branches(root: Restrictions, branches: tuple[Branch, ...]) -> Restrictions:
    if not branches:
        return root
    rows = Rows(*(limits.copy() for limits in root.rows))
    offset = root.objective_offset
    decisions: list[list[Any]] = [[] for _ in root.subproblems]
    for branch in branches:
        match branch:
            case RowBranch(row, units, at_most=True):
                if rows.lower[row] > units:
                    offset += rows.shortfall[row] * (rows.lower[row] - units)
                    rows.lower[row] = units
                rows.upper[row] = units
            case RowBranch(row, units, at_most=False):
                rows.lower[row] = units + 1
                rows.shortfall[row] = np.inf
            case SubproblemBranch(place, decision):
                decisions[place].append(decision)
    subproblems = Subproblems(each.restricted(rows, own) for each, own in zip(root.subproblems, decisions, strict=True))
    return replace(root, subproblems=subproblems, rows=rows, objective_offset=offset)
