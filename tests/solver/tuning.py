"""Solves with other parameters than users get, to reach on a small day the code that solves large ones."""

import math
from dataclasses import replace

from flightrec.api.outcome import result_of
from flightrec.solver import Limits, solve
from flightrec.solver.parameters import DEFAULTS


def tuned(**groups):
    """For example, `tuned(tree={"most_enumerated": 0})`."""
    return replace(DEFAULTS, **{name: replace(getattr(DEFAULTS, name), **values) for name, values in groups.items()})


def recover_with(parameters, scenario, gap=0, iterations=math.inf, seed=0):
    return result_of(
        scenario, solve(scenario, Limits(gap=gap, iterations=iterations, threads=1, seed=seed), None, parameters), gap
    )


def as_a_large_day(**tree):
    """Shared lanes, varied columns, first-order weights in place of the simplex, probing, and nodes side by side."""
    thresholds = {"cheap_work": 0, "few_fractional": 0, "many_fractional": 0, "most_enumerated": 0, "closable_gap": 1}
    return tuned(
        colgen={"small_pricing": 0, "hard_iterations": 0, "worth_a_thread": 0},
        pricing={"least_saving": 1, "least_saving_when_steady": 1, "fewest_a_lane": 3, "worth_a_thread": 0},
        tree={"root_simplex_work": 0, "node_simplex_work": 0, **thresholds, **tree},
    )
