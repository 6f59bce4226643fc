"""Rows that count something over time, such as the aircraft on the ground at each minute.

A task has one entry for such a run of rows: a *step*, which counts in its own row and in all later ones. Pricing sees
only the steps, and a route's column only the stretches over which its steps do not cancel.
"""

import numpy as np
from flightrec_kernels.arrays import Sparse

from flightrec.solver.network.coefficients import Coefficients
from flightrec.solver.support import sparse
from flightrec.solver.support.ranges import expand, starts


class RunningTotals:
    def __init__(self, coefficients: Coefficients, row_count: int) -> None:
        self.runs = coefficients.running_totals
        self.is_running = np.zeros(row_count, bool)
        self.stop = np.arange(1, row_count + 1)  # of the rows in which an entry counts
        for run in self.runs:
            self.is_running[run.start : run.stop] = True
            self.stop[run.start : run.stop] = run.stop
        aircraft, row = np.array(coefficients.first_steps, np.int64).reshape(-1, 2).T
        self.first_steps = sparse.from_entries(aircraft, row, np.ones(len(row)), len(coefficients.convexity_row))

    def __bool__(self) -> bool:
        return bool(self.runs)

    def step_duals(self, duals: np.ndarray) -> np.ndarray:
        """What a step in each row is worth."""
        summed = duals.copy() if self else duals
        for run in self.runs:
            summed[run.start : run.stop] = np.cumsum(duals[run.start : run.stop][::-1])[::-1]
        return summed

    def first_step_prices(self, step_duals: np.ndarray) -> np.ndarray:
        """By aircraft: the reduced cost of the steps that all of its routes have."""
        steps = self.first_steps
        return -np.bincount(sparse.items(steps), steps.value * step_duals[steps.row], len(steps.first) - 1)

    def spread(self, matrix: Sparse, aircraft: np.ndarray) -> Sparse:
        """The columns of routes, from their tasks' entries."""
        if not self:
            return matrix
        own = sparse.select(self.first_steps, aircraft)
        steps = sparse.from_entries(
            np.append(sparse.items(matrix), sparse.items(own)),
            np.append(matrix.row, own.row),
            np.append(matrix.value, own.value),
            len(aircraft),
        )
        column = sparse.items(steps)
        stop = self.stop[steps.row]
        follows = np.flatnonzero((column[1:] == column[:-1]) & (stop[1:] == stop[:-1])) + 1
        stop[follows - 1] = steps.row[follows]

        # Steps are whole numbers, so one long sum is exact.
        size = np.where(self.is_running[steps.row], steps.value, 0)
        before = np.cumsum(size) - size
        first_of_run = np.arange(len(size))
        first_of_run[follows] = 0
        total = steps.value + (before - before[np.maximum.accumulate(first_of_run)])

        step, row = expand(steps.row, np.where(total == 0, steps.row, stop))
        return Sparse(starts(column[step], len(aircraft)), row.astype(np.int32), total[step])
