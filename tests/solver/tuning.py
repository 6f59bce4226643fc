"""Solves with other parameters than users get, to reach on a small day the code that solves large ones."""

import math
from dataclasses import replace

from flightrec.api.outcome import result_of
from flightrec.solver import Limits, solve
from flightrec.solver.parameters import DEFAULTS


def tuned(**groups):
    """For example, `tuned(tree={"most_enumerated": 0})`."""
    return replace(DEFAULTS, **{name: replace(getattr(DEFAULTS, name), **values) for name, values in groups.items()})


def recover_with(parameters, scenario, gap=0, iterations=math.inf):
    return result_of(
        scenario, solve(scenario, Limits(gap=gap, iterations=iterations, threads=1), None, parameters), gap
    )
