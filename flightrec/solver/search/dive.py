"""Finds good plans: fixes the columns that the relaxation likes best, prices again, and so on down."""

import math
import time
from dataclasses import replace

import numpy as np

from flightrec.solver.colgen.relaxation import Relaxation
from flightrec.solver.colgen.restrictions import Restrictions
from flightrec.solver.master.columns import Solution
from flightrec.solver.master.subproblems import Subproblems
from flightrec.solver.support.ranges import expand


def dive(relaxation: Relaxation, share: float, work: float = math.inf) -> None:
    """Each step settles this `share` of what is still split: first the subproblems' own choices, then columns.

    The steps grow bolder where that is needed to finish within `work`, or within the component's turn.
    """
    budget = relaxation.budget
    tuning = relaxation.parameters.dive
    restrictions = relaxation.heuristic()
    stop = budget.work + work
    affordable = math.inf  # iterations
    while not relaxation.is_cut_off:
        wanted = affordable / tuning.steps_in_a_hurry
        iterations = int(np.clip(wanted, tuning.fewest_iterations, tuning.iterations_a_step))
        step = min(1.0, max(share, tuning.halvings * iterations / affordable))
        narrower = _round(relaxation, restrictions, step) if step < 1 else None
        if narrower is None:
            chosen = _choose_columns(relaxation, step)
            if chosen.paths.size == _integral_units(restrictions):
                _finish(relaxation, restrictions, chosen)
                return
            narrower = restrictions.fixing(chosen)
        restrictions = narrower

        began = time.perf_counter()
        work_before = budget.work
        iterations_before = budget.iterations
        relaxation = relaxation.narrowed(restrictions, relaxation.restricted_master.warm_start)
        relaxation.approach(iterations, tuning.lagrangian_gap)
        steps_left = min(
            (stop - budget.work) / (1 + budget.work - work_before),
            tuning.time_share * budget.spare_seconds() / (time.perf_counter() - began),
        )
        affordable = max(1.0, steps_left * max(1, budget.iterations - iterations_before))


def _round(relaxation: Relaxation, restrictions: Restrictions, share: float) -> Restrictions | None:
    """Lets the first subproblem that has split choices round some of them."""
    current = relaxation.restricted_master.solution
    shares = enumerate(restrictions.subproblems.by_member(current.paths))
    for place, (subproblem, own) in sorted(shares, key=lambda share: share[1][0].branching_rank):
        rows = relaxation.state.master.left_by_others(restrictions.rows, current, own)
        if rounded := subproblem.rounded(current.take(own), rows, share):
            members = list(restrictions.subproblems)
            members[place] = rounded
            return replace(restrictions, subproblems=Subproblems(members))
    return None


def _choose_columns(relaxation: Relaxation, share: float) -> Solution:
    """The heaviest of the fractional columns that fit together; or all that are needed, once no doubt is left."""
    master = relaxation.state.master
    restrictions = relaxation.restrictions
    sure = relaxation.parameters.dive.sure_weight
    paths, weights = _single_units(relaxation.with_fallbacks(), restrictions)
    doubtful = _integral_units(restrictions) - np.count_nonzero(weights >= sure)
    wanted = max(1, round(share * doubtful)) if doubtful > 0 and share < 1 else paths.size
    first, row, value = master.columns(paths).matrix
    room = np.where(master.is_packing, restrictions.rows.upper, np.inf)
    chosen: list[int] = []
    for column in np.argsort(-weights, kind="stable"):
        if share == 1 and chosen and weights[column] == 0:
            break  # pricing can find the others something better than a fallback
        entries = slice(first[column], first[column + 1])
        if (value[entries] <= room[row[entries]]).all():
            room[row[entries]] -= value[entries]
            if weights[column] < sure or wanted == paths.size:
                chosen.append(column)
            if len(chosen) == wanted:
                break
    return Solution.once_each(paths.take(np.array(chosen, np.int64)))


def _single_units(solution: Solution, restrictions: Restrictions) -> Solution:
    """The integral columns, each once for every unit that it has some of, with the weight left for that unit."""
    multiplicity = restrictions.rows.upper[solution.paths.convexity]
    units = np.clip(np.ceil(solution.weights), 1, multiplicity).astype(np.int64)
    units[~restrictions.subproblems.is_integral(solution.paths)] = 0
    column, unit = expand(np.zeros_like(units), units)
    return Solution(solution.paths.take(column), solution.weights[column] - unit)


def _integral_units(restrictions: Restrictions) -> int:
    """How many whole columns a plan still lacks."""
    return int(sum(each.multiplicity.sum() for each in restrictions.subproblems if each.is_integral))


def _finish(relaxation: Relaxation, restrictions: Restrictions, chosen: Solution) -> None:
    if all(each.is_integral for each in restrictions.subproblems):
        relaxation.state.incumbent.offer(restrictions.fixed.plus(chosen))
    else:  # the rest is an LP, whose vertex is offered as a plan
        relaxation.narrowed(restrictions.fixing(chosen), relaxation.restricted_master.warm_start).solve()
