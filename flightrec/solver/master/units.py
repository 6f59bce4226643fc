"""The units that the master works in, so that neither its answer nor its work depends on the caller's."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.solver.master.subproblem import Subproblem
from flightrec.solver.parameters import Parameters

_UNITS_IN_THE_LEAST_COST = 10  # the default costs then have the unit 1
_MOST_UNITS_IN_A_COST = 1e7  # HiGHS's tolerances are absolute, and larger costs would round by more than they allow


def cost_unit_of(rows: Rows, subproblems: Iterable[Subproblem]) -> float:
    """A small cost that is in proportion to all the others."""
    terms = [rows.shortfall[rows.shortfall < np.inf]]
    terms += [term for subproblem in subproblems for term in subproblem.cost_range().terms]
    largest = max(float(term.max(initial=0)) for term in terms)
    least = min(float(term.min(initial=largest, where=term > 0)) for term in terms)
    return max(least / _UNITS_IN_THE_LEAST_COST, largest / _MOST_UNITS_IN_A_COST) or 1.0


def in_callers_costs(parameters: Parameters, cost_unit: float) -> Parameters:
    """The parameters that are costs are given in cost units."""
    return replace(
        parameters,
        tolerances=replace(parameters.tolerances, reduced_cost=parameters.tolerances.reduced_cost * cost_unit),
        tree=replace(parameters.tree, token_cost=parameters.tree.token_cost * cost_unit),
    )
