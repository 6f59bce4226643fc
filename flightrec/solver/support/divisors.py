"""The greatest common divisor of floating-point numbers, whatever their unit."""

import math
from fractions import Fraction

import numpy as np

_ROUNDING = 1e-14  # relative: what a few dozen operations lose
_MOST_PARTS = 10**7  # of the smallest number; rounding would hide a finer divisor


def common_divisor(numbers: np.ndarray) -> float:
    """The largest number of which each is a whole multiple, but for rounding. 0 if there is none, or all are 0."""
    sizes = np.abs(numbers[numbers != 0])
    if not len(sizes):
        return 0.0
    smallest = float(sizes.min())
    if sizes.max() * _ROUNDING > smallest:
        return 0.0
    ratios = sizes / smallest
    parts = 1
    while len(ratios := ratios[np.abs(ratios * parts - np.round(ratios * parts)) > _ROUNDING * ratios * parts]):
        finer = math.lcm(parts, Fraction(ratios.min()).limit_denominator(_MOST_PARTS).denominator)
        if finer == parts or finer > _MOST_PARTS:
            return 0.0
        parts = finer
    return smallest / parts
