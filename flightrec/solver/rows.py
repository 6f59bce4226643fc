"""The master's rows, and what each stands for."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.solver.sums import dot


class RowBook:
    """Collects rows kind by kind. A row's subject is whatever identifies it within its kind."""

    def __init__(self) -> None:
        self.spans: dict[str, range] = {}
        self.subjects: list[Any] = []
        self._limits: list[np.ndarray] = []

    def add(self, kind: str, subjects: Sequence[Any], lower: Any, upper: Any, shortfall: Any = np.inf) -> np.ndarray:
        span = self.spans[kind] = range(len(self.subjects), len(self.subjects) + len(subjects))
        self.subjects += subjects
        limits = np.empty((3, len(subjects)))
        limits[0], limits[1], limits[2] = lower, upper, shortfall
        self._limits.append(limits)
        return np.arange(span.start, span.stop)

    def of(self, kind: str) -> slice:
        return slice(self.spans[kind].start, self.spans[kind].stop)

    def mask(self, *kinds: str) -> np.ndarray:
        marked = np.zeros(len(self.subjects), bool)
        for kind in kinds:
            marked[self.of(kind)] = True
        return marked

    def rows(self) -> Rows:
        return Rows(*np.concatenate(self._limits, axis=1))


def dual_value(rows: Rows, duals: np.ndarray) -> float:
    """The rows' share of the Lagrangian bound."""
    return dot(duals, np.where(duals > 0, rows.lower, np.where(duals < 0, rows.upper, 0)))


def valid_duals(rows: Rows, duals: np.ndarray) -> np.ndarray:
    """The nearest duals at which the Lagrangian bound is finite."""
    highest = np.where(rows.lower == -np.inf, 0, rows.shortfall)
    return np.clip(duals, np.where(rows.upper == np.inf, 0, -np.inf), highest)


def shortfall_cost(rows: Rows, activity: np.ndarray) -> float:
    """What the rows charge for a whole plan's activity: infinite if it breaks a hard one."""
    tolerance = 1e-9
    if (activity > rows.upper + tolerance).any():
        return np.inf
    short = np.flatnonzero(activity < rows.lower - tolerance)
    return dot(rows.lower[short] - activity[short], rows.shortfall[short])
