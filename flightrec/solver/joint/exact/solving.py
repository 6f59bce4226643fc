"""Solves the exact program from its LP, which is nearly whole and takes a small part of the integer program's time."""

from collections.abc import Callable

import numpy as np
from flightrec_kernels.duals import multiply

from flightrec.solver.colgen.highs import IntegerProgram, solve_integer, solve_relaxed
from flightrec.solver.master.columns import is_fractional
from flightrec.solver.parameters import Parameters
from flightrec.solver.support import sparse
from flightrec.solver.support.clock import Clock
from flightrec.solver.support.sums import dot


def solve_exact(
    program: IntegerProgram,
    clock: Clock,
    parameters: Parameters,
    *,
    cutoff: float,
    tolerance: float,
    most_nodes: int | None,
    on_bound: Callable[[float], None],
) -> np.ndarray | None:
    """The weights of the best solution that it finds, which is the cheapest if that is below `cutoff`.

    Every column is whole in a plan, so one whose reduced cost is above a gap is in no plan within that gap. HiGHS gets
    the few within a narrow gap first. If they hold no such plan, the bound rises by the gap and a wider one follows.
    """
    tuning = parameters.exact
    relaxed = solve_relaxed(program, clock)
    if relaxed is None:
        value = -np.inf
        reduced = np.zeros(len(program.cost))
    else:
        value, weights, reduced = relaxed
        on_bound(min(value, cutoff))
        if value >= cutoff:
            return None
        is_whole = not is_fractional(weights[program.is_integral], parameters.tolerances.integrality).any()
        if is_whole and not program.is_broken_by(weights):
            return weights
    ascending = np.sort(reduced)
    margin = parameters.tolerances.reduced_cost * program.cost_unit
    count = int(np.count_nonzero(reduced <= margin)) + tuning.first_columns
    best = None
    while True:
        trial = min(cutoff, value + ascending[count]) if count < len(reduced) else cutoff
        kept = np.flatnonzero(reduced <= trial - value + margin)
        found = solve_integer(
            _only(program, kept),
            clock,
            cutoff=cutoff,
            tolerance=tolerance,
            most_nodes=most_nodes,
            bound_if_stopped=True,
            lean=True,
        )
        on_bound(min(found.bound, trial))
        if found.weights is not None:
            weights = np.zeros(len(reduced))
            weights[kept] = found.weights
            if (cost := _cost(program, weights)) < cutoff:
                best = weights
                cutoff = cost
        if trial >= cutoff or found.bound < trial or clock.remaining() <= 0:
            return best
        count = int(len(kept) * tuning.column_growth)


def _only(program: IntegerProgram, columns: np.ndarray) -> IntegerProgram:
    return program._replace(
        cost=program.cost[columns],
        matrix=sparse.select(program.matrix, columns),
        upper=program.upper[columns],
        is_integral=program.is_integral[columns],
    )


def _cost(program: IntegerProgram, weights: np.ndarray) -> float:
    rows = program.rows
    _, activity = multiply(program.cost, program.matrix, weights, np.zeros(len(rows.lower)))
    soft = rows.shortfall < np.inf
    return dot(program.cost, weights) + dot(np.maximum(rows.lower - activity, 0)[soft], rows.shortfall[soft])
