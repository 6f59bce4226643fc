"""The plans that remain once the search has taken some decisions."""

from dataclasses import dataclass, replace

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.solver.master.columns import NOTHING, Paths, Solution
from flightrec.solver.master.rows import left_after
from flightrec.solver.master.subproblems import Subproblems
from flightrec.solver.support.sums import dot


@dataclass(frozen=True)
class Restrictions:
    subproblems: Subproblems
    rows: Rows
    fixed: Solution = NOTHING
    objective_offset: float = 0.0  # the cost of the fixed columns, and of what was decided to go short
    is_heuristic: bool = False  # its pricing misses columns that it admits, so its bounds only guide a heuristic

    def admits(self, paths: Paths) -> np.ndarray:
        return self.subproblems.admits(paths) & (self.rows.upper[paths.convexity] > 0)

    def heuristic(self, *, steady: bool) -> "Restrictions":
        return replace(
            self, subproblems=self.subproblems.map(lambda each: each.heuristic(steady=steady)), is_heuristic=True
        )

    def with_own_memory(self) -> "Restrictions":
        return replace(self, subproblems=self.subproblems.map(lambda each: each.with_own_memory()))

    def fixing(self, chosen: Solution) -> "Restrictions":
        """These columns are in the plan. A convexity row that they use up leaves the pricing."""
        columns = self.subproblems.columns(chosen.paths)
        rows = left_after(self.rows, columns.activity(chosen.weights, len(self.rows.lower)))
        return replace(
            self,
            subproblems=self.subproblems.map(lambda each: each.restricted(rows)),
            rows=rows,
            fixed=self.fixed.plus(chosen),
            objective_offset=self.objective_offset + dot(columns.cost, chosen.weights),
        )
