"""First-order steps on the part of the restricted master that can move. In a neighbourhood that is little of it."""

import numpy as np
from flightrec_kernels.arrays import Rows
from flightrec_kernels.duals import improve_duals, multiply

from flightrec.solver.crews.master.restricted import Program
from flightrec.solver.support import sparse

_ROUNDING = 1e-9


def stepped(
    program: Program, is_free: np.ndarray, rows: Rows, duals: np.ndarray, primal_weights: np.ndarray, steps: int
) -> tuple[np.ndarray, np.ndarray, int]:
    """The weights, the duals, and how many entries took part. Columns that are not free keep their weights."""
    cost, matrix, _, weights = program
    if is_free.all():
        return *improve_duals(cost, matrix, rows, weights, duals, primal_weights, steps), len(matrix.row)
    _, fixed = multiply(cost, matrix, np.where(is_free, 0, weights), duals)
    rows = Rows(rows.lower - fixed, rows.upper - fixed, rows.shortfall)
    free = np.flatnonzero(is_free)
    part = sparse.select(matrix, free)
    is_idle = np.where(duals > 0, rows.lower < -_ROUNDING, rows.upper > _ROUNDING)
    can_move = (rows.lower > _ROUNDING) | (rows.upper < -_ROUNDING)
    can_move[part.row] = True
    part = part._replace(row=(np.cumsum(can_move, dtype=np.int32) - 1)[part.row])
    some_rows = Rows(*(each[can_move] for each in rows))
    new_weights = weights.copy()
    new_duals = np.where(is_idle, 0, duals)
    new_weights[free], new_duals[can_move] = improve_duals(
        cost[free], part, some_rows, weights[free], duals[can_move], primal_weights[can_move], steps
    )
    return new_weights, new_duals, len(part.row)
