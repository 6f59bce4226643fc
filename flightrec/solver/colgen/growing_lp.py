"""A linear program that gains columns, and the rows that they touch."""

import highspy
import numpy as np
from flightrec_kernels.arrays import Rows, Sparse

from flightrec.solver.colgen import highs_calls as calls
from flightrec.solver.support import sparse
from flightrec.solver.support.clock import Clock, Stopped
from flightrec.solver.support.ranges import distinct

_PRIMAL_SIMPLEX = 4


class GrowingLP:
    """The least cost of weights from 0 up, with each row at most its `room`. None is negative, so 0 is a solution."""

    def __init__(self, room: np.ndarray, cost_unit: float, clock: Clock) -> None:
        self._room = room
        self._cost_unit = cost_unit
        self._clock = clock
        self._highs = calls.new_highs(clock, interrupt_simplex=False)
        calls.set_options(self._highs, simplex_strategy=_PRIMAL_SIMPLEX, presolve="off")  # so that it can stop anywhere
        self._rows = np.empty(0, np.int64)  # those that HiGHS has
        self._place_of_row = np.full(len(room), -1, np.int32)
        self.value = 0.0
        self.weights = np.empty(0)
        self.duals = np.zeros(len(room))

    def add(self, cost: np.ndarray, matrix: Sparse) -> None:
        entries = np.flatnonzero(matrix.value)
        rows = matrix.row[entries]
        new = distinct(rows[self._place_of_row[rows] < 0])
        self._place_of_row[new] = len(self._rows) + np.arange(len(new))
        self._rows = np.concatenate([self._rows, new])
        calls.add_rows(self._highs, Rows(np.full(len(new), -np.inf), self._room[new], np.empty(0)))
        own = sparse.from_entries(
            sparse.items(matrix)[entries], self._place_of_row[rows], matrix.value[entries], len(cost)
        )
        calls.add_columns(self._highs, cost / self._cost_unit, own, np.inf)

    def solve(self) -> None:
        """Raises Stopped if time runs out or HiGHS fails. The weights are then no dearer, and nearly a solution."""
        highs = self._highs
        try:
            with self._clock.timing("lp"):
                status = calls.run(highs, highs.getRunTime(), self._clock)
        finally:
            solution = highs.getSolution()
            value = highs.getObjectiveValue() * self._cost_unit
            if solution.value_valid and value <= self.value:
                self.value = value
                self.weights = np.array(solution.col_value)
        if status != highspy.HighsModelStatus.kOptimal:
            raise Stopped
        self.duals[self._rows] = np.array(highs.getSolution().row_dual) * self._cost_unit
