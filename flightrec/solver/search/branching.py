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

_NOISE = 1e-11  # a weight below this is the simplex's rounding


class RowBranch(NamedTuple):
    """The row's activity is at most `units`, or else more: a flight is cancelled or flown, for one."""

    row: int
    units: int
    at_most: bool


class SubproblemBranch(NamedTuple):
    subproblem: int  # its place in the master's
    decision: Any


Branch = RowBranch | SubproblemBranch


def find_splits(master: MasterProblem, restrictions: Restrictions, vertex: Vertex, most: int) -> list[Split]:
    """The fractional choices with most at stake, as splits into branches, in the order of their ranks.

    The first is a sound choice. There are more, up to `most` of each sort, only where it is an ordinary one.
    """
    activity = vertex.columns.activity(vertex.weights, len(master.book))
    every = Solution(vertex.columns.paths, vertex.weights)
    integrality = master.parameters.tolerances.integrality
    least = master.parameters.tree.least_doubt if vertex.is_estimate else integrality
    if on_term := _split_term(master, restrictions, every, activity, least):
        return [on_term]
    solution = every.take(every.weights > (master.parameters.colgen.noise if vertex.is_estimate else integrality))
    found: list[Split] = []
    for rank in Rank:
        splits = _split_rows(master, restrictions.rows, activity, rank, least, most)
        for place, (subproblem, own) in enumerate(restrictions.subproblems.by_member(solution.paths)):
            if subproblem.branching_rank == rank:
                rows = master.left_by_others(restrictions.rows, solution, own)
                splits += [_in_subproblem(place, split) for split in subproblem.splits(solution.take(own), rows, most)]
        found += sorted(splits, key=lambda split: -split.stake)
        if found and (rank != Rank.ROWS or most == 1):
            return found[:1] if rank in (Rank.FIRST, Rank.LAST) else found
    # A weight that passes for 0 can still be what keeps a row whose coefficients are orders apart.
    on_term = None if vertex.is_estimate else _split_term(master, restrictions, every, activity, _NOISE)
    return [on_term] if on_term else []


def _in_subproblem(place: int, split: Split) -> Split:
    return Split(split.stake, [SubproblemBranch(place, each) for each in split.decisions], (place, split.subject))


def _split_term(
    master: MasterProblem, restrictions: Restrictions, solution: Solution, activity: np.ndarray, least: float
) -> Split | None:
    """On a term of a tight row. Weights up to `least` count as 0."""
    if master.terms is None:
        return None
    rows = restrictions.rows
    near = master.parameters.tolerances.integrality
    is_tight = (activity < rows.lower + near) | (activity > rows.upper - near)
    if on_rows := _split_rows(master, rows, activity, Rank.ROWS, least, 1, master.terms.row_weights(is_tight)):
        return on_rows[0]
    solution = solution.take(solution.weights > least)
    for place, (subproblem, own) in enumerate(restrictions.subproblems.by_member(solution.paths)):
        if split := master.terms.split(subproblem, solution.take(own), is_tight):
            return _in_subproblem(place, split)
    return None


def _split_rows(
    master: MasterProblem,
    rows: Rows,
    activity: np.ndarray,
    rank: Rank,
    least: float,
    most: int,
    weights: np.ndarray | None = None,
) -> list[Split]:
    """With `weights`, among the rows that have one, and by those in place of their costs."""

    def branched_on(way: Branching) -> np.ndarray:
        return master.book.by_row(lambda kind: kind.branching == way and kind.branching_rank == rank)

    last_unit = branched_on(Branching.LAST_UNIT) & (rows.shortfall < np.inf) & (np.ceil(activity) == rows.lower)
    last_unit &= activity > 0
    any_count = branched_on(Branching.ANY_COUNT) & (activity > rows.lower) & (activity < rows.upper)
    doubt = np.minimum(activity % 1, -activity % 1)
    is_split = (last_unit | any_count) & (doubt > least)
    candidates = np.flatnonzero(is_split if weights is None else is_split & (weights > 0))
    if not len(candidates):
        return []
    if weights is None:
        weights = np.where(last_unit, rows.shortfall, master.book.stakes()) + master.parameters.tree.token_cost
    stakes = doubt[candidates] * weights[candidates]
    splits = []
    for place in np.argsort(-stakes, kind="stable")[:most]:
        row = int(candidates[place])
        branches = [RowBranch(row, int(np.floor(activity[row])), at_most) for at_most in (False, True)]
        splits.append(Split(stakes[place], branches, row))
    return splits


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
