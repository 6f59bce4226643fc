"""One master problem, as a search receives it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flightrec_kernels.arrays import Rows

from flightrec.solver.master.columns import Columns, Paths, Solution
from flightrec.solver.master.rows import DualRole, RowBook, left_after, shortfall_cost
from flightrec.solver.master.subproblems import Subproblems
from flightrec.solver.master.terms import Terms
from flightrec.solver.parameters import Parameters
from flightrec.solver.support.sums import dot


@dataclass(frozen=True)
class MasterProblem:
    """Weigh the subproblems' columns so as to meet the rows at least cost. docs/formulation.md has it in symbols."""

    book: RowBook
    rows: Rows
    subproblems: Subproblems
    parameters: Parameters
    minute_cost: float | None = None  # what a minute's delay typically costs, if anything: the duals' first scale
    cost_unit: float = 1.0  # what tolerances on costs are relative to, and what HiGHS counts in
    terms: Terms | None = None

    def columns(self, paths: Paths) -> Columns:
        return self.subproblems.columns(paths)

    def activity(self, solution: Solution) -> np.ndarray:
        return self.columns(solution.paths).activity(solution.weights, len(self.book))

    def left_by_others(self, rows: Rows, solution: Solution, own: np.ndarray | slice) -> Rows:
        """What the solution leaves of the rows, without its columns in the places `own`."""
        is_other = np.ones(solution.paths.size, bool)
        is_other[own] = False
        return left_after(rows, self.activity(solution.take(is_other))) if is_other.any() else rows

    def cost(self, plan: Solution) -> float:
        """Infinite if the plan breaks a hard row."""
        columns = self.columns(plan.paths)
        activity = columns.activity(plan.weights, len(self.book))
        return dot(columns.cost, plan.weights) + shortfall_cost(self.rows, activity, self.row_tolerance)

    def stated_columns(self, paths: Paths) -> Columns:
        """With their coefficients in the caller's units."""
        columns = self.columns(paths)
        matrix = columns.matrix
        return replace(columns, matrix=matrix._replace(value=matrix.value * self.row_units[matrix.row]))

    def has_role(self, role: DualRole) -> np.ndarray:
        return self._dual_roles == role.value

    @cached_property
    def stated_rows(self) -> Rows:
        """The limits as the caller gave them, but for any that were changed in `rows` since."""
        stated = self.book.stated_limits()
        for limits, booked, now in zip(stated[:2], self.book.limits(), self.rows, strict=False):
            moved = booked != now
            limits[moved] = now[moved] * self.row_units[moved]
        return stated

    @cached_property
    def tolerant_rows(self) -> Rows:
        """The stated limits, widened where a valid plan can miss them."""
        lower, upper, shortfall = self.stated_rows
        # A limit that the master has dropped is one that no plan reaches.
        own_lower = np.where(self.rows.lower > -np.inf, self.rows.lower * self.row_units, lower)
        own_upper = np.where(self.rows.upper < np.inf, self.rows.upper * self.row_units, upper)
        return Rows(np.minimum(lower, own_lower), np.maximum(upper, own_upper), shortfall)

    @cached_property
    def row_units(self) -> np.ndarray:
        """What 1 in each row is in the caller's units."""
        return self.book.units()

    @cached_property
    def row_tolerance(self) -> np.ndarray:
        return self.parameters.tolerances.row * self.book.by_row(lambda kind: kind.forgives_rounding)

    @cached_property
    def scale(self) -> np.ndarray:
        return self.book.by_row(lambda kind: kind.scale, float)

    @cached_property
    def is_packing(self) -> np.ndarray:
        return self.book.by_row(lambda kind: kind.is_packing)

    @cached_property
    def is_integral(self) -> np.ndarray:
        return self.book.by_row(lambda kind: kind.is_integral)

    @cached_property
    def _dual_roles(self) -> np.ndarray:
        return self.book.by_row(lambda kind: kind.dual_role.value, int)
