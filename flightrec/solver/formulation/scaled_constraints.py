"""A side constraint as a row whose numbers are the same in whatever unit the caller wrote it."""

import math
from typing import NamedTuple

import numpy as np

from flightrec.scenario.day import SideConstraint
from flightrec.scenario.tolerance import limits_with_tolerance, tolerance_of
from flightrec.solver.support.divisors import common_divisor
from flightrec.solver.support.sums import dot

_LEAST_TOLERANCE = 1e-8  # in the row's units, so that HiGHS still sees the smallest coefficient
_MOST_TOTALS = 100_000  # to list in a few milliseconds; among more, one is near any limit anyway


class ScaledConstraint(NamedTuple):
    """Exactly the plans that the checker accepts have a total from `lower` to `upper`."""

    coefficients: np.ndarray  # by term
    lower: float
    upper: float
    unit: float  # what 1 is in the caller's units


def scale_constraint(side: SideConstraint, most: list[int]) -> ScaledConstraint:
    """The largest term becomes about 1, like a flight in its own row. `most` is each term's largest measure."""
    given = np.array([term.coefficient for term in side.terms], float)
    lower, upper = limits_with_tolerance(side)
    typical = np.abs(given) * np.sqrt(np.maximum(most, 1))  # the geometric mean of a term's least and largest entry
    unit = min(float(typical.max()), tolerance_of(side) / _LEAST_TOLERANCE) or 1.0
    if divisor := common_divisor(given):
        # Every total is a multiple of the divisor, so the limits move in to the next. A power of two keeps sums exact.
        steps = 2.0 ** round(math.log2(unit / divisor))
        lower = float(np.ceil(lower / divisor)) / steps
        upper = float(np.floor(upper / divisor)) / steps
        row = ScaledConstraint(np.round(given / divisor) / steps, lower, upper, divisor * steps)
    else:
        row = ScaledConstraint(given / unit, lower / unit, upper / unit, unit)
    size = dot(np.abs(row.coefficients), np.array(most, float))
    sums_are_exact = size * row.unit < divisor * 2**52
    rounding = 0 if sums_are_exact else 4 * len(given) * math.ulp(size)  # of a total that is summed in another order
    return _within_reach(_tightened(row, most, rounding), size + 1)


def _tightened(row: ScaledConstraint, most: list[int], rounding: float) -> ScaledConstraint:
    """With few terms the totals can be listed, and the limits move in to the nearest. They cross if there is none."""
    totals = np.zeros(1)
    listed = 0
    for coefficient, largest in zip(row.coefficients, most, strict=True):
        listed += len(totals) * (largest + 1)
        if listed > _MOST_TOTALS:
            return row
        totals = np.unique(np.add.outer(totals, coefficient * np.arange(largest + 1)))
    inside = totals[(totals >= row.lower - rounding) & (totals <= row.upper + rounding)]
    if not len(inside):
        return row._replace(lower=math.inf)
    return row._replace(
        lower=max(row.lower, inside[0] - rounding) if inside[0] > totals[0] else row.lower,
        upper=min(row.upper, inside[-1] + rounding) if inside[-1] < totals[-1] else row.upper,
    )


def _within_reach(row: ScaledConstraint, beyond: float) -> ScaledConstraint:
    """An LP takes neither limits that cross nor huge ones, so one limit `beyond` every total stands for them."""
    if row.lower > min(row.upper, beyond) or row.upper < -beyond:
        return row._replace(lower=beyond, upper=math.inf)
    return row._replace(
        lower=row.lower if row.lower > -beyond else -math.inf, upper=row.upper if row.upper < beyond else math.inf
    )
