"""Sparse matrices, stored item by item: an item is a column of the master, or a segment."""

from collections.abc import Sequence

import numpy as np
from flightrec_kernels.arrays import Sparse
from flightrec_kernels.duals import select_columns

from flightrec.solver.support.ranges import GROUP, starts


def from_entries(item: np.ndarray, row: np.ndarray, value: np.ndarray, count: int) -> Sparse:
    """Sums the values that share an item and a row."""
    keys, entry = np.unique(item * GROUP + row, return_inverse=True)
    summed = np.bincount(entry, value, len(keys)).astype(float)
    return Sparse(starts(keys // GROUP, count), (keys % GROUP).astype(np.int32), summed)


def items(matrix: Sparse) -> np.ndarray:
    """Each entry's item."""
    return np.repeat(np.arange(len(matrix.first) - 1), np.diff(matrix.first))


def select(matrix: Sparse, which: np.ndarray) -> Sparse:
    return select_columns(matrix, which.astype(np.int64, copy=False))


def stack(matrices: Sequence[Sparse]) -> Sparse:
    """The items of each matrix in turn."""
    lengths = np.concatenate([np.diff(matrix.first) for matrix in matrices])
    return Sparse(
        first=np.append(0, np.cumsum(lengths)).astype(np.int32),
        row=np.concatenate([matrix.row for matrix in matrices]),
        value=np.concatenate([matrix.value for matrix in matrices]),
    )
