"""Sums that come out the same on any number of cores."""

import numpy as np


def dot(left: np.ndarray, right: np.ndarray) -> float:
    """Not `@`: on long vectors BLAS starts threads of its own, which fight ours and change the order of the sum."""
    return float((left * right).sum())
