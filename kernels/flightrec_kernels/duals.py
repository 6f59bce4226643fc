"""Duals for the restricted master by a first-order method, which degeneracy does not slow as it slows the simplex."""

import numpy as np

from flightrec_kernels.arrays import Rows, Sparse
from flightrec_kernels.compiling import allocating_helper, brief_kernel, kernel


@kernel
def improve_duals(
    cost: np.ndarray,
    matrix: Sparse,
    rows: Rows,
    weights: np.ndarray,
    duals: np.ndarray,
    primal_weight: np.ndarray,
    steps: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Runs reflected Halpern PDHG with diagonal step sizes from `weights` and `duals`, and returns both anew.

    `primal_weight` is by row: the higher, the faster its dual moves and the slower the weights.
    """
    order, first, row, value = _by_length(matrix)
    count = len(order)
    price = np.empty(count)
    anchor = np.empty(count)
    primal_step = np.empty(count)
    dual_step = np.zeros(len(duals))
    for column in range(count):
        size = 0.0
        for entry in range(first[column], first[column + 1]):
            size += abs(value[entry]) * primal_weight[row[entry]]
            dual_step[row[entry]] += abs(value[entry])
        price[column] = cost[order[column]]
        anchor[column] = weights[order[column]]
        primal_step[column] = 1 / size
    for index in range(len(duals)):
        dual_step[index] = primal_weight[index] / max(dual_step[index], 1.0)

    x = anchor.copy()
    y = duals.copy()
    next_x = anchor.copy()
    next_y = duals.copy()
    activity = np.zeros(len(duals))
    lower, upper, shortfall = rows
    for step in range(steps):
        pull = 1 / (step + 2)
        for column in range(count):
            reduced = price[column]
            for entry in range(first[column], first[column + 1]):
                reduced -= value[entry] * y[row[entry]]
            next_x[column] = max(0.0, x[column] - primal_step[column] * reduced)
            reflected = 2 * next_x[column] - x[column]
            x[column] = (1 - pull) * reflected + pull * anchor[column]
            if reflected != 0:
                for entry in range(first[column], first[column + 1]):
                    activity[row[entry]] += value[entry] * reflected
        for index in range(len(y)):
            rising = min(y[index] + dual_step[index] * (lower[index] - activity[index]), shortfall[index])
            falling = y[index] + dual_step[index] * (upper[index] - activity[index])
            next_y[index] = max(rising, 0.0) + min(falling, 0.0)
            y[index] = (1 - pull) * (2 * next_y[index] - y[index]) + pull * duals[index]
            activity[index] = 0
    for column in range(count):
        x[order[column]] = next_x[column]
    return x, next_y


@allocating_helper
def _by_length(matrix: Sparse) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The columns, shortest first and with unsigned indices: loops over them then mispredict few branches."""
    count = len(matrix.first) - 1
    longest = 0
    for column in range(count):
        longest = max(longest, matrix.first[column + 1] - matrix.first[column])
    next_place = np.zeros(longest + 2, np.int32)
    order = np.empty(count, np.int32)
    for column in range(count):
        next_place[matrix.first[column + 1] - matrix.first[column] + 1] += 1
    for length in range(longest):
        next_place[length + 1] += next_place[length]
    for column in range(count):
        length = matrix.first[column + 1] - matrix.first[column]
        order[next_place[length]] = column
        next_place[length] += 1
    first = np.zeros(count + 1, np.uint32)
    row = np.empty(len(matrix.row), np.uint32)
    value = np.empty(len(matrix.row))
    size = 0
    for place in range(count):
        for entry in range(matrix.first[order[place]], matrix.first[order[place] + 1]):
            row[size] = matrix.row[entry]
            value[size] = matrix.value[entry]
            size += 1
        first[place + 1] = size
    return order, first, row, value


@brief_kernel
def multiply(cost: np.ndarray, matrix: Sparse, weights: np.ndarray, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each column's reduced cost, and each row's activity."""
    reduced = cost.copy()
    activity = np.zeros(len(duals))
    for column in range(len(cost)):
        for entry in range(matrix.first[column], matrix.first[column + 1]):
            reduced[column] -= matrix.value[entry] * duals[matrix.row[entry]]
            activity[matrix.row[entry]] += matrix.value[entry] * weights[column]
    return reduced, activity


@brief_kernel
def least_by_row(cost: np.ndarray, matrix: Sparse, convexity: np.ndarray, duals: np.ndarray) -> np.ndarray:
    """By row: the least reduced cost of the columns whose `convexity` row it is, or infinity."""
    least = np.full(len(duals), np.inf)
    for column in range(len(cost)):
        reduced = cost[column]
        for entry in range(matrix.first[column], matrix.first[column + 1]):
            reduced -= matrix.value[entry] * duals[matrix.row[entry]]
        least[convexity[column]] = min(least[convexity[column]], reduced)
    return least


@brief_kernel
def select_columns(matrix: Sparse, which: np.ndarray) -> Sparse:
    first = np.zeros(len(which) + 1, np.int32)
    for place, column in enumerate(which):
        first[place + 1] = first[place] + matrix.first[column + 1] - matrix.first[column]
    row = np.empty(first[-1], np.int32)
    value = np.empty(first[-1])
    for place, column in enumerate(which):
        for step in range(first[place + 1] - first[place]):
            row[first[place] + step] = matrix.row[matrix.first[column] + step]
            value[first[place] + step] = matrix.value[matrix.first[column] + step]
    return Sparse(first, row, value)
