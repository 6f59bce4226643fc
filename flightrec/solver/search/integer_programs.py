"""The two integer programs: over the columns at hand, for a plan, and over all that could matter, for a proof."""

import logging

import numpy as np

from flightrec.solver.colgen.highs import IntegerProgram, solve_integer
from flightrec.solver.colgen.relaxation import Relaxation, Vertex
from flightrec.solver.master.columns import NO_PATHS, Paths, Solution, join

_log = logging.getLogger(__name__)


def solve_over_vertex(relaxation: Relaxation, vertex: Vertex) -> None:
    paths = vertex.columns.paths
    reduced_costs = vertex.columns.reduced_costs(relaxation.duals)
    least = vertex.columns.least(relaxation.duals)
    is_near = reduced_costs - least[paths.convexity] <= _slack(relaxation)
    is_continuous = ~relaxation.restrictions.subproblems.is_integral(paths)
    _solve(relaxation, paths.take(is_near | is_continuous), relaxation.parameters.tree.integer_program_nodes)


def solve_by_enumeration(relaxation: Relaxation, *, last_resort: bool) -> float:
    """A bound for the node, from every column that a better plan could hold; minus infinity if they are too many."""
    tuning = relaxation.parameters.tree
    room = tuning.all_that_fit if last_resort else tuning.most_enumerated
    found = [NO_PATHS]
    with relaxation.budget.clock.timing("pricing"):
        for subproblem in relaxation.restrictions.subproblems:
            # However dear a continuous column is, a better plan may hold a little of it.
            slack = _slack(relaxation) if subproblem.is_integral else np.inf
            for paths in subproblem.paths_within(relaxation.duals, slack, tuning.enumeration_batch):
                found.append(paths)
                room -= paths.size
                if room < 0:
                    return -np.inf
    return _solve(relaxation, join(*found), None if last_resort else tuning.integer_program_nodes)


def _slack(relaxation: Relaxation) -> float:
    """A plan costs at least the bound plus the amounts by which its columns' reduced costs exceed their least."""
    return relaxation.state.incumbent.cutoff - relaxation.bound + relaxation.parameters.tolerances.reduced_cost


def _solve(relaxation: Relaxation, paths: Paths, most_nodes: int | None) -> float:
    master = relaxation.state.master
    incumbent = relaxation.state.incumbent
    restrictions = relaxation.restrictions
    offset = restrictions.objective_offset
    cutoff = incumbent.cutoff
    program = IntegerProgram.over(master, master.columns(paths), restrictions.rows)
    weights, bound = solve_integer(
        program,
        relaxation.budget.clock,
        cutoff=cutoff - offset,
        tolerance=incumbent.tolerance(relaxation.bound) / 2,
        most_nodes=most_nodes,
    )
    if weights is not None:
        incumbent.offer(restrictions.fixed.plus(Solution.nearest(paths, weights, program.is_integral)))
    _log.debug("integer: %d columns, bound %.1f, best %.1f", paths.size, bound, incumbent.cost)
    # Exactly the cutoff, where adding back what was taken off might round to just under it.
    return cutoff if bound >= cutoff - offset else offset + bound
