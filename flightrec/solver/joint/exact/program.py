"""An integer program while it is being written: the master's rows first, and then its own."""

from collections.abc import Iterable

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.solver.colgen.highs import IntegerProgram
from flightrec.solver.master.problem import MasterProblem
from flightrec.solver.support import sparse

Terms = list[tuple[int, float]]  # columns or rows, each with a coefficient


class TooLarge(Exception):
    """The day is better left to the other stages."""


class Program:
    def __init__(self, master: MasterProblem, most_columns: int) -> None:
        self._master = master
        self._most_columns = most_columns
        self._columns: list[tuple[float, float, bool]] = []
        self._limits: list[tuple[float, float]] = []
        self._entries: list[tuple[int, int, float]] = []

    def column(
        self, cost: float = 0, rows: Iterable[tuple[int, float]] = (), *, upper: float = np.inf, whole: bool = False
    ) -> int:
        column = len(self._columns)
        if column == self._most_columns:
            raise TooLarge
        self._columns.append((cost, upper, whole))
        self._entries += [(column, row, value) for row, value in rows]
        return column

    def row(self, terms: Iterable[tuple[int, float]] = (), *, lower: float = -np.inf, upper: float = np.inf) -> int:
        row = len(self._master.book) + len(self._limits)
        self._limits.append((lower, upper))
        self._entries += [(column, row, value) for column, value in terms if value]
        return row

    def equation(self, terms: Iterable[tuple[int, float]] = (), total: float = 0) -> int:
        return self.row(terms, lower=total, upper=total)

    def finished(self) -> IntegerProgram:
        master = self._master
        cost, upper, is_whole = np.array(self._columns, float).reshape(-1, 3).T
        column, row, value = np.array(self._entries, float).reshape(-1, 3).T
        infinite = np.full(len(self._limits), np.inf)
        own_rows = (*np.array(self._limits, float).reshape(-1, 2).T, infinite)
        return IntegerProgram(
            cost=cost,
            matrix=sparse.from_entries(column.astype(np.int64), row.astype(np.int64), value, len(cost)),
            upper=upper,
            is_integral=is_whole > 0,
            rows=Rows(*map(np.concatenate, zip(master.rows, own_rows, strict=True))),
            shortfall_is_integral=np.append(master.is_integral, np.zeros(len(infinite), bool)),
            cost_unit=master.cost_unit,
            # Only the flights are read from a solution, so HiGHS's own tolerance will do for the other rows.
            row_tolerance=np.append(master.row_tolerance, infinite),
        )


def times(factor: float, terms: Terms) -> Terms:
    return [(place, factor * value) for place, value in terms]


def summed(columns: Iterable[int], factor: float = 1) -> Terms:
    return [(column, factor) for column in columns]
