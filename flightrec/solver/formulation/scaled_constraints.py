"""A side constraint as a row whose numbers are the same in whatever unit the caller wrote it."""

import math
from typing import NamedTuple

import numpy as np

from flightrec.scenario.day import SideConstraint
from flightrec.scenario.limits import LONGEST_DELAY
from flightrec.scenario.tolerance import limits_with_tolerance, tolerance_of
from flightrec.solver.support.divisors import common_divisor

_LEAST_TOLERANCE = 1e-8  # in the row's units, so that HiGHS still sees the smallest coefficient


class ScaledConstraint(NamedTuple):
    """Exactly the plans that the checker accepts have a total from `lower` to `upper`."""

    coefficients: np.ndarray  # by term
    lower: float
    upper: float
    unit: float  # what 1 is in the caller's units


def scale_constraint(side: SideConstraint) -> ScaledConstraint:
    """The largest coefficient becomes about 1, like a flight in its own row."""
    given = np.array([term.coefficient for term in side.terms], float)
    lower, upper = limits_with_tolerance(side)
    unit = min(float(np.abs(given).max()), tolerance_of(side) / _LEAST_TOLERANCE) or 1.0
    if divisor := common_divisor(given):
        # Every total is a multiple of the divisor, so the limits move in to the next. A power of two keeps sums exact.
        steps = 2.0 ** round(math.log2(unit / divisor))
        lower = float(np.ceil(lower / divisor)) / steps
        upper = float(np.floor(upper / divisor)) / steps
        return _within_reach(ScaledConstraint(np.round(given / divisor) / steps, lower, upper, divisor * steps))
    return _within_reach(ScaledConstraint(given / unit, lower / unit, upper / unit, unit))


def _within_reach(row: ScaledConstraint) -> ScaledConstraint:
    """An LP takes neither limits that cross nor huge ones, so one limit just beyond every total stands for them."""
    reach = 1 + LONGEST_DELAY * float(np.abs(row.coefficients).sum())
    if row.lower > min(row.upper, reach) or row.upper < -reach or (reach == 1 and not row.lower <= 0 <= row.upper):
        return row._replace(lower=reach, upper=math.inf)
    return row._replace(
        lower=row.lower if row.lower > -reach else -math.inf, upper=row.upper if row.upper < reach else math.inf
    )
